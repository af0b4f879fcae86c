"""Planning advances."""

from collections.abc import Sequence
from decimal import Decimal
from functools import partial

from attrs import evolve
from pendulum import Date

from waermekonto.application import results
from waermekonto.application.shortcuts.reference_data import ReferenceData
from waermekonto.application.storage.store import Store, batches, until_saved
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.amounts import ZERO_EUROS
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.facts import ALWAYS
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.receivables.account import Account, account_of
from waermekonto.domain.receivables.advances import draft_plan, record_plan
from waermekonto.domain.supply.payments import AdvancePlan


def plan_advances(
    store: Store,
    names: Sequence[str] | None,
    stamp: CommandStamp,
    *,
    instalments: int | None,
    kwh: Decimal | None,
    replace: bool,
    dry_run: bool,
) -> results.PlanResult:
    """Plan for each contract that has no plan since its last bill."""

    def plan(contract: Contract, reference_data: ReferenceData) -> results.Plan | str:
        """Return the plan, or why the contract is passed over."""
        if not contract.version:
            raise RefusedError(store.unknown(Contract, contract.name))
        if names is None and (why := _needs_no_plan(contract, stamp.on)):
            return why
        since = contract.bills[-1].invoice.issued_on if contract.bills else ALWAYS
        if not replace and any(
            p.known_on >= since and _is_for_now(p, contract) for p in contract.plans.known_by(stamp.on)
        ):
            return "Its advances are planned. Add --replace to plan them anew."
        settings = evolve(reference_data.settings, instalments=instalments or reference_data.settings.instalments)
        draft = draft_plan(contract, reference_data.on(stamp.on), settings, stamp.on, kwh)
        record_plan(contract, draft, Recording(stamp, replace=True))
        return _plan_view(contract, draft, account_of(contract, stamp.on))

    def attempt(batch: Sequence[str]) -> results.PlanResult:
        contracts = store.load_all(Contract, batch)
        reference_data = ReferenceData.for_contracts(store, contracts.values())
        plans, refused, skipped = [], [], []
        for name, contract in contracts.items():
            try:
                outcome = plan(contract, reference_data)
            except RefusedError as error:
                refused.append(results.Notice(name, str(error)))
                continue
            if isinstance(outcome, str):
                skipped.append(results.Notice(name, outcome))
            else:
                plans.append(outcome)
        if not dry_run:
            store.commit(contracts.values())
        return results.PlanResult(plans=tuple(plans), refused=tuple(refused), skipped=tuple(skipped))

    chosen = store.names(Contract) if names is None else list(dict.fromkeys(names))
    parts = [until_saved(partial(attempt, batch)) for batch in batches(chosen)]
    return results.PlanResult(
        plans=tuple(plan for part in parts for plan in part.plans),
        refused=tuple(notice for part in parts for notice in part.refused),
        skipped=tuple(notice for part in parts for notice in part.skipped),
    )


def _is_for_now(plan: AdvancePlan, contract: Contract) -> bool:
    """An imported plan names no bill; a computed one counts only for the bill that it followed."""
    if plan.expected_gross is None:
        return not any(plan.first_due in billed.invoice.period for billed in contract.bills)
    return plan.after_bill == (contract.bills[-1].number if contract.bills else None)


def _needs_no_plan(contract: Contract, on: Date) -> str | None:
    if not contract.is_known_by(on) or not contract.bills:
        return "It has no bill yet."
    facts = contract.metering_known_by(on)
    if facts.supply.end:
        return f"It ends on {facts.supply.end}."
    return "It is billed quarterly." if facts.terms_on(on).cycle == "quarterly" else None


def _plan_view(contract: Contract, plan: AdvancePlan, account: Account) -> results.Plan:
    return results.Plan(
        contract=contract.name,
        expected_kwh=plan.expected_kwh,
        expected_gross=plan.expected_gross,
        amount=plan.amount,
        instalments=tuple(each for each in _instalments(account) if each.due_on >= plan.first_due),
        refund=max(ZERO_EUROS, -account.open),
    )


def _instalments(account: Account) -> tuple[results.Instalment, ...]:
    return tuple(
        results.Instalment(due_on=each.due_on, amount=each.amount, offset=each.offset, to_pay=each.amount - each.offset)
        for each in account.instalments
    )
