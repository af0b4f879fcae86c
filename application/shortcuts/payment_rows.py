"""The rows of a table of payments, kept small and quick to send to another process."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from decimal import Decimal
from typing import Literal, NamedTuple

from pendulum import Date

from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.supply.payments import Payment


class PaymentRow(NamedTuple):
    """A payment for a contract. It is a flat tuple, because an import may have a million of them."""

    contract: str
    known_on: Date
    file: str
    line: int | None
    day: Date
    amount: Decimal
    for_date: Date
    kind: Literal["advance", "bill"]
    vat_rate: Decimal | None
    id: str | None
    is_unclear: bool
    """Its amount is negative, and it does not say whether it refunds a credit or takes back an advance."""

    @property
    def place(self) -> Place:
        return Place(self.file, self.line)

    def payment(self, occurrence: int = 1) -> Payment:
        """Return the row as a payment."""
        return Payment(
            known_on=self.known_on,
            source=self.place,
            day=self.day,
            amount=self.amount,
            for_date=self.for_date,
            kind=self.kind,
            vat_rate=self.vat_rate,
            id=self.id,
            occurrence=occurrence,
        )


def with_payments(rows: Iterable[PaymentRow]) -> Iterator[tuple[PaymentRow, Payment]]:
    """Yield each row with its payment. Equal ones without an id are counted, afresh in each file."""
    seen: Counter[Hashable] = Counter()
    for row in rows:
        payment = row.payment()
        if row.id is None:
            key = row.file, row.contract, payment.key
            seen[key] += 1
            if seen[key] > 1:
                payment = row.payment(seen[key])
        yield row, payment
