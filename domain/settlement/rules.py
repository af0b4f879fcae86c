"""The rules of calculation, by version.

A bill records the version that made it, and is recomputed with that version for ever. So a released version never
changes. If the same facts are to give another bill:

1. Move the step that is to change into a method of `Rules`, as it is, unless it has one.
2. Derive a class from the newest version, with the next number and the day of its release, and override that method.
3. Add it to `VERSIONS`.

A new tariff key needs no new version, because no old bill's tariff has it. Neither does a reworded label.
"""

from decimal import Decimal
from fractions import Fraction

from pendulum import Date

from waermekonto.domain.kernel.amounts import cents, product
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.facts import ALWAYS
from waermekonto.domain.kernel.messages import Message

_PERCENT = Fraction(1, 100)


class UnknownRulesError(RefusedError):
    """A bill names a version of the rules that this release does not have."""


class Rules:
    """Version 1 of the rules, and the base of every later one. Half a cent is rounded away from zero."""

    version: int = 1
    released_on: Date = ALWAYS
    """The day since which a correction says that this version is known."""

    def line_net(self, exact: Fraction) -> Decimal:
        """Return what a line charges for its exact amount."""
        return cents(exact)

    def vat_on(self, net: Decimal, rate: Decimal) -> Decimal:
        """Return the VAT on the sum of one rate's lines."""
        return cents(product(net, rate, _PERCENT))

    def vat_within(self, gross: Decimal, rate: Decimal) -> Decimal:
        """Return the VAT that an advance contains."""
        return cents(Fraction(gross) * Fraction(rate) / (100 + Fraction(rate)))


VERSIONS: dict[int, Rules] = {rules.version: rules for rules in [Rules()]}
"""Every version that was ever released, by its number."""


def newest_version() -> int:
    """Return the version with which bills and corrections are made."""
    return max(VERSIONS)


def rules_of(version: int) -> Rules:
    """Return the rules of a version. Raises UnknownRulesError if this release does not have them."""
    if version not in VERSIONS:
        raise UnknownRulesError(Message("settlement.rules-unknown", version=version, newest=newest_version()))
    return VERSIONS[version]
