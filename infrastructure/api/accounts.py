"""The API for moves, advances, payments and settings."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Literal

from waermekonto.application import accounts
from waermekonto.application.imports import payments
from waermekonto.application.moves import move_out
from waermekonto.application.results import ImportResult, PlanResult, RunResult, Statement, Transaction
from waermekonto.application.settings import change_settings
from waermekonto.domain.days import day_after
from waermekonto.domain.errors import UsageError
from waermekonto.infrastructure import arguments
from waermekonto.infrastructure.api.session import Session
from waermekonto.infrastructure.arguments import Day, guarded, name
from waermekonto.infrastructure.readers import rows as tables
from waermekonto.infrastructure.readers.options import Options

Number = Decimal | int | str


class Accounts(Session):
    @guarded
    def move_out(
        self,
        contract: str,
        last_day: Day,
        *,
        reading: Number | Mapping[str, Number] | None = None,
        address: Mapping[str, str] | None = None,
        estimate: bool = False,
        release: bool = False,
        replace: bool = False,
        on: Day | None = None,
    ) -> RunResult:
        """End a contract and issue its final bill.

        `reading` is the meter at the end of the last day, or each meter's by its number. `address` holds the
        `street`, `postcode` and `city` that the bill is forwarded to.
        """
        act, contract, end = self._invoice_act(on), name(contract, "contract"), arguments.day(last_day, "last day")
        changes: list[dict[str, object]] = [{"contract": contract, "end": end}]
        if address:
            cells = {arguments.one_of(key, ("street", "postcode", "city"), "address"): v for key, v in address.items()}
            changes.append({"contract": contract, "valid_from": min(day_after(end), act.on), **cells})
        by_meter = reading if isinstance(reading, Mapping) else {} if reading is None else {"": reading}
        readings = [
            {"contract": contract, "meter": meter, "date": end, "reading": value} for meter, value in by_meter.items()
        ]
        options = Options(act.on, self._today())
        return move_out(
            self._store,
            contract,
            tables.CONTRACTS.read_rows("move-out", changes, options),
            tables.READINGS.read_rows("move-out", readings, options),
            act,
            estimate=estimate,
            release=release,
            replace=replace,
        )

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

    @guarded
    def statement(self, contract: str, *, on: Day | None = None) -> Statement:
        """Return a contract's invoices and payments, and what is open."""
        return accounts.statement(self._store, name(contract, "contract"), self._day(on))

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

    @guarded
    def settings(self, changes: Mapping[str, int] | None = None) -> dict[str, int]:
        """Change some settings, and return all."""
        return change_settings(self._store, dict(changes or {}), self._act(None))
