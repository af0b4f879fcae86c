"""The API for contracts."""

from collections.abc import Mapping
from functools import partial

from waermekonto.application import arguments
from waermekonto.application.arguments import Day, Number, name, optional_name
from waermekonto.application.contracts import withdraw
from waermekonto.application.contracts.moves import move_out
from waermekonto.application.results import (
    RunResult,
    Withdrawal,
)
from waermekonto.application.use_case import guarded
from waermekonto.domain.kernel.days import day_after
from waermekonto.infrastructure.facade.session import Session
from waermekonto.infrastructure.readers import rows as tables
from waermekonto.infrastructure.readers.options import Options


class Contracts(Session):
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
        stamp, contract, end = self._invoice_act(on), name(contract, "contract"), arguments.day(last_day, "last day")
        changes: list[dict[str, object]] = [{"contract": contract, "end": end}]
        if address:
            cells = {arguments.one_of(key, ("street", "postcode", "city"), "address"): v for key, v in address.items()}
            changes.append({"contract": contract, "valid_from": min(day_after(end), stamp.on), **cells})
        by_meter = reading if isinstance(reading, Mapping) else {} if reading is None else {"": reading}
        readings = [
            {"contract": contract, "meter": meter, "date": end, "reading": value} for meter, value in by_meter.items()
        ]
        options = Options(stamp.on, self._today())
        return move_out(
            self._store,
            contract,
            tables.CONTRACTS.read_rows("move-out", changes, options),
            tables.READINGS.read_rows("move-out", readings, options),
            stamp,
            estimate=estimate,
            release=release,
            replace=replace,
        )

    @guarded
    def withdraw_reading(
        self, contract: str, day: Day, *, reason: str, meter: str | None = None, on: Day | None = None
    ) -> Withdrawal:
        return self._withdraw(
            partial(
                withdraw.reading,
                name=name(contract, "contract"),
                day=self._day(day),
                meter=optional_name(meter, "meter"),
            ),
            reason,
            on,
        )

    @guarded
    def withdraw_payment(self, contract: str, id_or_day: Day, *, reason: str, on: Day | None = None) -> Withdrawal:
        find = partial(withdraw.payment, name=name(contract, "contract"), id_or_day=name(str(id_or_day), "payment"))
        return self._withdraw(find, reason, on)

    @guarded
    def withdraw_meter(self, contract: str, meter: str, *, reason: str, on: Day | None = None) -> Withdrawal:
        """Undo an installation or an exchange that never took place."""
        return self._withdraw(
            partial(withdraw.meter, name=name(contract, "contract"), number=name(meter, "meter")), reason, on
        )

    @guarded
    def withdraw_charge(self, contract: str, which: Day, *, reason: str, on: Day | None = None) -> Withdrawal:
        """`which` is the charge's id, day or text."""
        return self._withdraw(
            partial(withdraw.charge, name=name(contract, "contract"), id_or_day=name(str(which), "charge")), reason, on
        )

    @guarded
    def withdraw_transaction(self, transaction: str, *, reason: str, on: Day | None = None) -> Withdrawal:
        """Take a bank transaction that belongs to no contract off the list of those waiting."""
        return self._withdraw(partial(withdraw.transaction, key=name(transaction, "transaction")), reason, on)

    @guarded
    def withdraw_clause(self, tariff: str, valid_from: Day, *, reason: str, on: Day | None = None) -> Withdrawal:
        return self._withdraw(
            partial(withdraw.clause, name=name(tariff, "tariff"), day=self._day(valid_from)), reason, on
        )

    @guarded
    def withdraw_vat_change(self, valid_from: Day, *, reason: str, on: Day | None = None) -> Withdrawal:
        return self._withdraw(partial(withdraw.vat_change, day=self._day(valid_from)), reason, on)

    @guarded
    def withdraw_index_value(
        self,
        series: str,
        period: str,
        *,
        reason: str,
        base_year: int | None = None,
        published_on: Day | None = None,
        on: Day | None = None,
    ) -> Withdrawal:
        """Withdraw a value's latest publication, or that of a given day. An earlier one then counts again."""
        find = partial(
            withdraw.index_value,
            name=name(series, "series"),
            period=period,
            base_year=base_year,
            published_on=None if published_on is None else self._day(published_on),
        )
        return self._withdraw(find, reason, on)

    def _withdraw(self, find: withdraw.Find, reason: str, on: Day | None) -> Withdrawal:
        return withdraw.withdraw(self._store, find, self._act(on, name(reason, "reason")))
