"""`ledger datev`, for a bookkeeper who books the bank statement."""

from collections import Counter
from decimal import Decimal

from support.arrears import supplier
from support.books import assert_books_hold, balances, without_zeros


def exported(office, *ranges):
    sums = Counter()
    for first, last in ranges:
        for line in office.ledger("datev", first_day=first, last_day=last).decode("cp1252").splitlines()[2:]:
            row = line.split(";")
            amount = Decimal(row[0].replace(",", ".")) * (1 if row[1] == '"S"' else -1)
            sums.update({int(row[6]): amount, int(row[7]): -amount})
    return without_zeros(sums)


def test_a_credit_that_pays_an_advance_is_booked_as_one(desk):
    supplier(desk)
    desk.contract()
    desk.pay("2025-06-16", 1290, on="2025-06-17")
    desk.read({"2025-12-31": 10000, "2026-03-31": 14000})
    desk.bill(on="2026-01-12")
    desk.plan_advances(["C"], on="2026-01-12")
    desk.bill("2026-01-01", "2026-03-31", on="2026-04-10")
    # With the 1,290.00 from the bank statement, the advances account is at zero. 476.00 less the credit are open.
    assert exported(desk, ("2026-01-01", "2026-12-31")) == {1718: 1290, 8400: -1666, 10000: 376}
    assert desk.vat_return("2026-01").vat == Decimal("15.97")


def test_advances_that_no_bill_will_deduct_are_released_once(desk):
    supplier(desk)
    desk.contract()
    desk.pay("2025-06-15", 1430)
    desk.read({"2025-12-31": 10000})
    bill = desk.bill(on="2026-01-15")
    for day in ("2026-02-15", "2026-03-15"):
        desk.pay(day, 130, on="2026-03-16")
    desk.move_out("C", "2025-11-30", reading=8400, on="2026-03-20")
    desk.correct(on="2026-03-20")
    assert exported(desk, ("2026-01-01", "2026-03-31"))[1718] == 1690
    # March's advance holds 20.76, and both advances give theirs back.
    assert desk.vat_return("2026-03").vat == Decimal("-20.76")
    assert 1718 not in balances(assert_books_hold(desk, "2026-03-20"))
    desk.cancel(bill.number, reason="Probe", on="2026-04-02")
    desk.bill(on="2026-05-04")
    months = [("2026-01-01", "2026-03-31"), ("2026-04-01", "2026-04-30"), ("2026-05-01", "2026-05-31")]
    assert exported(desk, *months[:2]) == {}
    assert exported(desk, *months) == {1718: 1690, 8400: Decimal("-999.60"), 10000: Decimal("-690.40")}
