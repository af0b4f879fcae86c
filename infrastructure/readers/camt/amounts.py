"""Amounts, which a statement writes without a sign."""

import re
from decimal import Decimal

from waermekonto.domain.kernel.amounts import ZERO_EUROS
from waermekonto.infrastructure.readers.camt.elements import Element
from waermekonto.infrastructure.readers.files import UnreadableError

AGAIN = "Fetch the statement from the bank again."
_AMOUNT = re.compile(r"\+?(?=\.?[0-9])([0-9]{0,18})(?:\.([0-9]{0,2})0*)?")


def euros(amount: Element) -> Decimal:
    if amount.currency != "EUR":
        raise UnreadableError(
            f"the amount is in {(amount.currency or 'no currency')[:20]}, and only EUR is read. "
            "Import the statement of a euro account, or record the payment by hand.",
            amount.line,
        )
    if not (match := _AMOUNT.fullmatch(amount.content.strip())):
        raise UnreadableError(f"{amount.content[:50]!r} is not an amount in euros and cents. {AGAIN}", amount.line)
    return Decimal(f"{match[1] or 0}.{match[2] or '':0<2}")


def is_credit(holder: Element) -> bool:
    if (direction := holder.text("CdtDbtInd")) not in ("CRDT", "DBIT"):
        raise UnreadableError(f"{holder.name} is marked neither as credit nor as debit. {AGAIN}", holder.line)
    return direction == "CRDT"


def signed(holder: Element) -> Decimal:
    """Return the amount of an entry or a balance. A reversal's mark already is the way that the money went."""
    if (amount := holder.first("Amt")) is None:
        raise UnreadableError(f"{holder.name} has no amount. {AGAIN}", holder.line)
    return euros(amount) if is_credit(holder) else ZERO_EUROS - euros(amount)


def charges(holder: Element) -> Decimal | None:
    """Return the fees that an entry or a transaction states."""
    fees = holder.all("Chrgs/Amt") or holder.all("Chrgs/Rcrd/Amt") or holder.all("Chrgs/TtlChrgsAndTaxAmt")
    return sum(map(euros, fees), ZERO_EUROS) if fees else None
