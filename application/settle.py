"""Issuing bills."""

from collections.abc import Sequence

from waermekonto.application.knowledge import Knowledge
from waermekonto.application.results import RunResult
from waermekonto.application.runs import run
from waermekonto.application.store import Store
from waermekonto.domain.billing.drafts import Drafts, Run, draft_bills, draft_due_bills
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.days import Period
from waermekonto.domain.streams import Act


def settle(
    store: Store,
    names: Sequence[str] | None,
    period: Period | None,
    act: Act,
    *,
    estimate: bool,
    release: bool,
    dry_run: bool,
) -> RunResult:
    """Bill a period or, with none, whatever each contract's own cycle makes due."""

    def decide(contract: Contract, knowledge: Knowledge) -> Drafts:
        this = Run(knowledge.on(act.on), knowledge.settings, act.on, estimate, release)
        return draft_bills(contract, period, this) if period else draft_due_bills(contract, this)

    return run(store, names, decide, act, dry_run=dry_run)
