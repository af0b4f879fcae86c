"""The API for moves, advances, payments and settings."""

from collections.abc import Sequence

from waermekonto.application import arguments
from waermekonto.application.arguments import Day, Number
from waermekonto.application.banking.assigning import assign, unassign
from waermekonto.application.banking.waiting import unmatched
from waermekonto.application.receivables import accounts
from waermekonto.application.receivables.statement import statement
from waermekonto.application.results import PlanResult
from waermekonto.application.use_case import guarded
from waermekonto.domain.kernel.errors import UsageError
from waermekonto.infrastructure.facade.methods import method
from waermekonto.infrastructure.facade.session import Session


class Accounts(Session):
    @guarded
    def plan_advances(
        self,
        contracts: Sequence[str] | None = None,
        *,
        instalments: int | None = None,
        kwh: Number | None = None,
        replace: bool = False,
        on: Day | None = None,
        dry_run: bool = False,
    ) -> PlanResult:
        """Plan the next year's advances from the last one's consumption, or from `kwh`, at today's prices."""
        expected = None if kwh is None else arguments.number(kwh, "kwh")
        if expected is not None and (expected < 0 or contracts is None):
            raise UsageError("An expected consumption is not negative, and belongs to the contracts that are named.")
        return accounts.plan_advances(
            self._store,
            arguments.names(contracts),
            self._invoice_act(on),
            instalments=None if instalments is None else arguments.one_of(instalments, (11, 12), "instalments"),
            kwh=expected,
            replace=replace,
            dry_run=dry_run,
        )

    statement = method(statement)
    unmatched = method(unmatched)
    assign = method(assign)
    unassign = method(unassign)
