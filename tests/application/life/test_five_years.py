"""One building through five years. Each expected amount is worked out in the comment above it."""

from decimal import Decimal

from support.bank import statement, transfer
from support.office import HEAT, INDEXED

TARIFF = f"""day_count = "months"
{INDEXED}
[price.GP]
unit = "EUR/kW/a"
base = 12
[price.AK]
unit = "EUR/m"
base = 892
"""


class Building:
    def __init__(self, office):
        self.office = office

    def bank(self, *entries):
        result = self.office.import_files("payments", self.office.file("bank.xml", statement(entries)), on="2021-01-01")
        assert result.unmatched == ()

    def plan_and_pay(self, on, amount, months=11, **options):
        (plan,) = self.office.plan_advances(["A1"], on=on, **options).plans
        assert plan.amount == amount
        self.bank(
            *(transfer(each.due_on, each.to_pay, "Abschlag A1") for each in plan.instalments[:months] if each.to_pay)
        )
        return plan

    def bill(self, year, gross, due, **options):
        (bill,) = self.office.settle(["A1"], year=year, on=f"{year + 1}-01-10", **options).invoices
        assert (bill.gross, bill.due) == (Decimal(gross), Decimal(due))
        return bill

    def is_open(self, on, amount):
        assert self.office.statement("A1", on=on).open == Decimal(amount)


def test_the_account_is_right_to_the_cent(audited):
    office, house = audited, Building(audited)
    office.tariff(TARIFF)
    office.publish({"2021": 100, "2022": 100})
    office.contract("A1", start="2021-01-01", capacity_kw=10, start_reading=90000, meter_digits=5, name="Musterkunde A")

    # 2021, the connection. Plan: (1,000 + 120) × 1.19 / 11. Bill: (8,920 + 800 + 120) × 1.19, less 11 × 121.
    office.record("charges", "A1", date="2021-01-01", price="AK", quantity=10)
    house.plan_and_pay("2021-01-01", 121, kwh=10000)
    office.read({"2021-12-31": 98000}, "A1")
    bill = house.bill(2021, "11709.60", "10378.60")
    house.bank(transfer("2022-01-25", "10378.60", bill.number))
    house.is_open("2022-01-31", "0")

    # 2022: a returned debit and its fee, 12 kW from July, 7 % from October, state relief, a rollover.
    # Plan: (800 + 120) × 1.19 / 11. Bill: (640 + 60 + 36) × 1.19 + (360 + 36) × 1.07 + 3 − 150, less 10 × 100.
    house.plan_and_pay("2022-01-10", 100)
    house.bank(transfer("2022-03-18", "100.00", "Abschlag A1", returned_with_fee="3.00"))
    assert office.statement("A1", on="2022-03-31").arrears == 100
    office.record("charges", "A1", date="2022-03-18", text="Rücklastschrift", amount=3, vat_rate=0)
    office.record("charges", "A1", date="2022-12-01", text="Soforthilfe", amount=-150, vat_rate=0)
    office.record("contracts", "A1", valid_from="2022-07-01", capacity_kw=12)
    office.read({"2022-12-31": 8000}, "A1")
    house.bill(2022, "1152.56", "152.56")
    house.bank(transfer("2023-01-25", "152.56", "A1"))
    house.is_open("2023-01-31", "0")

    # 2023: no reading, a late index value, 400 paid on top.
    # Plan and bill: (1,000 + 144) × 1.07, less 11 × 111 + 400. Correction: 200 × 1.07.
    house.plan_and_pay("2023-01-10", 111)
    house.bank(transfer("2023-08-01", "400.00", "Vorauszahlung A1"))
    bill = house.bill(2023, "1224.08", "-396.92", estimate=True)
    assert (bill.estimated, bill.provisional) == (True, True)
    office.publish({"2023": 120, "2024": 100, "2025": 100}, on="2024-01-12")
    assert [invoice.gross for invoice in office.correct(on="2024-01-12").invoices] == [214]

    # 2024: the credit of 182.92 pays the first advance and the rest is refunded. A new meter and 10 % off from April.
    # Bill: (400 + 36) × 1.07 + (500 − 50 + 108) × 1.19, less 11 × 111.
    assert house.plan_and_pay("2024-01-12", 111).refund == Decimal("71.92")
    house.bank(transfer("2024-01-20", "-71.92", "Erstattung A1"))
    house.is_open("2024-01-31", "0")
    office.record("meters", "A1", date="2024-03-31", old_reading=22000, new_meter="M2", new_reading="0.5", unit="MWh")
    office.record("conditions", "A1", price="AP", valid_from="2024-04-01", discount=10)
    office.read({"2024-12-31": "5.5"}, "A1")
    house.bill(2024, "1130.54", "-90.46")

    # 2025: another tariff from April, a new name, and a move. Plan: (900 − 90 + 144) × 1.19 / 11.
    # Final bill: (400 − 40 + 36 + 200 − 20) × 1.19, less 5 × 103. The next customer: 800 × 1.19.
    assert house.plan_and_pay("2025-01-10", 103, months=5).instalments[0].to_pay == Decimal("12.54")
    office.tariff(HEAT.replace("0.10", "0.20"), id="NEU")
    office.record("contracts", "A1", valid_from="2025-04-01", tariff="NEU", name="Musterkunde B")
    office.read({"2025-03-31": "9.5"}, "A1")
    (final,) = office.move_out("A1", "2025-06-30", reading="10.5", on="2025-07-05").invoices
    assert (final.gross, final.due, final.addressee.name) == (Decimal("685.44"), Decimal("170.44"), "Musterkunde B")
    house.bank(transfer("2025-07-20", "170.44", f"Schlussrechnung {final.number}"))
    office.record("contracts", "B1", follows="A1", name="Musterkunde C", on="2025-07-05")
    office.table("readings", "meter,date,reading\nM2,2025-12-31,14.5")
    assert [(i.contract, i.gross) for i in office.settle(due=True, on="2026-01-10").invoices] == [("B1", 952)]

    account = office.statement("A1")
    assert (account.balance, account.open, account.advances, account.arrears) == (0, 0, 0, 0)
    assert sum(invoice.kwh for invoice in office.invoices() if invoice.kind == "bill") == 32000 + 14000
    assert (office.correct().invoices, office.correct().held) == ((), ())
