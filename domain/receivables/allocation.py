"""Splitting money that has come in into the payments that record it.

Only what reaches an advance's principal is an advance: it holds VAT, and a bill deducts it. So that part is decided
when the money is recorded. The ledger works out which claims the rest pays.
"""

from collections.abc import Sequence
from decimal import Decimal

from attrs import evolve, frozen

from waermekonto.domain.kernel.amounts import ZERO_EUROS, euros
from waermekonto.domain.receivables.claims import Claim
from waermekonto.domain.receivables.distribution import distribute
from waermekonto.domain.receivables.ledger import Ledger
from waermekonto.domain.supply.payments import Payment


@frozen(kw_only=True)
class Purpose:
    """What the payer, or a clerk, says that money is for."""

    claims: Sequence[str] = ()
    """Keys, in the order in which they are paid."""
    advance: bool = False
    """It is for advances: what the named claims leave pays the open and the coming ones, and never old debts."""
    bill: bool = False
    """It is for invoices, and pays no advance."""


def allocate(money: Payment, purpose: Purpose, ledger: Ledger, *, has_unbilled_days: bool) -> list[Payment]:
    """Return the payments that some money is recorded as. `ledger` is that of the money's day."""
    named = [claim for key in purpose.claims if (claim := ledger.claim(key)) and (claim.is_open or claim.written_off)]
    if purpose.advance:
        return _numbered(money, _for_advances(money, named, ledger))
    pays_advances = not purpose.bill or any(claim.kind == "advance" for claim in named)
    shares = distribute(money.amount, ledger.claims, money.day, named=named, pays_advances=pays_advances)
    parts = []
    for claim, share in shares.items():
        if claim.kind == "advance" and share.principal:
            parts.append(_advance(money, share.principal, claim))
        elif claim.kind != "advance" and (claim in named or len(shares) == 1):
            parts.append(evolve(money, kind="bill", amount=share.total, claim=claim.key))
    rest = money.amount - euros(part.amount for part in parts)
    owes_nothing = not shares and ledger.credit >= 0 and not any(claim.written_off for claim in ledger.claims)
    if owes_nothing and has_unbilled_days and not purpose.bill:
        # Who pays while nothing is due pays ahead for heat, whether or not a plan is on record.
        return _numbered(money, _for_advances(money, (), ledger))
    if rest:
        invoices = sorted((claim for claim in named if claim.number), key=lambda claim: not claim.written_off)
        parts.append(evolve(money, kind="bill", amount=rest, claim=invoices[0].key if invoices else None))
    return _numbered(money, parts)


def _for_advances(money: Payment, named: Sequence[Claim], ledger: Ledger) -> list[Payment]:
    planned = [claim for claim in ledger.claims if claim.kind == "advance" and claim.principal and claim not in named]
    if not named:
        planned.sort(key=lambda claim: (claim.principal != money.amount, claim.day != money.day))
    parts = []
    rest = money.amount
    for claim in (*named, *planned):
        part = min(rest, claim.principal)
        if part > 0 and claim.kind == "advance":
            parts.append(_advance(money, part, claim))
        elif part > 0:
            parts.append(evolve(money, kind="bill", amount=part, claim=claim.key))
        rest -= max(part, ZERO_EUROS)
    return [*parts, evolve(money, kind="advance", amount=rest)] if rest else parts


def _advance(money: Payment, amount: Decimal, claim: Claim) -> Payment:
    return evolve(money, kind="advance", amount=amount, for_date=claim.day, claim=claim.key)


def _numbered(money: Payment, parts: Sequence[Payment]) -> list[Payment]:
    return [evolve(part, part=position) for position, part in enumerate(parts, start=money.part)]
