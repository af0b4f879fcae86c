"""The API for moves, advances, payments and settings."""

from collections.abc import Sequence
from typing import Literal

from waermekonto.application import arguments
from waermekonto.application.arguments import Day, Number, name
from waermekonto.application.imports import payments
from waermekonto.application.receivables import accounts
from waermekonto.application.receivables.statement import statement
from waermekonto.application.results import ImportResult, PlanResult, Transaction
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

    @guarded
    def unmatched(self, *, on: Day | None = None) -> list[Transaction]:
        """Return the bank transactions that wait for a clerk."""
        return payments.unmatched(self._store, self._day(on))

    @guarded
    def assign(
        self, transaction: str, contract: str, *, kind: Literal["advance", "bill"] | None = None, on: Day | None = None
    ) -> ImportResult:
        """Record a waiting transaction as a contract's payment."""
        kind = kind and arguments.one_of(kind, ("advance", "bill"), "kind")
        return payments.assign(
            self._store, name(transaction, "transaction"), name(contract, "contract"), kind, self._act(on)
        )
