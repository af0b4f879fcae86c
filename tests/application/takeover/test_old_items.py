"""Open items and consumption from another system. K1 owes 300.00 of its last bill, and used 10,000 kWh in 2024."""

from decimal import Decimal

import pytest
from pendulum import Date

from support import bank
from support.taking_over import FOLDER
from waermekonto import InputError, RefusedError
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.settling import facts_known_by
from waermekonto.domain.disclosures.figures import heat_in
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.settlement.weights import DayWeights

ON = "2025-01-25"


@pytest.fixture
def konto(desk):
    desk.import_files("supplier", FOLDER / "supplier.toml", on="2025-01-01")
    desk.import_files("tariff", FOLDER / "tariff.toml", on="2025-01-01")
    address = {"name": "Musterkunde", "street": "Weg 1", "postcode": "12345", "city": "Beispielstadt"}
    mandate = {"iban": "DE02120300000000202051", "mandate": "M-1", "mandate_date": "2023-12-01"}
    desk.contract("K1", tariff="muster", on="2025-01-01", **address, **mandate)
    desk.contract("K2", tariff="muster", on="2025-01-01", **address)
    return desk


def item(konto, contract="K1", **cells):
    row = {"number": "2024/0815", "date": "2025-01-10", "due_on": "2025-01-24", "amount": "300.00"} | cells
    return konto.record("open-items", contract, **{"on": ON} | row)


def use(konto, first="2024-01-01", last="2024-12-31", kwh=10000, **options):
    return konto.record("consumption", "K1", **{"from": first, "to": last, "kwh": kwh, "on": ON} | options)


def test_the_old_debt_is_debited(konto):
    item(konto)
    assert [(i.kind, i.number, i.principal) for i in konto.open_items().items] == [("taken_over", "2024/0815", 300)]
    assert konto.statement("K1").balance == 300
    assert [(d.invoice, d.amount) for d in konto.collect_debits(until="2025-02-01", on=ON).debits] == [
        ("2024/0815", 300)
    ]
    with pytest.raises(RefusedError):
        konto.withdraw_open_item("2024/0815", reason="wrong", on=ON)
    assert [entry.kind for entry in konto.history("K1")].count("taken_over") == 1


def test_the_years_credit_leaves_78_to_pay(konto):
    item(konto)
    for month in range(2, 13):
        konto.pay(f"2025-{month:02}-15", 150, "K1", on="2025-12-31")
    konto.read({"2025-12-31": 10000}, "K1", on="2026-01-05")
    bill = konto.bill(contract="K1", on="2026-01-05")
    assert (bill.gross, bill.paid) == (1428, 1650)
    assert konto.pay_refunds(dry_run=True, on="2026-01-06").total == 0
    assert konto.collect_debits(until="2026-02-01", dry_run=True, on="2026-01-06").total == 78
    konto.cancel(bill.number, reason="wrong", on="2026-01-07")
    assert konto.statement("K1").open == 300


def test_an_item_that_is_being_debited_waits_for_a_clerks_word(konto):
    item(konto, being_debited="yes")
    assert konto.collect_debits(until="2025-02-01", dry_run=True, on=ON).total == 0
    assert konto.collect_debits(until="2025-02-01", old_arrears=True, on=ON).total == 300


def test_a_contract_is_not_withdrawn_with_its_old_debt(konto):
    item(konto)
    with pytest.raises(RefusedError) as refused:
        konto.withdraw_contract("K1", reason="twice", on=ON)
    assert refused.value.code == "takeover.items-stand"


def test_an_old_credit_is_refunded(konto):
    item(konto, amount="-40.00")
    assert [(i.kind, i.principal) for i in konto.open_items().items] == [("taken_over", -40)]
    assert konto.pay_refunds(on=ON).total == 40


def test_a_payment_finds_its_item_by_the_old_number_and_pays_costs_first(konto):
    item(konto, "K2", number="2023/0007", date="2024-01-10", due_on="2024-01-24")
    item(konto, "K2", costs="2.50", interest="1.20", interest_until="2025-01-24")
    file = konto.file("bank.xml", bank.statement([bank.transfer("2025-02-03", "103.70", "RE 2024-0815")]))
    konto.import_files("payments", file, on="2025-02-04")
    left = [(i.number, i.principal, i.costs, i.interest) for i in konto.open_items().items]
    assert left == [("2023/0007", 300, 0, 0), ("2024/0815", 200, 0, 0)]
    konto.withdraw_open_item("2024/0815", reason="wrong", on="2025-02-05")
    assert konto.statement("K2").open == Decimal("196.30")


def test_reminders_go_on_from_the_old_level_unless_the_item_is_held(konto):
    item(
        konto,
        "K2",
        due_on="2025-01-12",
        reminder_level=1,
        reminded_on="2025-01-20",
        interest="1.20",
        interest_until="2025-01-20",
    )
    item(konto, "K2", number="2024/0816", hold="disputed")
    assert konto.remind(dry_run=True, on="2025-02-02").reminders == ()
    assert [(r.level, r.total) for r in konto.remind(folder=konto.folder, on="2025-02-03").reminders] == [
        (2, Decimal("301.20"))
    ]


