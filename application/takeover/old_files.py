"""Reading the files of a parallel run, and sorting their rows by contract."""

from typing import Any

from attrs import Factory, define, evolve

from waermekonto.application.context import Context
from waermekonto.application.imports.headers import fault_with_headers
from waermekonto.application.imports.importing import grouped
from waermekonto.application.imports.reading_files import offer_in
from waermekonto.application.ports.readers import Options, Source
from waermekonto.application.shortcuts.payment_rows import PaymentRow, with_payments
from waermekonto.application.storage.lookups import By
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.errors import Fault, InputError, Place, fault_at
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.supply.meters import meter_key
from waermekonto.domain.supply.payments import Payment
from waermekonto.domain.takeover.old_year import OldReading
from waermekonto.domain.takeover.verdicts import OldBill


@define
class Case:
    """What the files say of one contract."""

    contract: str
    bills: list[OldBill] = Factory(list)
    readings: list[OldReading] = Factory(list)
    advances: list[Payment] | None = None
    """None if no file gives them."""


@define
class OldFiles:
    """The old system's files, none of which is recorded."""

    context: Context
    options: Options
    warnings: list[str] = Factory(list)
    _faults: list[Fault] = Factory(list)
    _cases: dict[str, Case] = Factory(dict)

    def cases(
        self, bills: Source, *, lines: Source | None, readings: Source | None, payments: Source | None
    ) -> list[Case]:
        """Return a case for each contract of the store or of the bills. Raises InputError with every fault."""
        self._cases = {name: Case(name) for name in self.context.store.names(Contract)}
        self._add_bills(bills)
        if lines:
            self._add_lines(lines)
        if readings:
            self._add_readings(readings)
        if payments:
            self._add_advances(payments)
        if self._faults:
            raise InputError(self._faults)
        return list(self._cases.values())

    def _rows(self, kind: str, file: Source) -> list[Any]:
        offer = offer_in(self.context, kind, [file], self.options)
        parsed = offer.parsed
        self._faults += (fault_with_headers(fault, parsed) for fault in parsed.faults)
        self.warnings += parsed.warnings
        return offer.rows.all()

    def _add_bills(self, file: Source) -> None:
        for row in self._rows("old-bills", file):
            case = self._cases.setdefault(row.contract, Case(row.contract))
            if any(bill.period.overlap(row.value.period) for bill in case.bills):
                self._faults.append(fault_at(row.place, Message("takeover.bill-twice", contract=row.contract)))
            case.bills.append(row.value)

    def _add_lines(self, file: Source) -> None:
        has_all_bills = not self._faults
        for row in self._rows("old-lines", file):
            bills = self._cases[row.contract].bills if row.contract in self._cases else []
            position = next((at for at, bill in enumerate(bills) if row.value.period.start in bill.period), None)
            if position is not None:
                bills[position] = evolve(bills[position], lines=(*bills[position].lines, row.value))
            elif has_all_bills:
                self._faults.append(fault_at(row.place, Message("takeover.line-without-bill", contract=row.contract)))

    def _add_readings(self, file: Source) -> None:
        rows = self._rows("readings", file)
        holders = self.context.store.find(By.METER, (meter_key(row.meter) for row in rows if not row.contract))
        for row in rows:
            for name in [row.contract] if row.contract else holders[meter_key(row.meter)]:
                if name in self._cases:
                    self._cases[name].readings.append(OldReading(row.meter, row.day, row.value, row.unit))

    def _add_advances(self, file: Source) -> None:
        rows = self._rows("payments", file)
        if not all(isinstance(row, PaymentRow) for row in rows):
            self._faults.append(fault_at(Place("payments"), Message("takeover.bank-file")))
            return
        advances = grouped((row.contract, payment) for row, payment in with_payments(rows) if row.kind == "advance")
        for name, case in self._cases.items():
            case.advances = advances.get(name, [])
