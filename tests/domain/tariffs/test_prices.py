from decimal import Decimal

import pytest
from pendulum import Date

from support.clauses import SampleTariff, clause
from support.office import HEAT, INDEXED, amounts
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message


def test_a_new_version_holds_only_from_its_day():
    prices = SampleTariff(clause(HEAT), clause(HEAT.replace("0.10", "0.20"), valid_from="2025-07-01"))
    assert [prices.price(day).net for day in ("2025-06-30", "2025-07-01")] == amounts("0.10", "0.20")


def test_the_base_holds_as_written_until_the_first_adjustment():
    prices = SampleTariff(clause(INDEXED.replace("0.10", "0.123456") + "first_adjustment = 2026-01-01"))
    prices.publish({"2025-01": 150, "2026-01": 200})
    assert [prices.price(day).net for day in ("2025-12-31", "2026-01-01")] == amounts("0.123456", "0.2469")


def test_an_adjustment_before_the_version_begins_counts():
    prices = SampleTariff(clause(INDEXED, valid_from="2025-07-01"))
    prices.publish({"2025-01": 150})
    price = prices.price("2025-07-01")
    assert (price.net, price.adjusted_on) == (Decimal("0.15"), Date(2025, 1, 1))


def test_gross_comes_from_the_rounded_net():
    prices = SampleTariff(
        clause('[price.AP]\nunit = "ct/kWh"\nformula = "1,0049"\nadjusts = ["01-01"]\ngross_decimals = 3')
    )
    assert prices.price("2025-01-01").gross(Decimal(19)) == Decimal("1.190")


def test_days_without_a_version_are_refused():
    prices = SampleTariff(
        clause("valid_to = 2025-06-30\n" + HEAT, valid_from="2025-01-01"), clause(HEAT, valid_from="2025-07-02")
    )
    assert prices.refusal("2024-12-31") == Message("tariffs.no-version", tariff="T", day="2024-12-31")
    with pytest.raises(RefusedError) as refused:
        prices.book().clauses_over("T", Period.of_months(2025 * 12, 12))
    assert refused.value.message == Message("tariffs.ended", tariff="T", last_day="2025-06-30", day="2025-07-01")


def test_a_zero_divisor_refuses_the_price():
    prices = SampleTariff(clause(INDEXED.replace("I / I0", "I0 / I")))
    prices.publish({"2025-01": 0})
    cause = Message("formulas.zero-divisor", names=["I"])
    expected = Message("tariffs.price-undefined", price="AP", tariff="T", day="2025-01-01", cause=cause)
    assert prices.refusal("2025-01-01") == expected
