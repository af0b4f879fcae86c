"""Listing the claims that are about to be time-barred."""

from collections.abc import Sequence
from functools import partial

from attrs import frozen
from pendulum import Date

from waermekonto.application import results
from waermekonto.application.arguments import Day
from waermekonto.application.arrears.named_claims import claim_amounts
from waermekonto.application.context import Context
from waermekonto.application.ledgers.loading import Ledgers
from waermekonto.application.storage.store import Store, batches
from waermekonto.application.use_case import use_case
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.days import YEARS
from waermekonto.domain.kernel.errors import UsageError
from waermekonto.domain.kernel.messages import Message


@frozen(kw_only=True)
class ListBarredClaims:
    """The request for the claims that are time-barred at the end of a year, by default of this one."""

    year: int | None = None
    on: Day | None = None


@use_case(ListBarredClaims)
def barred_claims(context: Context, request: ListBarredClaims) -> list[results.BarredClaim]:
    """Return the open claims that are barred once a year has ended, and the written-off ones that it bars."""
    on = context.day(request.on)
    year = on.year if request.year is None else request.year
    if type(year) is not int or year not in YEARS:
        raise UsageError(Message("arguments.not-a-year", value=repr(year)))
    store = context.store
    parts = context.executor()(store, partial(_barred, year=year, on=on), list(batches(store.names(Contract))))
    return sorted((claim for part in parts for claim in part), key=lambda claim: claim.barred_after)


def _barred(store: Store, names: Sequence[str], *, year: int, on: Date) -> list[results.BarredClaim]:
    contracts = [contract for contract in store.load_all(Contract, names).values() if contract.is_known_by(on)]
    ledgers = Ledgers(store, contracts, on)
    return [
        results.BarredClaim(
            open=claim_amounts(contract.name, claim, claim.open),
            written_off=claim.written_off,
            barred_after=claim.barred_after,
        )
        for contract in contracts
        for claim in ledgers.of(contract).claims
        if (claim.is_open and claim.barred_after.year <= year)
        or (claim.written_off and claim.barred_after.year == year)
    ]
