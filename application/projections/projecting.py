"""Working out the rows of some contracts on a day, in one pass over each."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from pendulum import Date

from waermekonto.application.ledgers.loading import Ledgers
from waermekonto.application.ports.projections import Projected
from waermekonto.application.projections.rows import CONTRACTS, INVOICES, ITEMS, ContractRow, InvoiceRow, ItemRow
from waermekonto.application.projections.staleness import next_change, next_change_of_ledger
from waermekonto.application.storage.lookups import search_words, words_of
from waermekonto.application.storage.store import Store
from waermekonto.domain.billing.numbers import counter_of
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Addressee, Customer
from waermekonto.domain.disclosures.supplier import SupplierBook
from waermekonto.domain.kernel.amounts import ZERO_EUROS, euros
from waermekonto.domain.receivables.arising import Requests
from waermekonto.domain.receivables.claims import Claim
from waermekonto.domain.receivables.ledger import Ledger
from waermekonto.domain.receivables.mandates import Mandates


def project(store: Store, names: Sequence[str], on: Date) -> list[Projected]:
    """Return the rows of some contracts. One that was not known on the day has none."""
    contracts = store.load_all(Contract, names).values()
    ledgers = Ledgers(store, contracts, on)
    supplier_changes_on = next_change([store.load(SupplierBook, SupplierBook.NAME).versions], on)
    return [_projected(contract, ledgers, supplier_changes_on) for contract in contracts]


def _projected(contract: Contract, ledgers: Ledgers, supplier_changes_on: Date) -> Projected:
    on = ledgers.on
    customer = ledgers.customers[contract.name]
    logs = [log for log in contract.logs if log is not contract.readings]
    stale_on = min(supplier_changes_on, next_change([*logs, customer.addressees], on))
    rows = {}
    if contract.is_known_by(on):
        ledger = ledgers.of(contract)
        requests = Requests(contract, ledgers.terms(contract), on)
        addressee = customer.addressee(customer.serials_on(on))
        stale_on = min(stale_on, next_change_of_ledger(contract, requests.terms, ledger))
        rows = {
            CONTRACTS.table: [CONTRACTS.cells(contract_row(contract, customer, addressee, ledger))],
            INVOICES.table: list(map(INVOICES.cells, _invoice_rows(requests, addressee, ledger))),
            ITEMS.table: list(map(ITEMS.cells, _item_rows(contract, ledger))),
        }
    return Projected(contract=contract.name, worked_out_on=on.isoformat(), stale_on=stale_on.isoformat(), rows=rows)


def contract_row(contract: Contract, customer: Customer, to: Addressee | None, ledger: Ledger) -> ContractRow:
    """Return a contract as the list of contracts shows it."""
    on = ledger.on
    facts = contract.metering_known_by(on)
    name, street, postcode, city = (to.name, to.street, to.postcode, to.city) if to else (None, None, None, None)
    billed = (each.invoice.period.last for each in contract.heat_bills if each.standing_on(on))
    arisen = [claim for claim in ledger.open_claims if claim.kind != "advance" or claim.day <= on]
    return ContractRow(
        contract=contract.name,
        name=name,
        street=street,
        city=city,
        tariff=facts.terms_on(facts.supply.nearest_day(on)).tariff_id,
        first_day=facts.supply.start,
        last_day=facts.supply.end,
        billed_until=max(billed, default=None),
        pays_by="debit" if Mandates(customer, contract).given_for(on, on) else "transfer",
        open=_open_of(arisen) - min(ledger.credit, ZERO_EUROS),
        overdue=_open_of([claim for claim in arisen if _is_overdue(claim, on)]),
        credit=max(ledger.credit, ZERO_EUROS),
        folded_name=_folded(name),
        words=_folded(contract.name, postcode, city, *(search_words(to) if to else ())),
    )


def _invoice_rows(requests: Requests, to: Addressee | None, ledger: Ledger) -> Iterator[InvoiceRow]:
    contract = requests.contract
    name = to.name if to else None
    for invoice in ledger.invoices:
        number = str(invoice.number)
        claim = ledger.claim(number)
        standing = contract.billed_with(invoice).standing_on(ledger.on)
        yield InvoiceRow(
            contract=contract.name,
            number=number,
            counter=counter_of(number),
            name=name,
            kind=invoice.kind,
            issued_on=invoice.issued_on,
            first_day=invoice.period.start,
            last_day=invoice.period.last,
            gross=invoice.gross,
            due_on=claim.due_on if claim else None,
            open=claim.open.total if claim else ZERO_EUROS,
            is_overdue=claim is not None and _is_overdue(claim, ledger.on),
            is_sent=requests.sending(number) is not None,
            is_provisional=standing is not None and standing.provisional,
            is_cancelled=standing is None and invoice.kind != "cancellation",
            words=_folded(number, contract.name, name),
        )


def _item_rows(contract: Contract, ledger: Ledger) -> Iterator[ItemRow]:
    claims = ledger.open_claims
    for place, claim in enumerate(claims):
        yield ItemRow(
            contract=contract.name,
            place=place,
            kind=claim.kind,
            number=claim.number,
            due_on=claim.due_on,
            principal=claim.principal,
            costs=claim.costs,
            interest=claim.interest,
            is_overdue=_is_overdue(claim, ledger.on),
        )
    if ledger.credit:
        source = ledger.claim(ledger.credit_from or "")
        last_payment = max((payment.day for payment in ledger.payments), default=ledger.on)
        yield ItemRow(
            contract=contract.name,
            place=len(claims),
            kind=source.kind if source else "credit",
            number=source.number if source else None,
            due_on=source.due_on if source else last_payment,
            principal=-ledger.credit,
            costs=ZERO_EUROS,
            interest=ZERO_EUROS,
            is_overdue=False,
        )


def _is_overdue(claim: Claim, on: Date) -> bool:
    return claim.due_on < on and claim.open.total > 0


def _open_of(claims: Sequence[Claim]) -> Decimal:
    return euros(claim.open.total for claim in claims)


def _folded(*texts: str | None) -> str:
    return " ".join(words_of(" ".join(filter(None, texts))))
