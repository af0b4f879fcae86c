"""What a meter file holds, and the rules that both formats share."""

import re
from collections import Counter
from datetime import date, datetime, time
from decimal import Decimal
from fractions import Fraction

from attrs import Factory, define, frozen

from waermekonto.application import spellings
from waermekonto.application.spellings import Cell
from waermekonto.domain.kernel.amounts import trimmed
from waermekonto.domain.kernel.days import BERLIN, YEARS
from waermekonto.domain.kernel.errors import Fault, Place
from waermekonto.domain.kernel.messages import Message, worded

KWH_PER = {
    "kwh": Fraction(1),
    "mwh": Fraction(1000),
    "wh": Fraction(1, 1000),
    "gj": Fraction(2500, 9),
    "mj": Fraction(5, 18),
    "kj": Fraction(1, 3600),
    "j": Fraction(1, 3_600_000),
}
NOT_HEAT = Message("meter_logs.not-heat")
IN_ERROR = Message("meter_logs.marked-faulty")
NO_ENERGY = Message("meter_logs.no-energy")
NO_DUE_DATE = Message("meter_logs.no-due-date")
NO_TELEGRAM = Message("meter_logs.no-telegram")
MOST_FAULTS = 100
_PLACES = 6
_ID_DIGITS = 8
_MOMENT = re.compile(
    r"(?P<day>[0-9-/]{8,10}|[0-9]{1,2}\.[0-9]{1,2}\.[0-9]{2,4})(?:T|,? )"
    r"(?P<hour>[0-9]{1,2}):(?P<minute>[0-9]{2})(?:[:.](?P<second>[0-9]{2})(?P<part>\.[0-9]+)?)?"
    r" ?(?P<zone>Z|UTC|[+-][0-9]{2}:?[0-9]{2})?"
)


@frozen(kw_only=True)
class Sample:
    """One value of a meter's energy register."""

    place: Place
    meter: str
    moment: datetime | date
    """A time with its zone, or the due date that the meter states for a stored value."""
    kwh: Decimal


@frozen
class MeterFile:
    """What was read of a meter file."""

    samples: tuple[Sample, ...] = ()
    faults: tuple[Fault, ...] = ()
    warnings: tuple[str, ...] = ()


@define
class SampleCollector:
    """What has been read of a file so far."""

    name: str
    samples: list[Sample] = Factory(list)
    faults: list[Fault] = Factory(list)
    warnings: list[str] = Factory(list)
    _passed: Counter[Message] = Factory(Counter)
    _first_line: dict[Message, int | None] = Factory(dict)

    def pass_over(self, place: Place, reason: Message) -> None:
        """Count a row that gives no reading. One warning sums them up."""
        self._passed[reason] += 1
        self._first_line.setdefault(reason, place.line)

    def add(self, place: Place, meter: str, moment: datetime | date, energy: Decimal, unit: str) -> None:
        """Add a register's value. A negative one is a meter's way to report an error."""
        if energy < 0:
            self.pass_over(place, IN_ERROR)
        else:
            self.samples.append(Sample(place=place, meter=meter, moment=moment, kwh=_kwh(energy, unit)))

    def add_due(self, place: Place, meter: str, due: Cell, sent: datetime, energy: Decimal, unit: str) -> None:
        """Add a due date's value. Until its first due date, a meter sends an impossible date or a future one."""
        day = _due_day(due)
        if day is None or day > sent.astimezone(BERLIN).date() or day == date(2000, 1, 1):
            self.pass_over(place, NO_DUE_DATE)
        else:
            self.add(place, meter, day, energy, unit)

    def result(self) -> MeterFile:
        """Return all that was collected."""
        warnings = list(self.warnings)
        if self._passed:
            counts = [
                Message("meter_logs.count", count=count, reason=reason, line=self._first_line[reason])
                for reason, count in self._passed.items()
            ]
            warnings.append(worded(Place(self.name).about(Message("meter_logs.passed-over", counts=counts))))
        elif not self.samples and not self.faults:
            warnings.append(worded(Place(self.name).about(Message("meter_logs.no-rows"))))
        return MeterFile(tuple(self.samples), tuple(self.faults), tuple(warnings))


def is_heat(medium: str) -> bool:
    """Tell whether a medium may be heat. A converter does not say what stands behind it."""
    word = medium.casefold()
    return not word or "converter" in word or ("heat" in word and "alloc" not in word)


def meter_number(cell: Cell) -> str:
    """Read a meter's number. An M-Bus number has eight digits; a shorter one has lost its zeros in a spreadsheet."""
    number = spellings.text(trimmed(spellings.number(cell, None)) if isinstance(cell, Decimal) else cell)
    if not re.fullmatch("[0-9A-Za-z]{1,20}", number):
        raise ValueError(Message("meter_logs.not-a-meter-number", text=number[:50]))
    return number.zfill(_ID_DIGITS) if number.isdigit() else number


def moment_of(cell: Cell) -> datetime:
    """Read a day with its time. The result has a zone only if the cell has."""
    try:
        moment = cell if isinstance(cell, date) else _parsed(str(cell))
        if moment.year not in YEARS:
            raise ValueError
    except ValueError:
        raise ValueError(Message("meter_logs.not-a-time", text=str(cell)[:50])) from None
    # A workbook hands over midnight as a date.
    return moment if isinstance(moment, datetime) else datetime.combine(moment, time())


def _parsed(written: str) -> datetime:
    match = _MOMENT.fullmatch(written)
    if not match:
        raise ValueError
    clock = f"{match['hour']:0>2}:{match['minute']}:{match['second'] or '00'}{match['part'] or ''}"
    return datetime.fromisoformat(f"{spellings.day(match['day'])}T{clock}{(match['zone'] or '').replace('UTC', 'Z')}")


def _due_day(cell: Cell) -> date | None:
    try:
        day = spellings.day(cell)
    except ValueError:
        return None
    return date(day.year, day.month, day.day)


def _kwh(energy: Decimal, unit: str) -> Decimal:
    """Convert to kWh. Joules do not convert exactly; like wmbusmeters, keep six decimals."""
    if unit == "kwh":
        return energy
    return trimmed(Decimal(f"{round(Fraction(energy) * KWH_PER[unit] * 10**_PLACES)}E-{_PLACES}"))
