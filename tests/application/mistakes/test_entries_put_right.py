"""Putting a move-out, a tariff, a first day or a meter's number right."""

import random
from datetime import date, timedelta
from decimal import Decimal

import pytest

from support.banking import codes
from support.letters import words
from support.office import HEAT, faults, quantities
from waermekonto import InputError

TARIFF = HEAT + '[price.GP]\nunit = "EUR/a"\nbase = 365'
"""One euro a day, so that the base price counts the billed days."""


def billed(desk, contract):
    """Return the days and the kWh that a contract's invoices come to."""
    invoices = desk.invoices(contract)
    days = sum(line.net for invoice in invoices for line in invoice.lines if line.price == "GP")
    return days, sum(sum(quantities(invoice)) for invoice in invoices)


@pytest.fixture
def moved(desk):
    """C moves out on 31 March at 4,500 kWh. N follows, and its meter shows 10,000 at the year's end."""
    desk.tariff(TARIFF)
    desk.contract()
    desk.move_out("C", "2025-03-31", reading=4500, on="2025-04-02")
    desk.record("contracts", "N", follows="C", on="2025-04-02")
    desk.read({"2025-12-31": 10000}, "N", on="2026-01-02")
    return desk


def finish(desk):
    assert not desk.settle(due=True, release=True).refused
    assert not desk.correct(release=True).refused
    assert desk.verify().ok


@pytest.mark.parametrize("billed_first", [False, True])
@pytest.mark.parametrize(("last_day", "reading", "days"), [("2025-04-30", 5300, 120), ("2025-02-28", 3000, 59)])
def test_the_successor_follows_a_move_out_that_is_put_right(moved, billed_first, last_day, reading, days):
    if billed_first:
        moved.settle(due=True, on="2026-01-15")
    result = moved.move_out("C", last_day, reading=reading, replace=True, release=True)
    assert "mistakes.taken-along" in codes(result)
    finish(moved)
    assert billed(moved, "C") == (days, reading)
    assert billed(moved, "N") == (365 - days, 10000 - reading)


def test_a_reading_that_the_successor_got_serves_the_new_last_day(moved):
    moved.read({"2025-04-30": 5300}, "N")
    moved.move_out("C", "2025-04-30", replace=True)
    finish(moved)
    assert [billed(moved, name) for name in "CN"] == [(120, 5300), (245, 4700)]


def test_a_moved_move_out_needs_the_reading(moved):
    with pytest.raises(InputError) as refused:
        moved.move_out("C", "2025-04-30", replace=True)
    assert [fault.code for fault in refused.value.faults] == ["mistakes.reading-needed"]


def test_an_imported_end_keeps_the_handover_value_until_the_reading_comes(moved):
    assert "mistakes.value-kept" in codes(moved.record("contracts", end="2025-04-30", replace=True, on=None))
    moved.read({"2025-04-30": 5300}, on=None)
    finish(moved)
    assert [billed(moved, name) for name in "CN"] == [(120, 5300), (245, 4700)]


def test_an_end_cannot_be_cleared_under_a_successor(moved):
    (fault,) = faults(moved.record, "contracts", end="", replace=True)
    assert "N follows C" in fault


def test_a_meter_exchange_on_the_shifted_days_must_go_first(desk):
    desk.tariff()
    desk.contract()
    desk.move_out("C", "2025-02-28", reading=800)
    desk.record("contracts", "N", follows="C", on=None)
    desk.record("meters", "N", date="2025-03-10", old_reading=900, new_meter="Z2", new_reading=0, on=None)
    with pytest.raises(InputError) as refused:
        desk.move_out("C", "2025-03-31", reading=1000, replace=True)
    assert {fault.code for fault in refused.value.faults} >= {"mistakes.meter-changed"}


@pytest.mark.parametrize(
    ("unit", "code", "net"),
    [("EUR/kWh", "mistakes.condition-kept", 800), ("EUR/MWh", "mistakes.condition-lost", Decimal("1.20"))],
)
def test_an_own_price_moves_to_the_right_tariff_if_it_fits(desk, unit, code, net):
    desk.tariff()
    desk.tariff(f'[price.AP]\nunit = "{unit}"\nbase = 0.12', id="U")
    desk.contract()
    desk.record("conditions", price="AP", base="0.08")
    desk.read({"2025-12-31": 10000})
    assert codes(desk.record("contracts", tariff="U", replace=True)) == [code]
    assert desk.bill(dry_run=True, release=True).net == net
    desk.record("conditions", price="AP", base="0.08" if net == 800 else "80", replace=True)
    assert desk.bill().net == 800


def test_a_later_first_day_and_another_meter_name_what_hung_on_them(desk):
    desk.tariff()
    desk.contract()
    desk.read({"2025-01-31": 100, "2025-12-31": 1000})
    desk.record("charges", date="2025-01-20", text="Anfahrt", amount=30, vat_rate=19)
    desk.record("plans", first_due="2025-02-01", instalments=3, amount=50)
    assert codes(desk.record("contracts", start="2025-03-01", replace=True)) == [
        "mistakes.start-reading-stays",
        "mistakes.readings-before-start",
        "mistakes.charge-outside",
        "mistakes.plan-outside",
    ]
    assert codes(desk.record("contracts", meter="Z9", replace=True)) == ["mistakes.readings-stay"]


def test_a_back_dated_move_out_lets_go_of_the_estimate_beyond_it(desk):
    desk.tariff()
    desk.contract(start="2024-01-01")
    desk.read({"2024-12-31": 10000})
    desk.settle(due=True, estimate=True, on="2026-01-15")
    desk.read({"2026-02-28": 21000}, on="2026-03-01")
    desk.move_out("C", "2025-09-30", on="2026-03-05")
    desk.correct(on="2026-03-05")
    # By degree days, January to September are 640 of a year's 1,000 parts, and the next January and February 320.
    assert round(billed(desk, "C")[1]) == 10000 + round(11000 * 640 / 1320)


def test_one_correct_always_reaches_the_fresh_bill(desk):
    chance = random.Random(13)
    desk.tariff(TARIFF)
    names = [f"C{number}" for number in range(12)]
    for name in names:
        desk.contract(name, start="2024-01-01", cycle=chance.choice(["annual", "quarterly"]))
        desk.read({"2024-12-31": 10000}, name)
    desk.settle(due=True, estimate=True, release=True, on="2026-01-15")
    corrections = 0
    for month in range(3, 8):
        on = f"2026-0{month}-05"
        for name in names:
            days = chance.randrange(1, 420)
            day = date(2024, 12, 31) + timedelta(days=days)
            if chance.random() < 0.4:
                desk.record("contracts", name, end=chance.choice([str(day), ""]), replace=True, on=on)
            else:
                desk.read({str(day): 10000 + 30 * days}, name, replace=True, on=on)
        corrections += len(desk.correct(release=True, on=on).invoices)
        assert not desk.correct(thorough=True, release=True, dry_run=True, on=on).invoices
    assert corrections > 20


def test_a_name_put_right_before_the_letter_is_written_is_printed(desk):
    desk.tariff()
    desk.contract(name="示例客户", street="Lindenweg 1")
    desk.read({"2025-12-31": 1000})
    number = desk.bill(on="2026-01-10").number
    desk.record("contracts", name="Shili Kehu", replace=True, on="2026-01-12")
    desk.record("contracts", valid_from="2026-02-01", street="Neuer Weg 2", on="2026-02-01")
    text = words(desk.document(number, draft=True).content)
    assert "Shili Kehu" in text
    assert "Lindenweg 1" in text
    assert "Neuer Weg 2" not in text
    assert desk.verify().ok
