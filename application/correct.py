"""Issuing the corrections that are owed."""

from collections.abc import Sequence

from waermekonto.application.knowledge import Knowledge
from waermekonto.application.results import RunResult
from waermekonto.application.runs import run
from waermekonto.application.store import Store
from waermekonto.domain.billing.corrections import draft_corrections
from waermekonto.domain.billing.drafts import Drafts
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.streams import Act


def correct(store: Store, names: Sequence[str] | None, act: Act, *, dry_run: bool) -> RunResult:
    def decide(contract: Contract, knowledge: Knowledge) -> Drafts:
        # Judged by an earlier day's knowledge, a later invoice would look wrong though it is not.
        day = max(act.on, contract.last_billed_on or act.on)
        drafts = draft_corrections(contract, knowledge.on(day), day)
        if drafts.invoices or drafts.rechecks:
            contract.require_invoice_day(act.on)
        return drafts

    return run(store, names, decide, act, dry_run=dry_run)
