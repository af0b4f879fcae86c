"""The rows of a contract's account: payments, what they cleared, postings and open items."""

from collections import Counter
from collections.abc import Iterator

from attrs import define

from waermekonto.application.audit_export import tables
from waermekonto.application.audit_export.cells import Rows, amounts, with_status
from waermekonto.application.ports.audit_archive import Cell, Row
from waermekonto.application.wording import german, german_books
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.receivables.claims import Parts
from waermekonto.domain.receivables.ledger import Ledger

_POSTINGS = german_books.ENTRIES | {"flat_sum": "Verzugspauschale", "waiver": "Erlass"}
_CLAIMS = {"invoice": "Rechnung", "advance": "Abschlag", "taken_over": "Übernahme"}


@define
class Account:
    """Adds a contract's money to the rows, and keeps the invoices and payments that these refer to."""

    contract: Contract
    days: Period
    rows: Rows
    numbers: set[str]
    payments: set[int]

    def add_ledgers(self, opening: Ledger, closing: Ledger) -> None:
        """Add what is open before and after the days, and what has been cleared or posted on them."""
        self._add(tables.CLEARINGS.name, self._clearings(closing))
        self._add(tables.POSTINGS.name, self._postings(opening, closing))
        for ledger in (opening, closing):
            self._add(tables.OPEN_ITEMS.name, self._open_items(ledger), ledger.on)

    def add_facts(self) -> None:
        """Add the payments of the days and those referred to, and the items that were taken over."""
        contract = self.contract
        for paid, status in with_status(contract.payments, is_withdrawn=contract.is_withdrawn):
            if paid.day in self.days or paid.serial in self.payments:
                cells = (paid.day, german.payment(paid), paid.amount, paid.for_date, paid.id, paid.order)
                self.rows[tables.PAYMENTS.name].append((contract.name, paid.serial, *cells, *status))
        for item, status in with_status(contract.old_items, is_withdrawn=contract.is_withdrawn):
            if item.day <= self.days.last:
                old = (item.number, item.day, item.due_on, item.amount, item.costs, item.interest)
                self.rows[tables.TAKEN_OVER.name].append((contract.name, item.serial, *old, *status))

    def _add(self, table: str, rows: Iterator[Row], *key: Cell) -> None:
        self.rows[table] += ((self.contract.name, *key, number, *row) for number, row in enumerate(rows, 1))

    def _claim(self, key: str) -> Row:
        if key not in self.contract.invoices:
            return german_books.document(key), None
        self.numbers.add(key)
        return key, key

    def _clearings(self, ledger: Ledger) -> Iterator[Row]:
        for claim in ledger.claims:
            for settled in claim.settled:
                if settled.day in self.days:
                    serial = settled.payment.serial if settled.payment else None
                    if serial:
                        self.payments.add(serial)
                    yield serial, settled.day, *self._claim(claim.key), *amounts(settled.parts)

    def _postings(self, opening: Ledger, closing: Ledger) -> Iterator[Row]:
        """Yield the difference, so that the balances add up: running interest grows, and a cancellation drops fees."""
        before = Counter(opening.postings)
        after = Counter(closing.postings)
        for posting in (before - after).elements():
            kind = f"Rücknahme {_POSTINGS[posting.kind]}"
            yield posting.day, kind, *self._claim(posting.claim), *amounts(posting.parts, -1)
        for posting in (after - before).elements():
            yield posting.day, _POSTINGS[posting.kind], *self._claim(posting.claim), *amounts(posting.parts)

    def _open_items(self, ledger: Ledger) -> Iterator[Row]:
        for claim in ledger.open_claims:
            if claim.day <= ledger.on:
                yield _CLAIMS[claim.kind], *self._claim(claim.key), claim.due_on, *amounts(claim.open)
        for number, amount in ledger.used_credits.items():
            yield "Storniertes Guthaben", *self._claim(number), None, *amounts(Parts(principal=amount))
        if credit := ledger.listed_credit:
            yield "Guthaben", *self._claim(ledger.credit_from or ""), None, *amounts(Parts(principal=-credit))
