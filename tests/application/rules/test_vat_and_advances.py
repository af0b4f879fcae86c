from decimal import Decimal

from support.office import amounts, faults, vat_of


def test_a_new_store_knows_the_statutory_rates(office):
    office.tariff()
    office.contract(start="2020-01-01")
    office.read({"2024-12-31": 0})
    bill = office.bill("2020-01-01", "2024-12-31")
    assert [(str(line.last_day), line.vat_rate) for line in bill.lines] == [
        ("2020-06-30", 19),
        ("2020-12-31", 16),
        ("2022-09-30", 19),
        ("2024-03-31", 7),
        ("2024-12-31", 19),
    ]


def test_a_recorded_rate_is_not_rewritten_silently(office):
    (fault,) = faults(office.table, "vat", "from,rate\n2024-04-01,16")
    assert "16 % here, but 19 % before" in fault


def test_a_late_vat_change_moves_the_days_to_their_rate(office):
    office.tariff()
    office.contract()
    office.read({"2025-12-31": 10000})
    bill = office.bill()
    assert office.table("vat", "from,rate\n2025-10-01,7").affected_bills == (bill.number,)
    (correction,) = office.correct().invoices
    assert vat_of(correction) == {"7": ("360.00", "25.20"), "19": ("-360.00", "-68.40")}
    assert [(cause.kind, cause.applies_to) for cause in correction.causes] == [("vat", "2025-10-01")]


def three_lines(*bases):
    return "".join(f'[price.P{n}]\nunit = "EUR/a"\nbase = {base}\n' for n, base in enumerate(bases))


def test_vat_is_computed_once_per_rate_and_credits_return_no_more(office):
    office.tariff(three_lines("10.03", "10.03", "10.03"))
    office.contract()
    office.read({"2025-12-31": 0})
    assert vat_of(office.bill()) == {"19": ("30.09", "5.72")}
    returned = []
    for bases in ((0, "10.03", "10.03"), (0, 0, "10.03"), (0, 0, 0)):
        office.tariff(three_lines(*bases), replace=True)
        returned += [invoice.vat[0].vat for invoice in office.correct().invoices]
    assert returned == amounts("-1.91", "-1.90", "-1.91")


def test_each_advance_is_deducted_once_by_the_bill_it_is_for(office):
    office.tariff()
    office.contract(end="2025-09-30")
    office.read({"2025-09-30": 0})
    office.pay("2024-12-20", 1)
    office.pay("2025-04-02", 2, for_date="2025-03-31")
    office.pay("2025-04-01", 4)
    office.pay("2025-05-01", 8, kind="bill")
    office.pay("2025-10-15", 16)
    assert [office.settle(quarter=f"2025-Q{n}").invoices[0].paid for n in (2, 1, 3)] == [4, 3, 16]


def test_an_advance_recorded_after_its_bill_is_deducted_by_none(office):
    office.tariff()
    office.contract()
    office.read({"2025-12-31": 1000})
    first = office.bill(last="2025-03-31")
    (warning,) = office.pay("2025-03-15", 50).warnings
    assert f"counts as a payment of {first.number}" in warning
    assert (office.bill().paid, office.correct().invoices) == (Decimal(0), ())
