"""Short ways to make the facts that `settle` takes, with no store and no reader. All figures are made up."""

from decimal import Decimal

import pytest
from attrs import evolve
from pendulum import Date

from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.errors import Place, RefusedError
from waermekonto.domain.kernel.facts import ALWAYS
from waermekonto.domain.settlement.settle import settle
from waermekonto.domain.supply.facts import ContractFacts
from waermekonto.domain.supply.meters import Meter, Reading
from waermekonto.domain.supply.payments import Payment
from waermekonto.domain.supply.terms import Charge, Condition, Supply, Terms
from waermekonto.domain.tariffs.clause import Clause, PriceRule, Tier
from waermekonto.domain.tariffs.prices import PriceBook
from waermekonto.domain.tariffs.shared import SharedFacts
from waermekonto.domain.vat import STATUTORY_CHANGES, VatChange

KNOWN = {"known_on": ALWAYS, "source": Place("sample")}
QUARTERS = ((1, 1), (4, 1), (7, 1), (10, 1))


def day(text):
    return Date(*map(int, text.split("-")))


def period(first, last):
    return Period.inclusive(day(first), day(last))


def numbered(facts):
    """Give facts their serials, and each a line of its own in the sample file."""
    return [evolve(fact, serial=serial, source=Place("sample", serial)) for serial, fact in enumerate(facts, start=1)]


def price(id="AP", unit="EUR/kWh", base="0.10", **keys):
    """By default, ten cents a kWh."""
    return PriceRule(id=id, name=id, tiers=(Tier(number=None, unit=unit, base=Decimal(base)),), **keys)


def clause(*prices, valid_from="2019-01-01", **keys):
    rules = {rule.id: rule for rule in prices or [price()]}
    return Clause(
        tariff="T", name="T", valid_from=day(valid_from), constants={}, indices={}, prices=rules, **keys, **KNOWN
    )


def vat_change(valid_from, rate, method=None):
    return VatChange(valid_from=day(valid_from), rate=Decimal(rate), method=method, **KNOWN)


def book(*clauses, vat=()):
    """The prices of tariff T, with the statutory VAT rates unless `vat` replaces one."""
    changes = {change.key: change for change in (*STATUTORY_CHANGES, *vat)}
    return PriceBook(SharedFacts({"T": numbered(clauses or [clause()])}, {}, numbered(changes.values())))


def advance(paid_on, amount, for_date=None, **keys):
    return Payment(day=day(paid_on), amount=Decimal(amount), for_date=day(for_date or paid_on), **keys, **KNOWN)


def charge(on, text=None, amount=None, **keys):
    return Charge(day=day(on), text=text, amount=amount and Decimal(amount), **keys, **KNOWN)


def discount(price, percent):
    return Condition(price=price, discount=Decimal(percent), **KNOWN)


def contract(readings, *, start="2025-01-01", end=None, start_reading=0, unit="kWh", estimate=False, **logs):
    """A contract on tariff T with meter Z. `logs` are its `advances`, `charges` and `conditions`."""
    return ContractFacts(
        supply=Supply(start=day(start), end=end and day(end), serial=1, **KNOWN),
        terms=numbered([Terms(valid_from=None, tariff="T", **KNOWN)]),
        meters=[Meter(slot=1, number="Z", start_reading=Decimal(start_reading), unit=unit, serial=1, **KNOWN)],
        readings=numbered(Reading(day=day(on), value=Decimal(value), **KNOWN) for on, value in readings.items()),
        estimate=estimate,
        **{log: numbered(facts) for log, facts in logs.items()},
    )


def settlement(facts, prices=None, first="2025-01-01", last="2025-12-31", **options):
    return settle(facts, prices or book(), period(first, last), **options)


def bill(*arguments, **options):
    return settlement(*arguments, **options).bill


def refusal(*arguments, **options):
    with pytest.raises(RefusedError) as refused:
        settlement(*arguments, **options)
    return refused.value


def quantities(bill):
    return [line.quantity for line in bill.lines]


def stretches(bill):
    return [f"{line.period.start}..{line.period.last}" for line in bill.lines]


def vat_of(bill):
    return {str(total.rate): (str(total.net), str(total.vat)) for total in bill.vat}
