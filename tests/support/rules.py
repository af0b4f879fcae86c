"""A made-up second version of the rules, as a later release might bring one."""

from pendulum import Date

from waermekonto.domain.kernel.amounts import truncated
from waermekonto.domain.settlement.rules import VERSIONS, Rules


class DroppedFractions(Rules):
    """A line drops the fractions of a cent."""

    version = 2
    released_on = Date(2026, 6, 1)

    def line_net(self, exact):
        return truncated(exact, 2)


def install(monkeypatch, rules=DroppedFractions):
    monkeypatch.setitem(VERSIONS, rules.version, rules())
