"""VAT rates, in per cent."""

from datetime import date

from support.reference.basics import DAY

STATUTORY = {date(2020, 7, 1): 16, date(2021, 1, 1): 19, date(2022, 10, 1): 7, date(2024, 4, 1): 19}


def rate_on(vat_rows, day):
    rates = {date.min: 19} | STATUTORY | {row["from"]: row["rate"] for row in vat_rows}
    return rates[max(start for start in rates if start <= day)]


def billed_rates(vat_rows, version, period):
    """Map each day of a bill to its rate. A change that does not split reaches back to the last one that does."""
    choices = {row["from"]: row["vat_change"] for row in vat_rows if row["vat_change"]}
    rates, rate = {}, rate_on(vat_rows, period[-1])
    for day in reversed(period):
        rates[day] = rate
        changes = rate_on(vat_rows, day - DAY) != rate_on(vat_rows, day)
        if changes and choices.get(day, version.get("vat_change", "split")) == "split":
            rate = rate_on(vat_rows, day - DAY)
    return rates
