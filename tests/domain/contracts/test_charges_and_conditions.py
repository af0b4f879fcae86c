from decimal import Decimal

import pytest

from support.sample_contract import ORIGIN, STAMP, day, opened, outcome, recorded, refused, topics
from waermekonto.domain.kernel.errors import WaermekontoError
from waermekonto.domain.supply.terms import Charge, Condition
from waermekonto.domain.tariffs.clause import Clause, PriceRule, Tier
from waermekonto.domain.tariffs.prices import PriceBook
from waermekonto.domain.tariffs.shared import SharedFacts


def price(name, unit, tiers=(None,), **more):
    return PriceRule(id=name, name=name, tiers=tuple(Tier(number=n, unit=unit, base=Decimal(1)) for n in tiers), **more)


PRICES = (
    price("AP", "EUR/kWh"),
    price("GP", "EUR/kW/month", tiers=(1, 2)),
    price("EP", "EUR/kWh", formula="2 * 3"),
    price("FEE", "EUR"),
)
CLAUSE = Clause(
    **ORIGIN,
    tariff="T",
    name="Sample",
    valid_from=day("2020-01-01"),
    constants={},
    indices={},
    prices={rule.id: rule for rule in PRICES},
)
CLAUSES = {"T": [CLAUSE]}
BOOK = PriceBook(SharedFacts(CLAUSES, {}, ()))


def charge(**values):
    return Charge(**ORIGIN, day=day("2025-03-01"), **values)


def test_a_charge_is_recorded_once_and_a_further_one_needs_its_own_id():
    add = opened().add_charges
    two = Decimal(2)
    assert outcome(add, [charge(price="FEE")], BOOK) == recorded("charges-recorded")
    assert outcome(add, [charge(price="FEE")], BOOK) == recorded()
    assert outcome(add, [charge(price="FEE", quantity=two)], BOOK) == refused("recording.conflict-with-record")
    assert outcome(add, [charge(price="FEE", quantity=two, id="K2")], BOOK) == recorded("charges-recorded")


def test_a_charge_names_only_a_one_off_price():
    assert outcome(opened().add_charges, [charge(price="AP")], BOOK) == refused("settlement.no-one-off-price")


def test_a_charge_is_withdrawn_by_what_tells_it_apart():
    contract = opened()
    outcome(contract.add_charges, [charge(price="FEE", id="K1"), charge(text="Gebühr", amount=Decimal(5))], BOOK)
    for which, code in (("K9", "withdrawals.no-charge"), ("2025-03-01", "withdrawals.different-charges")):
        with pytest.raises(WaermekontoError) as raised:
            contract.withdraw_charge(which, STAMP)
        assert raised.value.code == code
    assert contract.withdraw_charge("Gebühr", STAMP).amount == 5
    assert (topics(contract), list(contract.charges.current())) == (("withdrawn",), ["K1"])


def test_an_own_base_price_notes_its_tariff_and_unit():
    contract = opened()
    own = Condition(**ORIGIN, price="GP", tier=2, base=Decimal(3))
    assert outcome(contract.grant_conditions, [own], CLAUSES) == recorded("condition-granted")
    assert (contract.conditions[1].tariff, contract.conditions[1].unit) == ("T", "EUR/kW/month")


@pytest.mark.parametrize(
    ("values", "code"),
    [
        ({"price": "XP"}, "contracts.no-such-price"),
        ({"price": "GP"}, "contracts.no-such-tier"),
        ({"price": "AP", "tier": 1}, "contracts.no-tiers"),
        ({"price": "EP"}, "contracts.base-not-used"),
    ],
)
def test_a_condition_must_fit_a_price(values, code):
    wrong = Condition(**ORIGIN, base=Decimal(3), **values)
    assert outcome(opened().grant_conditions, [wrong], CLAUSES) == refused(code)
