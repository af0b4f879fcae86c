"""Made-up index series: published late, flagged, revised, rebased, and now and then broken."""

from support.reference.basics import DAY, days, first_of, last_of, month_name

KINDS = ["monthly", "monthly", "monthly", "quarterly", "yearly", "daily", "in force", "expiring"]


def periods(dice, kind, months):
    """List (period, the day around which it is published)."""
    if kind == "monthly":
        return [(month_name(month), last_of(month)) for month in months]
    if kind == "quarterly":
        return [(f"{month // 12}-Q{month % 12 // 3 + 1}", last_of(month + 2)) for month in months if month % 3 == 0]
    if kind == "yearly":
        return [(str(month // 12), last_of(month + 5)) for month in months if month % 12 == 0]
    if kind == "daily":
        weekdays = [[day for day in days(first_of(month), last_of(month)) if day.weekday() < 5] for month in months]
        quoted = [{dice.choice(month), dice.choice(month[-2:])} for month in weekdays]
        return [(str(day), day) for month in quoted for day in sorted(month)]
    first, last = first_of(months[0]), last_of(months[-1])
    starts = sorted({first, *(dice.day(first, last) for _ in range(6))})
    if kind == "in force":
        return [(f"{start}..", start) for start in starts]
    starts = sorted({start.replace(day=1) for start in starts})
    return [(f"{start}..{then - DAY}", start) for start, then in zip(starts, [*starts[1:], last + DAY], strict=True)]


def publications(dice, series, base_year, dated_periods):
    rows, delay = [], dice.choice([0, 0, 15, 45, 100]) * DAY
    flagged, revised, places = dice.choice([0, 0, 30]), dice.choice([0, 10, 40]), dice.choice([0, 1, 1, 2, 3])
    for period, day in dated_periods:
        statuses = ["provisional"] * dice.choice([1, 1, 2]) * dice.chance(flagged) + ["final"]
        published_on, value = day + delay, dice.number(80, 160, places)
        for status in statuses + ["final"] * dice.chance(revised):
            row = {"series": series, "base_year": base_year, "period": period}
            rows.append(row | {"value": value, "status": status, "published_on": published_on})
            published_on += dice.randint(1, 250) * DAY
            value += dice.choice([-2, -1, 1, 3] if status == "final" else [-1, 0, 1])
    return rows


def series_rows(dice, kind, series, base_year, months):
    dated_periods = periods(dice, kind, months)
    if dice.chance(4):
        dated_periods = dated_periods[: dice.randrange(len(dated_periods))]
    elif dice.chance(4):
        dated_periods.remove(dice.choice(dated_periods))
    return publications(dice, series, base_year, dated_periods)


def stated_means(dice, series, base_year, months, window):
    first, last = window
    quarters = [month for month in months if month % 3 == 0 and dice.chance(60)]
    means = [(f"{month_name(month + first)}..{month_name(month + last)}", last_of(month + last)) for month in quarters]
    return publications(dice, series, base_year, means)
