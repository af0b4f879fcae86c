"""Finding the payment that came back, where the bank names no end-to-end id of ours."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence

from waermekonto.domain.kernel.amounts import euros
from waermekonto.domain.receivables.bank import Transaction
from waermekonto.domain.receivables.matching import invoice_numbers_in
from waermekonto.domain.receivables.orders import undone_payments
from waermekonto.domain.receivables.purposes import months_in
from waermekonto.domain.supply.payments import Payment

_DAYS_FOR_THE_BANK = 10
"""The payer's bank has five working days to send a debit back."""
_DAYS_FOR_THE_PAYER = 63
"""Eight weeks (§ 675x BGB), and a week on the way."""
_ASKED_FOR_BY_PAYER = ("MD01", "MD06")


def undoable(payments: Sequence[Payment]) -> list[list[Payment]]:
    """Return the parts of each payment that has neither come back nor been moved away."""
    gone = undone_payments(payments).keys() | {payment.reverses for payment in payments}
    parts: defaultdict[Hashable, list[Payment]] = defaultdict(list)
    for payment in payments:
        if payment.origin == "paid" and payment.reverses is None and payment.serial not in gone:
            parts[payment.id or payment.serial, payment.order].append(payment)
    return list(parts.values())


def meant_by(returned: Transaction, payments: Iterable[Sequence[Payment]]) -> list[Sequence[Payment]]:
    """Return those of some payments that a return can mean by its amount, its text and its day, the latest last."""
    fitting = [
        parts
        for parts in sorted(payments, key=lambda parts: parts[0].day)
        if euros(part.amount for part in parts) == -returned.amount and parts[0].day <= returned.day
    ]
    numbers = invoice_numbers_in(returned.reference, (part.claim for parts in fitting for part in parts if part.claim))
    months = months_in(returned.reference, returned.day)
    named = [
        parts
        for parts in fitting
        if any(
            (part.for_date.year, part.for_date.month) in months if part.kind == "advance" else part.claim in numbers
            for part in parts
        )
    ]
    fitting = named or fitting
    terms = [] if returned.return_reason in _ASKED_FOR_BY_PAYER else [_DAYS_FOR_THE_BANK]
    for days in (*terms, _DAYS_FOR_THE_PAYER):
        if recent := [parts for parts in fitting if returned.day.toordinal() - parts[0].day.toordinal() <= days]:
            fitting = recent
            break
    # Which of two equal payments of one day came back makes no difference.
    alike = {tuple((p.day, p.amount, p.kind, p.for_date, p.claim) for p in parts): parts for parts in fitting}
    return list(alike.values())
