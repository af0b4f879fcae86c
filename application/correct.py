"""Issuing the corrections that are owed, and cancellations."""

from collections.abc import Sequence

from waermekonto.application.invoices import find_invoice
from waermekonto.application.knowledge import Knowledge
from waermekonto.application.results import Invoice, RunResult
from waermekonto.application.runs import run
from waermekonto.application.store import Store
from waermekonto.domain.billing.corrections import draft_cancellation, draft_corrections
from waermekonto.domain.billing.drafts import Drafts
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.errors import RefusedError
from waermekonto.domain.facts import EVER
from waermekonto.domain.streams import Act


def correct(store: Store, names: Sequence[str] | None, act: Act, *, dry_run: bool, release: bool) -> RunResult:
    def decide(contract: Contract, knowledge: Knowledge) -> Drafts:
        # Judged by an earlier day's knowledge, a later invoice would look wrong though it is not.
        day = max(act.on, contract.last_billed_on or act.on)
        drafts = draft_corrections(contract, knowledge.on(day), knowledge.settings, day, release=release)
        if drafts.invoices or drafts.rechecks:
            contract.require_invoice_day(act.on)
        return drafts

    return run(store, names, decide, act, dry_run=dry_run)


def cancel(store: Store, number: str, act: Act) -> Invoice:
    contract, invoice = find_invoice(store, number, EVER)

    def decide(current: Contract, _: Knowledge) -> Drafts:
        return Drafts(invoices=[draft_cancellation(current, invoice, act.on, str(act.reason))])

    result = run(store, [contract.name], decide, act, dry_run=False)
    if result.refused:
        raise RefusedError(result.refused[0].reason)
    return result.invoices[0]
