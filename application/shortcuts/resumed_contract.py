"""A contract that was loaded without its early readings, payments and invoices."""

from collections.abc import Iterable

from pendulum import Date

from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.facts import F, FactLog


class RecentFactLog(FactLog[F]):
    """A log whose first facts were not loaded. The others keep their serials."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._not_loaded = 0

    def __len__(self) -> int:
        return self._not_loaded + len(self._facts)

    def __getitem__(self, serial: int) -> F:
        if serial <= self._not_loaded:
            raise IndexError(f"fact {serial} of {self.name} is not loaded")
        return self._facts[serial - self._not_loaded - 1]

    def extend(self, facts: Iterable[F]) -> None:
        """Add recorded facts. The serial of the very first says how many were not loaded."""
        if not self._facts:
            facts = list(facts)
            self._not_loaded = facts[0].serial - 1 if facts else 0
        super().extend(facts)

    def retire(self, serials: Iterable[int], day: Date) -> None:
        """Retire those of the facts that are loaded."""
        if self._facts:
            super().retire((serial for serial in serials if serial > self._not_loaded), day)


class ResumedContract(Contract):
    """A contract that knows of its early bills only which days they cover. It serves to settle the days after."""

    def __init__(self) -> None:
        super().__init__()
        self.readings = RecentFactLog(self.readings.name)
        self.payments = RecentFactLog(self.payments.name)
        self.debits = RecentFactLog(self.debits.name)
        self._billed_early: Period

    @classmethod
    def after(cls, name: str, billed: Period, version: int) -> "ResumedContract":
        """Return a contract at a version with these days billed, to which the loaded events are yet to be applied."""
        contract = cls.replayed(name)
        contract._billed_early = billed
        contract.version = version
        return contract

    @property
    def billed_periods(self) -> list[Period]:
        """The days that a standing bill covers, whether it is loaded or not."""
        return [self._billed_early, *super().billed_periods]

    @property
    def first_billed_day(self) -> Date:
        """The earliest day that a bill has covered, whether it is loaded or not."""
        early = self._billed_early.start
        return min(early, super().first_billed_day or early)
