"""A plan of advances as a letter. With net, rate and VAT for each due day, a business can deduct the VAT by it."""

from collections.abc import Iterator, Sequence

from waermekonto.application.documents import blocks
from waermekonto.application.documents.document_context import DocumentContext
from waermekonto.application.documents.first_page import how_to_pay_advances
from waermekonto.application.documents.formats import plan_number
from waermekonto.application.documents.missing_facts import MissingFacts
from waermekonto.application.ports.letters import Block, Letter
from waermekonto.application.results.views import line_view
from waermekonto.application.wording import german
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.kernel.amounts import euros
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.receivables.adjusting import Adjustment
from waermekonto.domain.receivables.claims import Claim
from waermekonto.domain.receivables.ledger import Instalment, Ledger
from waermekonto.domain.settlement.bill import Bill
from waermekonto.domain.settlement.rules import newest_version, rules_of
from waermekonto.domain.supply.payments import AdvancePlan
from waermekonto.domain.vat import VatRates


def plan_letter(
    contract: Contract,
    customer: Customer,
    plan: AdvancePlan,
    ledger: Ledger,
    document_context: DocumentContext,
    missing: MissingFacts,
    adjustment: Adjustment | None = None,
) -> Letter:
    """Return a plan's document. With the adjustment that led to the plan, it is the notice of that too."""
    on = document_context.on
    # The contract may have been loaded anew since the plan was chosen, so the plan is told by its serial.
    own = (claim for claim in ledger.claims if claim.plan and claim.plan.serial == plan.serial)
    advances = [claim for claim in own if claim.lapsed_on is None]
    if not advances:
        raise RefusedError(Message("advances.nothing-planned", contract=contract.name, first=plan.first_due))
    addressee = customer.addressee(customer.serials_on(on))
    seller = document_context.seller(missing)
    buyer = document_context.buyer(contract.name, addressee, addressee, missing)
    greeting = blocks.paragraph(document_context.text("greeting"))
    schedule = [
        blocks.heading("Ihre Abschläge"),
        _schedule(advances, document_context.reference_data(contract).on(on).vat),
    ]
    days = {claim.day for claim in advances}
    instalments = [each for each in ledger.instalments if each.due_on in days]
    how = how_to_pay_advances(contract.name, seller, buyer.mandate, instalments)
    ending = [
        blocks.paragraph(" ".join([*_offsets(instalments), *how])),
        blocks.paragraph(
            "Dieser Plan ist die Rechnung über die Abschläge auf die Lieferung von Fernwärme. Was Sie zahlen, ziehen "
            "wir in der nächsten Abrechnung ab. Wenn Sie glaubhaft machen, dass Sie erheblich weniger verbrauchen, "
            "berücksichtigen wir das (§ 25 Abs. 1 AVBFernwärmeV).",
            small=True,
        ),
        *_superseded(contract, plan),
        blocks.paragraph(f"{document_context.text('closing')}\n{seller.name}"),
    ]
    if adjustment:
        # Prices and advances do not fit on one page, so the table follows the closing, which would else stand alone.
        pages = [greeting, *_price_change(adjustment), *ending, *schedule]
    else:
        opening = blocks.paragraph("für Ihre Fernwärme setzen wir die folgenden Abschläge fest.")
        pages = [greeting, opening, *schedule, *ending]
    number = plan_number(contract.name, plan)
    title = "Anpassung Ihrer Abschläge" if adjustment else "Abschlagsplan"
    info = [
        ("Plannummer", number),
        ("Datum", german.day(on)),
        ("Vertrag", contract.name),
        *([("Ihre Referenz", buyer.reference)] if buyer.reference else []),
        ("Telefon", seller.phone),
    ]
    head = f"{title} {number} vom {german.day(on)}"
    return document_context.letter(title, on, seller, pages, running_head=head, buyer=buyer, info=info)


def _schedule(advances: Sequence[Claim], rates: VatRates) -> Block:
    rules = rules_of(newest_version())
    rows = []
    for claim in advances:
        rate = rates.on(claim.due_on).rate
        vat = rules.vat_within(claim.amount, rate)
        amounts = [
            german.euros(claim.amount - vat),
            german.percent(rate),
            german.euros(vat),
            german.euros(claim.amount),
        ]
        rows.append([german.month(claim.day), german.day(claim.due_on), *amounts])
    total = german.euros(euros(claim.amount for claim in advances))
    headers = ["Abschlag für", "Fällig am", ">Netto", ">USt-Satz", ">Umsatzsteuer", ">Brutto"]
    return blocks.table(headers, rows, totals=[("!Zusammen", total)])


def _offsets(instalments: Sequence[Instalment]) -> Iterator[str]:
    for each in instalments:
        if each.offset:
            yield (
                f"Mit dem Abschlag für {german.month(each.due_on)} verrechnen wir {german.euros(each.offset)} "
                f"Guthaben; es bleiben {german.euros(each.amount - each.offset)}."
            )
    yield "Die Abschläge sind an den Tagen fällig, die die Tabelle nennt."


def _superseded(contract: Contract, plan: AdvancePlan) -> Iterator[Block]:
    """Two documents that both show VAT for one month would make it owed twice (§ 14c UStG)."""
    if plan.serial > 1:
        first = german.day(plan.first_due)
        text = f"Vom {first} an ersetzt dieser Plan alle früheren Abschlagspläne zum Vertrag {contract.name}."
        yield blocks.paragraph(text, small=True)


def _price_change(adjustment: Adjustment) -> Iterator[Block]:
    new = adjustment.new
    direction = "steigen" if adjustment.change > 0 else "sinken"
    yield blocks.paragraph(
        f"mit den Preisen vom {german.day(adjustment.price_day)} {direction} Ihre erwarteten Jahreskosten um "
        f"{german.percent(abs(adjustment.percent))}. Im selben Verhältnis passen wir Ihre Abschläge an, abgerundet auf "
        "volle Euro (§ 25 Abs. 2 AVBFernwärmeV). Für frühere Monate ändert sich kein Abschlag."
    )
    yield blocks.figures(
        ("Bisheriger Abschlag", german.euros(adjustment.old.amount)),
        (f"Neuer Abschlag ab {german.day(new.first_due)}", german.euros(new.amount)),
    )
    before = _prices(adjustment.before)
    after = _prices(adjustment.after)
    rows = [[name, before.get(name, "–"), after.get(name, "–")] for name in before | after]
    rows.append(["Umsatzsteuer", _rates(adjustment.before), _rates(adjustment.after)])
    heat = f" bei {german.measured(new.expected_kwh)}" if new.expected_kwh is not None else ""
    grosses = [german.euros(adjustment.before.gross), german.euros(adjustment.after.gross)]
    yield blocks.table(["Preis", ">Bisher", ">Neu"], [*rows, [f"Jahreskosten brutto{heat}", *grosses]])


def _prices(bill: Bill) -> dict[str, str]:
    return {german.position(line): german.unit_price(line) for line in map(line_view, bill.lines)}


def _rates(bill: Bill) -> str:
    return ", ".join(german.percent(total.rate) for total in bill.vat)
