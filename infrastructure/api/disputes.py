"""The API for answering disputes and putting things right."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import partial
from pathlib import Path

from waermekonto.application.disputes import check, explain, history, replay, simulate, verify, why, withdraw
from waermekonto.application.disputes.results import (
    Comparison,
    Explanation,
    HistoryEntry,
    PriceChanges,
    Replay,
    Simulation,
    TariffCheck,
    Verification,
    Withdrawal,
)
from waermekonto.application.results import Invoice
from waermekonto.application.runs.running import cancel
from waermekonto.domain.billing.scenario import Scenario
from waermekonto.domain.errors import InputError, UsageError
from waermekonto.infrastructure import arguments
from waermekonto.infrastructure.api.session import Session
from waermekonto.infrastructure.arguments import Day, FileName, guarded, name, optional_name
from waermekonto.infrastructure.dispute_file import dispute_file
from waermekonto.infrastructure.readers import rows as tables
from waermekonto.infrastructure.readers.options import Options
from waermekonto.infrastructure.readers.tariffs import read_tariffs


class Disputes(Session):
    @guarded
    def explain(self, number: str, *, on: Day | None = None) -> Explanation:
        """Return each line of an invoice as a tree, down to its sources."""
        return explain.explain(self._store, name(number, "number"), self._day(on))

    @guarded
    def price_changes(
        self, tariff: str, *, day: Day, contract: str | None = None, on: Day | None = None
    ) -> PriceChanges:
        """Split the last change of each price that is valid on a day into the shares of its indices."""
        tariff, contract = name(tariff, "tariff"), optional_name(contract, "contract")
        return why.price_changes(self._store, tariff, arguments.day(day, "day"), contract, self._day(on))

    @guarded
    def compare(self, first: str, second: str, *, on: Day | None = None) -> Comparison:
        """Split the difference between two invoices into consumption, each price and VAT."""
        return why.compare(self._store, name(first, "number"), name(second, "number"), self._day(on))

    @guarded
    def history(self, contract: str, *, on: Day | None = None) -> list[HistoryEntry]:
        return history.history(self._store, name(contract, "contract"), self._day(on))

    @guarded
    def replay(self, number: str, *, on: Day | None = None) -> Replay:
        """Settle an invoice again with what was known on a day; by default, on its own."""
        return replay.replay(self._store, name(number, "number"), None if on is None else self._day(on))

    @guarded
    def simulate(
        self,
        contract: str | None = None,
        *,
        tariff: str | None = None,
        clauses: Sequence[FileName] = (),
        index_values: Mapping[str, Decimal | str] | None = None,
        readings: Mapping[Day, Decimal | str] | None = None,
        freeze: Mapping[str, Day] | None = None,
        first_day: Day | None = None,
        last_day: Day | None = None,
        on: Day | None = None,
    ) -> Simulation:
        """Settle one contract's bills, or a whole tariff's, under other facts, and record nothing.

        The keys of `index_values` are `SERIES:PERIOD` or `SERIES:PERIOD@BASE_YEAR`; those of `freeze`
        are price ids, or `*` for all.
        """
        if (contract is None) == (tariff is None):
            raise UsageError("Name either a contract or a tariff (--tariff).")
        if readings and contract is None:
            raise UsageError("A reading belongs to one contract. Name it.")
        if not (clauses or index_values or readings or freeze):
            raise UsageError("Name what to suppose: --clause, --index, --reading or --freeze.")
        day = self._day(on)
        parsed = read_tariffs([Path(file) for file in clauses], day)
        if parsed.faults:
            raise InputError(parsed.faults)
        scenario = Scenario(
            clauses=parsed.rows,
            values=[arguments.supposed_value(key, value) for key, value in (index_values or {}).items()],
            readings={arguments.day(d, "reading"): arguments.number(v, "reading") for d, v in (readings or {}).items()},
            frozen_on={price: arguments.day(since, "freeze") for price, since in (freeze or {}).items()},
        )
        within = None if first_day is None and last_day is None else arguments.days(first_day, last_day)
        contract, tariff = optional_name(contract, "contract"), optional_name(tariff, "tariff")
        return simulate.simulate(self._store, contract, tariff, scenario, within, day)

    @guarded
    def cancel(self, number: str, *, reason: str, on: Day | None = None) -> Invoice:
        """Cancel a bill with its corrections. Its days and advances can then be billed again."""
        return cancel(self._store, name(number, "number"), self._invoice_act(on, name(reason, "reason")))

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

    @guarded
    def export(self, contract: str) -> bytes:
        """Return a contract's dispute file, which `verify_dispute_file` checks."""
        return dispute_file(self._store, name(contract, "contract"))

    @guarded
    def verify(self, *, seal: str | None = None) -> Verification:
        """Check the hash chain and the invoice numbers, and recompute every invoice."""
        return verify.verify(self._store, arguments.seal(seal))

    @guarded
    def seal(self) -> str:
        """Return a digest of all events so far, to be kept outside the store."""
        return verify.seal(self._store)

    @guarded
    def check(
        self, tariff: str, *, printed: FileName | None = None, contract: str | None = None, on: Day | None = None
    ) -> TariffCheck:
        """Compare a table of printed prices with the clause, and list doubts about the tariff."""
        day = self._day(on)
        rows = tables.PRINTED.read_files([Path(printed)] if printed else [], Options(day, self._today()))
        return check.check_tariff(self._store, name(tariff, "tariff"), rows, optional_name(contract, "contract"), day)

    def _withdraw(self, find: withdraw.Find, reason: str, on: Day | None) -> Withdrawal:
        return withdraw.withdraw(self._store, find, self._act(on, name(reason, "reason")))
