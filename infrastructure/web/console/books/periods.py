"""The fields that ask for a report's month or days."""

from datetime import date

from pendulum import Date

from waermekonto.application.wording import german
from waermekonto.domain.kernel.days import Period
from waermekonto.infrastructure.web.console.actions import Subject
from waermekonto.infrastructure.web.console.fields import Field

_MONTHS_OFFERED = 132
"""The ten years for which books are kept, and the present one."""


def last_month(subject: Subject) -> Period:
    """Return the latest month that is over."""
    stop = subject.context.today().start_of("month")
    return Period(stop.subtract(months=1), stop)


def month_field(subject: Subject, day: date | None = None) -> Field:
    """Return the choice of a month. At first it is that of a day, by default the latest that is over."""
    present = subject.context.today().start_of("month")
    months = (present.subtract(months=count) for count in range(_MONTHS_OFFERED))
    choices = {f"{first:%Y-%m}": german.month(first) for first in months}
    return Field("month", "Monat", "choice", choices=choices, preset=f"{day or last_month(subject).start:%Y-%m}")


def day_fields(first: date, last: date) -> list[Field]:
    """Return the fields for a first and a last day."""
    return [
        Field("first_day", "Von", "day", required=True, preset=str(first)),
        Field("last_day", "Bis", "day", required=True, preset=str(last)),
    ]


def last_year_end(subject: Subject) -> Date:
    """Return the last day of the latest calendar year that is over."""
    return subject.context.today().start_of("year").subtract(days=1)
