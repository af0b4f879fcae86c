"""Amounts, which a statement writes without a sign."""

import re
from decimal import Decimal

from waermekonto.domain.kernel.amounts import ZERO_EUROS
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.readers.camt.elements import Element
from waermekonto.infrastructure.readers.files import UnreadableError

_AMOUNT = re.compile(r"\+?(?=\.?[0-9])([0-9]{0,18})(?:\.([0-9]{0,2})0*)?")


def euros(amount: Element) -> Decimal:
    """Return an amount that is in euros and whole cents."""
    if amount.currency != "EUR":
        currency = amount.currency[:20] if amount.currency else Message("camt.no-currency")
        raise UnreadableError(Message("camt.amount-not-in-euros", currency=currency), amount.line)
    match = _AMOUNT.fullmatch(amount.content.strip())
    if not match:
        raise UnreadableError(Message("camt.not-an-amount", text=amount.content[:50]), amount.line)
    return Decimal(f"{match[1] or 0}.{match[2] or '':0<2}")


def is_credit(holder: Element) -> bool:
    """Tell whether an entry, transaction or balance is marked as a credit."""
    direction = holder.text("CdtDbtInd")
    if direction not in ("CRDT", "DBIT"):
        raise UnreadableError(Message("camt.no-direction", element=holder.name), holder.line)
    return direction == "CRDT"


def signed(holder: Element) -> Decimal:
    """Return the amount of an entry or a balance. A reversal's mark already is the way that the money went."""
    amount = holder.first("Amt")
    if amount is None:
        raise UnreadableError(Message("camt.no-amount", element=holder.name), holder.line)
    return euros(amount) if is_credit(holder) else ZERO_EUROS - euros(amount)


def euros_at(holder: Element, *paths: str) -> list[Decimal]:
    """Return the amounts at some paths, without those in a foreign currency."""
    return [euros(amount) for path in paths for amount in holder.all(path) if not is_foreign(amount.currency)]


def is_foreign(currency: str | None) -> bool:
    """Tell whether a currency is named, and is not the euro."""
    return currency not in (None, "", "EUR")


def charges(holder: Element) -> Decimal | None:
    """Return the fees in euros that an entry or a transaction states."""
    stated = (euros_at(holder, path) for path in ("Chrgs/Amt", "Chrgs/Rcrd/Amt", "Chrgs/TtlChrgsAndTaxAmt"))
    return next((sum(fees, ZERO_EUROS) for fees in stated if fees), None)
