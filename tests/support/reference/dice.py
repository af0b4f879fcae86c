"""Seeded choices, without floats."""

from decimal import Decimal
from random import Random

from support.reference.basics import DAY, first_of, month_of


class Dice(Random):
    def chance(self, percent):
        return self.randrange(100) < percent

    def number(self, low, high, places):
        return Decimal(self.randint(int(low * 10**places), int(high * 10**places))).scaleb(-places)

    def day(self, first, last):
        """Pick a day, often one at the edge of a month or quarter."""
        day = first + self.randint(0, (last - first).days) * DAY
        month, quarter = first_of(month_of(day)), first_of(month_of(day) // 3 * 3)
        return max(first, self.choice([day, day, month, month - DAY, quarter, quarter - DAY]))

    def some(self, percent, **choices):
        """Pick a value for each key, or leave the key out."""
        return {key: self.choice(values) for key, values in choices.items() if self.chance(percent)}
