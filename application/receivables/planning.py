"""The use case that plans advances."""

from collections.abc import Sequence
from decimal import Decimal
from functools import partial

from attrs import evolve, field, frozen

from waermekonto.application import arguments, results
from waermekonto.application.arguments import Day, Number
from waermekonto.application.context import Context, Progress
from waermekonto.application.ledgers.loading import Ledgers
from waermekonto.application.receivables.plan_runs import PlannedPart, expected_kwh, saved_parts, warnings_of
from waermekonto.application.receivables.statement import instalment_views
from waermekonto.application.shortcuts.accounts import load_accounts
from waermekonto.application.shortcuts.frozen_books import shared_frozen_book
from waermekonto.application.shortcuts.reference_data import ReferenceData
from waermekonto.application.storage.store import Store
from waermekonto.application.use_case import use_case
from waermekonto.domain.billing.holds import doubtful_inputs
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.receivables.advances import draft_plan, why_not_anew, why_unplanned
from waermekonto.domain.receivables.plans import record_computed
from waermekonto.domain.receivables.under_way import advance_warnings


@frozen(kw_only=True)
class PlanAdvances:
    """The request to plan the advances of some contracts, or of all that need a plan."""

    contracts: Sequence[str] | None = field(default=None, kw_only=False)
    instalments: int | None = None
    kwh: Number | None = None
    replace: bool = False
    on: Day | None = None
    dry_run: bool = False
    workers: int | None = None
    progress: Progress | None = None


@frozen(kw_only=True)
class _Order:
    stamp: CommandStamp
    instalments: int | None
    kwh: Decimal | None
    named: bool
    replace: bool
    dry_run: bool


@use_case(PlanAdvances)
def plan_advances(context: Context, request: PlanAdvances) -> results.PlanResult:
    """Plan the next year's advances from the last one's consumption, or from `kwh`, at today's prices."""
    names = arguments.names(request.contracts)
    count = request.instalments
    order = _Order(
        kwh=expected_kwh(request.kwh, names),
        stamp=context.stamp_up_to_today(request.on),
        instalments=None if count is None else arguments.one_of(count, (11, 12), "instalments"),
        named=names is not None,
        replace=request.replace,
        dry_run=request.dry_run,
    )
    executor = context.executor(request.workers, request.progress)
    parts = list(saved_parts(context.store, executor, names, partial(_plan_part, order=order)))
    return results.PlanResult(
        plans=tuple(plan for part in parts for plan in part.done),
        refused=tuple(notice for part in parts for notice in part.refused),
        skipped=tuple(notice for part in parts for notice in part.skipped),
        warnings=warnings_of(parts),
    )


def _plan_part(store: Store, names: Sequence[str], *, order: _Order) -> PlannedPart[results.Plan]:
    on = order.stamp.on
    contracts = load_accounts(store, names, on).values()
    reference_data = ReferenceData.for_contracts(store, contracts)
    settings = evolve(reference_data.settings, instalments=order.instalments or reference_data.settings.instalments)
    ledgers = Ledgers(store, contracts, on)
    # A city has a million instalments, and most are equal to another.
    shared: dict[results.Instalment, results.Instalment] = {}

    def plan(contract: Contract) -> results.Plan | Message:
        if not order.named and (reason := why_unplanned(contract, settings, on)):
            return reason
        if not order.replace and (reason := why_not_anew(contract, on)):
            return reason
        book = reference_data.on(on)
        draft, prices = draft_plan(contract, book, settings, on, order.kwh, shared_frozen_book)
        ledger = record_computed(contract, draft, ledgers.terms(contract), order.stamp)
        part.overtaken += advance_warnings(contract.name, ledger)
        part.doubts += ((doubt, contract.name) for doubt in doubtful_inputs(prices, book, settings))
        own = (each for each in instalment_views(ledger) if each.due_on >= draft.first_due)
        return results.Plan(
            contract=contract.name,
            expected_kwh=draft.expected_kwh,
            expected_gross=draft.expected_gross,
            amount=draft.amount,
            instalments=tuple(shared.setdefault(each, each) for each in own),
            refund=ledger.free_credit,
        )

    part: PlannedPart[results.Plan] = PlannedPart()
    for contract in contracts:
        part.decide(store, contract, plan)
    if not order.dry_run:
        part.writes = store.writes_of(contracts)
    return part