def test_a_write_off_needs_the_vat_and_takes_it_back_by_rate(konto):
    item(konto, "K2", amount="226.00")
    with pytest.raises(RefusedError) as refused:
        konto.write_off("2024/0815", reason="insolvent", on=ON)
    assert refused.value.code == "takeover.vat-unknown"
    item(konto, "K2", amount="226.00", gross_19="1190.00", gross_7="1070.00", replace=True)
    lost = konto.write_off("2024/0815", reason="insolvent", on=ON)
    assert [(each.rate, each.net, each.vat) for each in lost.vat] == [(7, 100, 7), (19, 100, 19)]


def test_an_item_is_barred_when_the_old_system_says(konto):
    item(konto, "K2", date="2022-03-01", due_on="2022-03-15")
    item(konto, "K2", number="2022/0001", date="2022-03-01", due_on="2022-03-15", barred_after="2040-01-01")
    assert [each.open.claim for each in konto.barred_claims(on="2025-11-01")] == ["2024/0815"]


def test_a_missing_reading_is_estimated_from_the_earlier_consumption(konto):
    use(konto)
    bill = konto.bill(contract="K1", estimate=True, on="2026-01-05")
    assert bill.gross == 1428
    assert "früherer Verbrauch" in str(konto.explain(bill.number))
    konto.withdraw_consumption("K1", "2024-05-05", reason="wrong", on="2026-01-06")
    assert konto.verify().ok
    konto.read({"2025-12-31": 9000}, "K1", on="2026-01-07")
    assert [each.net for each in konto.correct(on="2026-01-08").invoices] == [-100]


def test_an_issued_estimate_stands_when_the_consumption_is_put_right(konto):
    use(konto)
    konto.bill(contract="K1", estimate=True, on="2026-01-05")
    use(konto, kwh=9000, replace=True, on="2026-01-06")
    assert konto.correct(on="2026-01-07").invoices == ()
    assert konto.verify().ok


def test_the_chart_against_last_year_has_the_earlier_consumption(konto):
    use(konto)
    konto.read({"2025-06-30": 5000}, "K1", on=ON)
    facts = facts_known_by(konto._context.store.load(Contract, "K1"), EVER)
    # 184 of the 366 days of 2024, and the 5,000 kWh that were read.
    assert heat_in(facts, Period(Date(2024, 7, 1), Date(2025, 7, 1)), DayWeights()) == 5027 + 5000
    assert heat_in(facts, Period(Date(2023, 12, 1), Date(2024, 12, 1)), DayWeights()) is None


def test_an_estimate_joins_earlier_consumption_and_readings(konto):
    use(konto, "2024-01-01", "2024-06-30", 7000)
    use(konto, "2024-07-01", "2024-12-31", 4000)
    konto.read({"2025-06-30": 5000}, "K1", on="2025-07-01")
    # The second half of 2025 weighs what the second half of 2024 did: 41.67 % of the year's 9,000 kWh.
    bill = konto.bill(contract="K1", estimate=True, on="2026-01-05")
    assert bill.net == 200 + Decimal("875.00")


def test_the_first_plan_comes_from_last_years_heat(konto):
    use(konto)
    (plan,) = konto.plan_advances(on=ON).plans
    assert (plan.contract, plan.expected_kwh, plan.amount) == ("K1", 10000, 130)


def test_a_jump_against_the_earlier_consumption_holds_the_first_bill(konto):
    use(konto)
    konto.read({"2025-12-31": 25000}, "K1", on="2026-01-05")
    (held,) = konto.settle(["K1"], year=2025, on="2026-01-05").held
    assert held.code == "holds.rise"


def test_months_replace_a_year_only_when_asked(konto):
    use(konto)
    with pytest.raises(InputError):
        use(konto, "2024-07-01", "2024-12-31", 4000)
    assert use(konto, "2024-07-01", "2024-12-31", 4000, replace=True).recorded == 1


CHAINED = """
[index.I]
series = "S"
months = [-1, -1]
base = 131.2

[price.AP]
unit = "ct/kWh"
base = 11.84
formula = "AP_prev * I / I_prev"
adjusts = ["01-01"]
first_adjustment = 2027-01-01
decimals = 2
"""


def test_a_chained_price_goes_on_from_the_published_one(desk):
    desk.tariff(CHAINED, valid_from="2026-01-01")
    # The old system's value has been revised since, and must not count.
    desk.publish({"2025-12": "130.9", "2026-12": "134.9", "2027-12": "140.0"}, on="2028-01-20")
    prices = [desk.price(f"{year}-06-01", on="2028-02-01").net for year in (2026, 2027, 2028)]
    assert prices == [Decimal("11.84"), Decimal("12.17"), Decimal("12.63")]
