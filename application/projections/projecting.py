"""Working out the rows of some contracts on a day, in one pass over each."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal

from pendulum import Date

from waermekonto.application.ledgers.loading import Ledgers
from waermekonto.application.ports.projections import Cells, Projected
from waermekonto.application.projections.rows import (
    CONTRACTS,
    INVOICES,
    ITEMS,
    METERS,
    WORDS,
    ContractRow,
    InvoiceRow,
    ItemRow,
    MeterRow,
)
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
from waermekonto.domain.receivables.refunds import waiting_credit
from waermekonto.domain.receivables.working_out import ledger_of
from waermekonto.domain.supply.facts import ContractFacts
from waermekonto.domain.supply.meters import Meter

_NUMBER = re.compile("[1-9][0-9]*")


def project(store: Store, names: Sequence[str], on: Date) -> list[Projected]:
    """Return the rows of some contracts. One that was not known on the day has none."""
    contracts = store.load_all(Contract, names).values()
    ledgers = Ledgers(store, contracts, on)
    supplier_changes_on = next_change([store.load(SupplierBook, SupplierBook.NAME).versions], on)
    return [_projected(contract, ledgers, supplier_changes_on) for contract in contracts]


def _projected(contract: Contract, ledgers: Ledgers, supplier_changes_on: Date) -> Projected:
    on = ledgers.on
    customer = ledgers.customers[contract.name]
    stale_on = min(supplier_changes_on, next_change([*contract.logs, customer.addressees], on))
    rows: dict[str, Sequence[Cells]] = {}
    if contract.is_known_by(on):
        terms = ledgers.terms(contract)
        ledger = ledger_of(contract, terms, on)
        addressee = customer.addressee(customer.serials_on(on))
        facts = contract.metering_known_by(on)
        stale_on = min(stale_on, next_change_of_ledger(contract, terms, ledger))
        own = contract_row(contract, facts, customer, addressee, ledger)
        invoices = list(_invoice_rows(Requests(contract, terms, on), addressee, ledger))
        words = {word for text in (own.words, *(each.words for each in invoices)) for word in text.split()}
        rows = {
            CONTRACTS.table: [CONTRACTS.cells(own)],
            INVOICES.table: list(map(INVOICES.cells, invoices)),
            ITEMS.table: list(map(ITEMS.cells, _item_rows(contract, ledger))),
            METERS.table: list(map(METERS.cells, _meter_rows(contract, facts, addressee))),
            WORDS.table: [(contract.name, word) for word in words],
        }
    return Projected(contract=contract.name, worked_out_on=on.isoformat(), stale_on=stale_on.isoformat(), rows=rows)


def contract_row(
    contract: Contract, facts: ContractFacts, customer: Customer, to: Addressee | None, ledger: Ledger
) -> ContractRow:
    """Return a contract as the list of contracts shows it."""
    on = ledger.on
    name, street, postcode, city = (to.name, to.street, to.postcode, to.city) if to else (None, None, None, None)
    billed = (each.invoice.period.last for each in contract.heat_bills if each.standing_on(on))
    arisen = [claim for claim in ledger.open_claims if not _is_ahead(claim, on)]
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
        open=_open_of(arisen) + (ZERO_EUROS if ledger.awaits_bill else max(-ledger.credit, ZERO_EUROS)),
        overdue=_open_of([claim for claim in arisen if _is_overdue(claim, on)]),
        credit=waiting_credit(ledger),
        folded_name=_folded(name),
        words=_searchable(contract.name, postcode, city, *(search_words(to) if to else ())),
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
            words=_searchable(number, contract.name, name),
        )


def _item_rows(contract: Contract, ledger: Ledger) -> Iterator[ItemRow]:
    claims = ledger.open_claims
    for place, claim in enumerate(claims):
        yield ItemRow(
            contract=contract.name,
            place=place,
            kind=claim.kind,
            number=claim.key,
            due_on=claim.due_on,
            principal=claim.principal,
            costs=claim.costs,
            interest=claim.interest,
            is_overdue=_is_overdue(claim, ledger.on),
            is_ahead=_is_ahead(claim, ledger.on),
        )
    for place, (number, amount) in enumerate(ledger.used_credits.items(), start=len(claims) + 1):
        cancellation = contract.billed[number].cancellation
        yield ItemRow(
            contract=contract.name,
            place=place,
            kind="cancelled",
            number=number,
            due_on=cancellation.issued_on if cancellation else ledger.on,
            principal=amount,
            costs=ZERO_EUROS,
            interest=ZERO_EUROS,
            is_overdue=False,
            is_ahead=False,
        )
    if ledger.listed_credit:
        source = ledger.claim(ledger.credit_from or "")
        last_payment = max((payment.day for payment in ledger.payments), default=ledger.on)
        yield ItemRow(
            contract=contract.name,
            place=len(claims),
            kind=source.kind if source else "credit",
            number=source.key if source else None,
            due_on=source.due_on if source else last_payment,
            principal=-ledger.listed_credit,
            costs=ZERO_EUROS,
            interest=ZERO_EUROS,
            is_overdue=False,
            is_ahead=False,
        )


def meters_in_use(contract: Contract, facts: ContractFacts) -> list[Meter]:
    """Return the meters that are installed. A contract that has ended and is billed has none."""
    if any(facts.supply.end == period.last for period in contract.billed_periods):
        return []
    return [meter for meter in sorted(facts.meters, key=lambda meter: meter.slot) if meter.last_day is None]


def _meter_rows(contract: Contract, facts: ContractFacts, to: Addressee | None) -> Iterator[MeterRow]:
    place = " · ".join(filter(None, (to.supply_street or to.street, to.name))) if to else None
    for meter in meters_in_use(contract, facts):
        last = facts.readings_of(meter)[-1]
        yield MeterRow(
            contract=contract.name,
            slot=meter.slot,
            number=meter.number,
            unit=meter.unit,
            place=place,
            read_on=last.day,
            reading=str(last.value),
            read_in=last.unit or meter.unit,
        )


def _is_ahead(claim: Claim, on: Date) -> bool:
    return claim.kind == "advance" and claim.day > on and claim.due_on >= on


def _is_overdue(claim: Claim, on: Date) -> bool:
    return claim.due_on < on and claim.open.total > 0


def _open_of(claims: Sequence[Claim]) -> Decimal:
    return euros(claim.open.total for claim in claims)


def _folded(*texts: str | None) -> str:
    return " ".join(words_of(" ".join(filter(None, texts))))


def _searchable(*texts: str | None) -> str:
    """Return the words of some texts, and the number in each, so that 123 finds V000123."""
    words = _folded(*texts)
    return " ".join(dict.fromkeys([*words.split(), *_NUMBER.findall(words)]))
