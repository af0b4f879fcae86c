"""The geometry of the charts. A template draws it as SVG."""

from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal

from attrs import frozen

from waermekonto.application.queries.metering import ReadingWithUse
from waermekonto.application.queries.tariffs import PriceSeries, SeriesValue
from waermekonto.application.wording import german
from waermekonto.domain.indices.periods import PeriodKind
from waermekonto.domain.kernel.days import day_after

LEFT, RIGHT, TOP, BOTTOM = 56, 700, 12, 176
_MOST_TICKS = 7
_MOST_LABELS = 12
_WIDEST_BAR = 110


@frozen
class Bar:
    """The heat used between two readings, or an amount."""

    x: int
    y: int
    width: int
    height: int
    title: str
    label: str


@frozen
class Dot:
    """One value on a curve. A provisional one is hollow."""

    x: int
    y: int
    title: str
    hollow: bool = False


@frozen
class Curve:
    """A line through values, as an SVG path."""

    path: str
    dots: Sequence[Dot]
    label: str = ""


@frozen
class Chart:
    """A chart's bars or curves, with the marks of its two axes."""

    levels: Sequence[tuple[int, str]]
    days: Sequence[tuple[int, str]]
    bars: Sequence[Bar] = ()
    curves: Sequence[Curve] = ()


def consumption(readings: Sequence[ReadingWithUse]) -> Chart | None:
    """Return the chart of heat used. Readings come at uneven distances, so a bar is as high as a day's heat."""
    spans = [
        (day_after(s.since), s.day, s.used, s.used / (s.day.toordinal() - s.since.toordinal()))
        for s in readings
        if s.since and s.used is not None and s.meter.medium == "heat"
    ]
    if not spans:
        return None
    x, days = _time_axis(min(span[0] for span in spans), day_after(max(span[1] for span in spans)))
    y, levels = _value_axis([Decimal(0), *(span[3] for span in spans)])
    bars = [
        Bar(
            x(first),
            y(daily),
            max(x(day_after(last)) - x(first) - 1, 1),
            BOTTOM - y(daily),
            f"{german.days(first, last)}: {german.number(used)} kWh",
            f"{german.number(used)} kWh",
        )
        for first, last, used, daily in spans
    ]
    return Chart(levels, days, bars=bars)


def amounts(labelled: Sequence[tuple[str, Decimal]]) -> Chart:
    """Return the chart of some amounts side by side. A negative one hangs below the line of zero."""
    y, levels = _value_axis([Decimal(0), *(amount for _, amount in labelled)])
    slot = Decimal(RIGHT - LEFT) / len(labelled)
    width = max(min(int(slot * 3 / 4), _WIDEST_BAR), 1)
    centres = [LEFT + int(slot * place + slot / 2) for place in range(len(labelled))]
    zero = y(Decimal(0))
    bars = [
        Bar(
            x - width // 2,
            min(y(amount), zero),
            width,
            abs(y(amount) - zero),
            f"{label}: {german.euros(amount)}",
            german.euros(amount),
        )
        for x, (label, amount) in zip(centres, labelled, strict=True)
    ]
    marks = [(x, label) for x, (label, _) in zip(centres, labelled, strict=True)]
    return Chart(levels, marks[:: -(-len(marks) // _MOST_LABELS)], bars=bars)


def prices(price: PriceSeries) -> Chart | None:
    """Return the chart of a price's steps, if it has more than one."""
    if len(price.steps) < 2:
        return None
    x, days = _time_axis(price.steps[0][0].start, price.steps[-1][0].stop)
    y, levels = _value_axis([change.after for _, change in price.steps])
    path = ""
    dots = []
    previous_stop = None
    for period, change in price.steps:
        level = y(change.after)
        path += f"V{level}" if previous_stop == period.start else f"M{x(period.start)} {level}"
        path += f"H{x(period.stop)}"
        previous_stop = period.stop
        title = f"ab {german.day(period.start)}: {german.number(change.after)} {german.unit(price.unit)}"
        dots.append(Dot(x(period.start), level, title, change.provisional))
    return Chart(levels, days, curves=[Curve(path, dots)])


def series(values: Sequence[SeriesValue]) -> Chart | None:
    """Return the chart of a series. Each base year has a curve of its own, since their values cannot be compared."""
    shown = [value.counts for value in values if not value.withdrawn]
    # A stated mean is no point in time.
    shown = [value for value in shown if value.covers.kind is not PeriodKind.STATED_MEAN]
    if len({value.covers.first for value in shown}) < 2:
        return None
    x, days = _time_axis(shown[0].covers.first, shown[-1].covers.first)
    y, levels = _value_axis([value.value for value in shown])
    curves = []
    for year in dict.fromkeys(value.base_year for value in shown):
        dots = [
            Dot(x(v.covers.first), y(v.value), f"{german.period(v.period)}: {german.number(v.value)}", v.provisional)
            for v in shown
            if v.base_year == year
        ]
        path = "M" + "L".join(f"{dot.x} {dot.y}" for dot in dots)
        curves.append(Curve(path, dots if len(dots) <= 80 else (), f"{year} = 100" if year else ""))
    return Chart(levels, days, curves=curves)


def _time_axis(first: date, stop: date) -> tuple[Callable[[date], int], list[tuple[int, str]]]:
    length = max(stop.toordinal() - first.toordinal(), 1)

    def x(day: date) -> int:
        return LEFT + (RIGHT - LEFT) * (day.toordinal() - first.toordinal()) // length

    months = range(first.year * 12 + first.month - (first.day == 1), stop.year * 12 + stop.month)
    every = next(step for step in (1, 3, 6, 12, 24, 60, 120, 600) if len(months) <= step * _MOST_TICKS)
    marks = [date(month // 12, month % 12 + 1, 1) for month in months if month % every == 0]
    return x, [(x(day), str(day.year) if every >= 12 else f"{day:%m/%Y}") for day in marks]


def _value_axis(values: Sequence[Decimal]) -> tuple[Callable[[Decimal], int], list[tuple[int, str]]]:
    low = min(values)
    high = max(values)
    span = high - low or abs(high) or Decimal(1)
    steps = (Decimal(factor).scaleb(span.adjusted() + shift) for shift in (-1, 0) for factor in (1, 2, 5))
    step = next(step for step in steps if 5 * step >= span)
    first = int((low / step).to_integral_value("ROUND_FLOOR"))
    last = max(int((high / step).to_integral_value("ROUND_CEILING")), first + 1)

    def y(value: Decimal) -> int:
        return BOTTOM - round((BOTTOM - TOP) * (value / step - first) / (last - first))

    return y, [(y(step * count), german.number(step * count)) for count in range(first, last + 1)]
