"""The accounts of the charts SKR03 and SKR04, and those that the supplier names in their place."""

from collections.abc import Mapping
from decimal import Decimal

from attrs import frozen

from waermekonto.domain.books.entries import Use
from waermekonto.domain.disclosures.supplier import Bookkeeping
from waermekonto.domain.kernel.amounts import trimmed
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message

_DIGITS = 4
_UNTAXED = Decimal(0)

_STANDARD: dict[tuple[Use, int], tuple[int, int]] = {
    ("transit", 0): (1360, 1460),
    ("advances", 19): (1718, 3272),
    ("advances", 16): (1717, 3270),
    ("advances", 7): (1711, 3260),
    ("advances", 0): (1710, 3250),
    ("revenue", 19): (8400, 4400),
    ("revenue", 16): (8340, 4340),
    ("revenue", 7): (8300, 4300),
    ("revenue", 0): (8200, 4200),
    ("bad_debts", 19): (2406, 6936),
    ("bad_debts", 16): (2405, 6935),
    ("bad_debts", 7): (2401, 6931),
    ("bad_debts", 0): (2400, 6930),
    ("interest", 0): (2650, 7100),
    ("fees", 0): (2700, 4830),
    ("bank_charges", 0): (4970, 6855),
    ("unassigned", 0): (1590, 1370),
    ("unbilled", 0): (1410, 1210),
}
"""By use and VAT rate, the account of SKR03 and that of SKR04."""


@frozen
class Chart:
    """The number of each general ledger account, by its use and VAT rate."""

    accounts: Mapping[tuple[str, Decimal], int]

    def account(self, use: Use, rate: Decimal | None = None) -> int:
        """Return an account's number. Raises RefusedError if there is none for the rate."""
        if number := self.accounts.get((use, rate or _UNTAXED)):
            return number
        raise RefusedError(Message("books.no-account", key=use, rate=trimmed(rate or _UNTAXED)))


def chart_of(settings: Bookkeeping | None) -> Chart:
    """Return the supplier's chart. Settings that name none have SKR03, unless their revenue accounts are SKR04's."""
    if settings is None:
        return Chart(_standard(0, _DIGITS))
    skr04 = _standard(1, settings.account_length)
    looks_like_skr04 = any(skr04.get(("revenue", rate)) == number for rate, number in settings.revenue.items())
    is_skr04 = settings.chart == "SKR04" if settings.chart else looks_like_skr04
    accounts = skr04 if is_skr04 else _standard(0, settings.account_length)
    named = named_accounts(settings)
    # An account that is named for one purpose must not also serve the chart's, which may have another VAT rate.
    return Chart({key: number for key, number in accounts.items() if number not in named.values()} | named)


def named_accounts(settings: Bookkeeping) -> dict[tuple[str, Decimal], int]:
    """Return the accounts that the settings name themselves."""
    by_rate = {"revenue": settings.revenue, "advances": settings.advances, "bad_debts": settings.bad_debts}
    accounts = {(use, rate): number for use, named in by_rate.items() for rate, number in named.items()}
    return accounts | {(use, _UNTAXED): number for use, number in settings.accounts.items()}


def _standard(column: int, length: int) -> dict[tuple[str, Decimal], int]:
    """Return a chart's accounts. Longer ones end in zeros."""
    return {(use, Decimal(rate)): row[column] * 10 ** (length - _DIGITS) for (use, rate), row in _STANDARD.items()}
