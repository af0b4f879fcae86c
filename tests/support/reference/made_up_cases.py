"""Made-up contracts, each with a tariff of its own, its facts and a period to bill."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from support.reference.basics import DAY, first_of, last_of, month_of
from support.reference.made_up_tariffs import make_tariff
from support.reference.vat import STATUTORY

CAPACITIES = [7, Decimal("12.5"), 15, Decimal("15.1"), 22, 30, 45, 60, Decimal("75.25")]
FLOWS = [Decimal("0.6"), Decimal("1.5"), 2, Decimal("2.5"), 6, 10, 25]


@dataclass(frozen=True)
class Case:
    name: str
    first_day: date
    last_day: date
    billed_on: date
    versions: list
    index_rows: list
    contract: dict
    changes: list
    readings: list
    late_readings: list
    payments: list
    further_meters: list = ()

    def known_on(self, day):
        """Return the case as it looks on a day. The late readings come in the day after the bill."""
        return replace(
            self,
            index_rows=[row for row in self.index_rows if row["published_on"] <= day],
            readings=self.readings + (self.late_readings if day > self.billed_on else []),
            payments=[row for row in self.payments if row["date"] <= day],
        )


def make_vat_rows(dice):
    """Choose how some of the statutory changes are billed, and perhaps add a change."""
    rates = {day: rate for day, rate in STATUTORY.items() if dice.chance(30)}
    rows = [{"from": day, "rate": rates[day], "vat_change": dice.choice(["split", "period_end"])} for day in rates]
    if dice.chance(40):
        day = dice.day(date(2024, 5, 1), date(2025, 12, 31))
        rows.append({"from": day, "rate": 21, "vat_change": dice.choice([None, "split", "period_end"])})
    return rows


def make_period(dice):
    year = dice.choice([2020, 2020, 2021, 2022, 2022, 2023, 2024, 2024, 2025])
    first = dice.day(date(year, 1, 1), date(year, 12, 31))
    quarter = month_of(first) // 3 * 3
    return dice.choice(
        [
            (date(year, 1, 1), date(year, 12, 31)),
            (first_of(quarter), last_of(quarter + dice.choice([2, 11]))),
            (first, dice.day(first, first + 500 * DAY)),
        ]
    )


def make_readings(dice, contract, first, last):
    """Return the start reading, the readings known in time, and those that come late."""
    start = contract["start"]
    dates = {dice.day(start, last) for _ in range(dice.choice([0, 1, 4]))}
    if first > start and dice.chance(70):
        dates.add(first - DAY)
    if dice.chance(98):
        dates.add(last if "end" in contract or dice.chance(70) else last + dice.randint(1, 20) * DAY)
    places, shift = dice.choice([0, 0, 0, 1]), -3 if contract["meter_unit"] == "MWh" else 0
    opening = value = dice.number(0, 90000, places)
    rows, before = [], start - DAY
    for day in sorted(dates):
        value += 0 if dice.chance(5) else dice.number(0, 150 * (day - before).days, places)
        rows.append(
            {"contract": contract["contract"], "meter": contract["meter"], "date": day, "reading": value.scaleb(shift)}
        )
        before = day
    # An interpolated end stays fixed, so a corrected bill equals a fresh one only if both ends were read.
    ends_read = last in dates and (first == start or first - DAY in dates)
    late = [row for row in rows if ends_read and first <= row["date"] < last and dice.chance(40)]
    return opening.scaleb(shift), [row for row in rows if row not in late], late


def make_changes(dice, contract, last):
    rows, terms = [], contract
    for day in sorted({dice.day(contract["start"], last) for _ in range(dice.choice([0, 0, 1, 3]))}):
        if day > contract["start"]:
            terms = terms | dice.some(60, capacity_kw=CAPACITIES, flow_m3h=FLOWS) | {"valid_from": day}
            rows.append(terms)
    return rows


def make_payments(dice, name, first, billed_on):
    rows = []
    for number in range(dice.choice([0, 3, 8])):
        day = dice.day(first - 60 * DAY, billed_on)
        row = {"contract": name, "id": f"{name}-{number}", "date": day, "amount": dice.number(1, 400, 2)}
        row["kind"] = "advance" if dice.chance(90) else "bill"
        if row["kind"] == "advance":
            row |= dice.some(25, for_date=[dice.day(day - 60 * DAY, day + 60 * DAY)], vat_rate=[7, 16, 19])
        rows.append(row)
    return rows


def make_case(dice, name):
    first_day, last_day = make_period(dice)
    start = dice.choice([first_day, dice.day(first_day - 300 * DAY, first_day), dice.day(first_day, last_day)])
    first = max(first_day, start)
    contract = {"contract": name, "tariff": name, "start": start, "meter": f"Z-{name}"}
    contract |= dice.some(100, capacity_kw=CAPACITIES, flow_m3h=FLOWS, meter_unit=["kWh", "kWh", "MWh"])
    contract |= dice.some(25, end=[last_day, dice.day(first, last_day)], supply_start=[start - 200 * DAY])
    last = contract.get("end", last_day)
    billed_on = last_day + dice.choice([20, 25, 60, 200]) * DAY
    contract["start_reading"], readings, late_readings = make_readings(dice, contract, first, last)
    versions, index_rows = make_tariff(dice, name, first, last, contract.get("supply_start", start))
    changes, payments = make_changes(dice, contract, last), make_payments(dice, name, first, billed_on)
    return Case(
        name, first_day, last_day, billed_on, versions, index_rows, contract, changes, readings, late_readings, payments
    )
