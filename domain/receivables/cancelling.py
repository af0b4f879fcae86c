"""What falls with a cancelled bill, and what stays although it rested on the bill."""

from collections.abc import Iterator

from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.amounts import euros
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.receivables.claims import Claim
from waermekonto.domain.receivables.deferral import OVER, Deferral
from waermekonto.domain.receivables.ledger import Ledger
from waermekonto.domain.receivables.offsets import unbilled_offsets


def consequences(contract: Contract, before: Ledger, after: Ledger) -> Iterator[Message]:
    """Yield what a clerk must know of a cancellation, given the booked ledgers of its day without it and with it."""
    fallen = [claim for claim in before.claims if after.claim(claim.key) is None]
    for agreement in contract.agreements.known_by():
        deferral = Deferral(agreement, before)
        if deferral.state not in OVER and any(claim in fallen for claim in deferral.claims):
            yield Message("cancelling.agreement", about=contract.name, day=agreement.day, amount=deferral.open)
    for claim in fallen:
        yield from _decisions(claim, before)
    for offset in unbilled_offsets(contract):
        credits = [claim for claim in before.claims if claim.amount < 0 and claim.day <= offset.day]
        if credits and max(credits, key=lambda claim: claim.day) in fallen:
            yield Message("cancelling.offset", about=contract.name, amount=offset.amount, day=offset.for_date)
    if after.awaits_bill and after.credit > 0:
        yield Message("cancelling.money-waits", amount=after.credit)
    for number, amount in after.used_credits.items():
        if number not in before.waiting:
            yield Message("cancelling.credit-waits", number=number, amount=amount)
    for claim in after.open_claims:
        if claim.number and before.claim(claim.key) is None:
            yield Message("cancelling.credit-owed", number=claim.key, amount=claim.principal, day=claim.due_on)


def _decisions(claim: Claim, ledger: Ledger) -> Iterator[Message]:
    if any(objection.holds_on(ledger.on) for objection in claim.objections):
        yield Message("cancelling.hold", number=claim.key)
    if claim.written_off:
        yield Message("cancelling.write-off", number=claim.key, amount=claim.written_off)
    if claim.is_waived:
        yield Message("cancelling.waiver", number=claim.key)
    if claim.limitation_postponed_to:
        yield Message("cancelling.limitation", number=claim.key, day=claim.limitation_postponed_to)
    if charges := euros(each.parts.costs + each.parts.interest for each in ledger.postings if each.claim == claim.key):
        yield Message("cancelling.charges", number=claim.key, amount=charges)
