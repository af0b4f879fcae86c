"""The API for answering disputes and putting things right."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from pathlib import Path

from waermekonto.application import arguments
from waermekonto.application.arguments import Day, FileName, name, optional_name
from waermekonto.application.audit import verify
from waermekonto.application.disputes import compare, explain, history, replay, simulate
from waermekonto.application.results import (
    Comparison,
    Explanation,
    HistoryEntry,
    Replay,
    Simulation,
    Verification,
)
from waermekonto.application.use_case import guarded
from waermekonto.domain.kernel.errors import InputError, UsageError
from waermekonto.domain.settlement.scenario import Scenario
from waermekonto.infrastructure.facade.session import Session
from waermekonto.infrastructure.persistence.dispute_file import dispute_file
from waermekonto.infrastructure.readers.tariffs import read_tariffs


class Disputes(Session):
    @guarded
    def explain(self, number: str, *, on: Day | None = None) -> Explanation:
        """Return each line of an invoice as a tree, down to its sources."""
        return explain.explain(self._store, name(number, "number"), self._day(on))

    @guarded
    def compare(self, first: str, second: str, *, on: Day | None = None) -> Comparison:
        """Split the difference between two invoices into consumption, each price and VAT."""
        return compare.compare(self._store, name(first, "number"), name(second, "number"), self._day(on))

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
