"""All rows of a batch of contracts."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from attrs import frozen

from waermekonto.application.audit_export import tables
from waermekonto.application.audit_export.account_rows import Account
from waermekonto.application.audit_export.cells import STANDING, WITHDRAWN, Rows, with_status
from waermekonto.application.audit_export.change_log import contract_changes
from waermekonto.application.audit_export.invoice_rows import add_invoice, invoices_for
from waermekonto.application.audit_export.sealed_state import SealedState
from waermekonto.application.disputes.history_words import fact_words
from waermekonto.application.ledgers.loading import Ledgers
from waermekonto.application.ports.audit_archive import Row
from waermekonto.application.storage.store import Store
from waermekonto.application.wording import german
from waermekonto.domain.archive import DOCUMENT_ENDINGS, ArchivedFile
from waermekonto.domain.books.closing import Books
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.kernel.amounts import ZERO_EUROS
from waermekonto.domain.kernel.days import Period, day_before
from waermekonto.domain.kernel.facts import EVER, FactLog
from waermekonto.domain.supply.terms import begun_by


@frozen
class Part:
    """Some contracts, and the debtor's account of those that have bookings in the export."""

    names: Sequence[str]
    debtors: Mapping[str, int]

    def __len__(self) -> int:
        return len(self.names)


def rows_of_contracts(store: Store, part: Part, *, position: int, days: Period) -> Rows:
    """Return the rows of those contracts that were supplied, invoiced, paid, booked or in debt on some days."""
    state = SealedState(store, position)
    events = state.events_of(Contract, part.names)
    contracts = [Contract.replayed(name, own) for name, own in events.items() if own]
    addressed = state.events_of(Customer, part.names)
    customers = {name: Customer.replayed(name, own) for name, own in addressed.items()}
    batch = _Batch(days, Ledgers(state, contracts, EVER, customers), state.load(Books, Books.NAME), part.debtors)
    rows: Rows = defaultdict(list)
    for contract in contracts:
        name = contract.name
        if own := batch.rows_of(contract):
            own[tables.CHANGES.name] += contract_changes(contract, events[name], contract)
            own[tables.CHANGES.name] += contract_changes(customers[name], addressed[name], contract)
        for table, more in own.items():
            rows[table] += more
    rows[tables.DOCUMENTS.name] = _documents(state, [str(row[0]) for row in rows[tables.INVOICES.name]])
    return rows


@frozen
class _Batch:
    days: Period
    ledgers: Ledgers
    books: Books
    debtors: Mapping[str, int]

    def rows_of(self, contract: Contract) -> Rows:
        rows: Rows = defaultdict(list)
        customer = self.ledgers.customers[contract.name]
        account = Account(contract, self.days, rows, set(), set())
        balances = (ZERO_EUROS, ZERO_EUROS)
        if not contract.is_withdrawn:
            opening = self.ledgers.of(contract, on=day_before(self.days.start), known_by=EVER)
            closing = self.ledgers.of(contract, on=self.days.last, known_by=EVER)
            account.add_ledgers(opening, closing)
            balances = (opening.balance, closing.balance)
        invoices = invoices_for(contract, self.days, self.books.placements(contract.name, EVER), account.numbers)
        for invoice in invoices:
            account.payments |= add_invoice(rows, contract, customer, invoice)
        account.add_facts()
        is_supplied = any(supply.period.overlap(self.days) for supply in contract.supply.known_by())
        has_money = any(own for table, own in rows.items() if table != tables.TAKEN_OVER.name)
        if not (is_supplied or has_money or any(balances) or contract.name in self.debtors):
            return defaultdict(list)
        rows[tables.CONTRACTS.name].append((*self._head(contract, customer), *balances))
        _add_terms(rows, contract, customer)
        _add_meters(rows, contract, [self.days, *(invoice.period for invoice in invoices)])
        return rows

    def _head(self, contract: Contract, customer: Customer) -> Row:
        supply = contract.supply_known_by()
        status = WITHDRAWN if contract.is_withdrawn else STANDING
        if contract.erased_on:
            status += f", Personendaten gelöscht am {german.day(contract.erased_on)}"
        to = customer.addressee(
            each.serial for each in begun_by(customer.addressees.current().values(), self.days.last)
        )
        debtor = self.debtors.get(contract.name) or (to.debtor if to else None)
        address = (to.customer, to.name, to.street, to.postcode, to.city, to.country) if to else (None,) * 6
        return contract.name, status, supply.start, supply.end, str(debtor or ""), *address


def _add_terms(rows: Rows, contract: Contract, customer: Customer) -> None:
    logs: dict[str, FactLog[Any]] = {
        "Lieferung": contract.supply,
        "Tarif": contract.terms,
        "Eigener Preis": contract.conditions,
        "Empfänger": customer.addressees,
    }
    for kind, log in logs.items():
        for fact, status in with_status(log, is_withdrawn=contract.is_withdrawn):
            words = fact_words(fact, contract.name, contract)
            rows[tables.TERMS.name].append((contract.name, kind, fact.serial, words.first_day, words.text, *status))


def _add_meters(rows: Rows, contract: Contract, periods: Sequence[Period]) -> None:
    first: date = day_before(min(period.start for period in periods))
    last = max(period.last for period in periods)
    units = {meter.slot: meter.unit for meter in contract.meters}
    for meter, status in with_status(contract.meters, is_withdrawn=contract.is_withdrawn):
        cells = (meter.number, german.unit(meter.unit), meter.start_reading, meter.first_day, meter.last_day)
        rows[tables.METERS.name].append((contract.name, meter.serial, meter.slot, *cells, *status))
    for reading, status in with_status(contract.readings, is_withdrawn=contract.is_withdrawn):
        if first <= reading.day <= last:
            value = (reading.day, reading.value, german.unit(reading.unit or units[reading.meter]))
            rows[tables.READINGS.name].append((contract.name, reading.serial, reading.meter, *value, *status))


def _documents(state: SealedState, numbers: Sequence[str]) -> list[Row]:
    names = {number + ending: number for number in numbers for ending in DOCUMENT_ENDINGS.values()}
    return [
        (name, names[name], file.archived_on, file.sha256, "gelöscht" if file.is_deleted else "archiviert")
        for name, file in state.load_all(ArchivedFile, names).items()
        if file.version
    ]
