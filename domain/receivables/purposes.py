"""Reading from a payer's text what the money is for."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal

from pendulum import Date

from waermekonto.domain.kernel.amounts import euros
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.receivables.allocation import Purpose
from waermekonto.domain.receivables.claims import Claim
from waermekonto.domain.receivables.ledger import Ledger
from waermekonto.domain.receivables.matching import invoice_numbers_in

_ADVANCE = re.compile("abschl[aä]g|abschlaeg|vorauszahlung", re.IGNORECASE)
_BILL = re.compile("rechnung|nachzahlung|guthaben|erstattung", re.IGNORECASE)
_AS_SET_BY = re.compile(r"\b(?:laut|lt|gem|gemä(?:ß|ss)|gemaess|aus|zu[rm]?|nach)\b", re.IGNORECASE)
"""In "Abschlag laut Rechnung", the bill only says where the advance comes from."""
_MONTHS = (
    "jan(?:uar)?",
    "feb(?:ruar)?",
    "m(?:ä|ae)rz|mrz",
    "apr(?:il)?",
    "mai",
    "juni?",
    "juli?",
    "aug(?:ust)?",
    "sep(?:t|tember)?",
    "okt(?:ober)?",
    "nov(?:ember)?",
    "dez(?:ember)?",
)
_NAMED_MONTHS = [re.compile(rf"\b(?:{name})\b(?!-\w*str)(?:\.? ?(20[0-9]{{2}})\b)?", re.IGNORECASE) for name in _MONTHS]
_MONTH_AND_YEAR = re.compile(r"(?<![0-9])(0?[1-9]|1[0-2])[./](20[0-9]{2})(?![0-9])")
_YEAR_AND_MONTH = re.compile(r"(?<![0-9])(20[0-9]{2})-(0[1-9]|1[0-2])(?![0-9])")


def is_about_advances(text: str, numbers: Iterable[str] = ()) -> bool:
    """Return whether a text speaks of advances, and of no bill. `numbers` are those of the contract's invoices."""
    return bool(_ADVANCE.search(text)) and not (_BILL.search(text) or invoice_numbers_in(text, numbers))


def months_in(text: str, day: Date) -> set[tuple[int, int]]:
    """Return the years and months that a text names. A month without a year is the one nearest to a day."""
    months = {(int(year), int(month)) for month, year in _MONTH_AND_YEAR.findall(text)}
    months |= {(int(year), int(month)) for year, month in _YEAR_AND_MONTH.findall(text)}
    for month, name in enumerate(_NAMED_MONTHS, start=1):
        nearest = day.year + round((day.month - month) / 12)
        months |= {(int(year or nearest), month) for year in name.findall(text)}
    return months


def purpose_of(text: str, amount: Decimal, ledger: Ledger, *, has_unbilled_days: bool) -> Purpose | Message:
    """Return what money that came in is for, or why that cannot be told. `ledger` is that of its day."""
    own = [*(str(invoice.number) for invoice in ledger.invoices), *(item.number for item in ledger.taken_over)]
    numbers = invoice_numbers_in(text, own)
    says_bill = bool(numbers or _BILL.search(text))
    planned = [claim for claim in ledger.claims if claim.kind == "advance" and claim.principal]
    is_instalment = any(amount in (claim.amount, claim.principal) for claim in planned)
    named = [claim for number in numbers if (claim := ledger.claim(number))]
    bills = [claim for claim in named or ledger.claims if claim.kind != "advance" and claim.is_open]
    months = months_in(text, ledger.on)
    advances = [claim.key for claim in planned if (claim.day.year, claim.day.month) in months]
    if _ADVANCE.search(text):
        if not (says_bill and bills):
            return Purpose(claims=advances, advance=True)
        only_cites_bill = bool(_AS_SET_BY.search(text)) or not planned
        return _bill_or_advance(amount, bills, advances, is_instalment=is_instalment, only_cites_bill=only_cites_bill)
    if not says_bill:
        if not bills or any(amount >= claim.principal for claim in bills):
            return Purpose(claims=advances if is_instalment else ())
        # Advances may be agreed without a plan on record. One names its month, or comes before any bill is due.
        is_early = all(claim.due_on > ledger.on for claim in bills)
        is_unplanned = has_unbilled_days and not planned and (is_early or (ledger.on.year, ledger.on.month) in months)
        return Purpose(claims=advances, advance=is_unplanned)
    if bills or not is_instalment or any(claim.written_off for claim in named):
        return Purpose(claims=[claim.key for claim in named], bill=True)
    # A standing order goes on naming a bill that was paid long ago.
    if any(claim.amount == amount for claim in named):
        return Message("matching.bill-or-advance")
    return Purpose(advance=True)


def _bill_or_advance(
    amount: Decimal, bills: Sequence[Claim], advances: Sequence[str], *, is_instalment: bool, only_cites_bill: bool
) -> Purpose | Message:
    keys = [claim.key for claim in bills]
    principal = euros(claim.principal for claim in bills)
    if amount in (principal, euros(claim.open.total for claim in bills)):
        return Message("matching.bill-or-advance") if is_instalment else Purpose(claims=keys, bill=True)
    if is_instalment or (only_cites_bill and amount < principal):
        return Purpose(claims=advances, advance=True)
    if amount > principal:
        return Purpose(claims=[*keys, *advances], advance=True)
    return Message("matching.bill-or-advance")
