from datetime import date
from decimal import Decimal

import pytest

from support.office import NOW, Office, quantities
from waermekonto import RefusedError


def test_the_timeline_says_what_applied_when_it_was_known_and_who_recorded_it(office, billed, tmp_path):
    with Office(office.db, tmp_path, user="zweite") as other:
        other.publish({"2025-01": 110}, on=None, published_on="2026-02-01")
        other.read({"2025-12-31": 900}, on=None, replace=True, reason="Zahlendreher")
    office.correct()
    *_, bill, value, reading, correction = office.history("C")
    assert (bill.kind, bill.text) == ("bill", "Rechnung WK-000001 über 119,00 €, vorläufig")
    assert (value.text, value.first_day, value.known_on) == ("Indexwert S: 110", date(2025, 1, 1), date(2026, 2, 1))
    assert (value.recorded_at, value.recorded_by, value.back_dated) == (NOW, "zweite", True)
    assert (reading.text, reading.reason, reading.back_dated) == (
        "Berichtigt: Zählerstand 900 kWh (vorher: Zählerstand 1.000 kWh)",
        "Zahlendreher",
        False,
    )
    assert (correction.kind, correction.recorded_by) == ("correction", "tester")
    assert office.history("C", on="2026-01-31")[-1] == bill


def test_the_timeline_has_each_kind_of_fact_and_no_value_that_was_not_applied(office, billed):
    office.publish({"2020-01": 1})
    kinds = [entry.kind for entry in office.history("C")]
    assert sorted(kinds) == [
        "addressee",
        "bill",
        "clause",
        "contract",
        "index",
        "meter",
        "payment",
        "reading",
        "terms",
        "vat",
    ]


def test_a_bill_replays_with_the_knowledge_of_any_day(office, billed):
    office.publish({"2025-01": 110}, on="2026-02-01")
    office.read({"2025-12-31": 500}, on="2026-03-01", replace=True)
    office.correct()
    replays = [office.replay(billed.number, on=day) for day in ("2026-01-31", "2026-02-01", "2026-03-01")]
    assert [(r.replayed.net, r.replayed.paid, r.identical) for r in replays] == [
        (100, 50, True),
        (110, 50, False),
        (55, 50, False),
    ]
    assert (replays[2].issued, replays[2].difference) == (billed, Decimal("-53.55"))


def test_an_invoice_replays_as_issued_whatever_is_dated_back(office, billed):
    office.publish({"2025-01": 110}, on="2026-02-01")
    (correction,) = office.correct(on="2026-02-01").invoices
    office.publish({"2025-01": 500}, on="2025-01-01", replace=True)
    office.read({"2025-12-31": 7}, on="2026-01-01", replace=True)
    office.table("vat", "from,rate\n2025-03-01,25")
    office.pay("2025-07-01", 1)
    for invoice in (billed, correction):
        for result in (office.replay(invoice.number), office.replay(invoice.number, on=invoice.issued_on)):
            assert (result.identical, result.replayed) == (True, invoice)
            assert "recorded since" in result.warnings[0]


def test_a_day_on_which_the_bill_could_not_be_issued_says_why(office):
    office.tariff()
    office.contract()
    office.read({"2025-12-31": 1}, on="2026-01-05")
    with pytest.raises(RefusedError, match=r"known on 2026-01-04.*no reading"):
        office.replay(office.bill().number, on="2026-01-04")


def test_a_replay_keeps_the_meter_value_that_was_fixed_on_its_day(office):
    office.tariff()
    office.contract()
    office.read({"2025-12-31": 1000})
    bill = office.bill(last="2025-03-31", on="2026-01-10")
    office.read({"2025-02-28": 440}, on="2026-02-01")
    office.read({"2025-03-31": 500}, on="2026-03-01")
    office.correct(on="2026-03-01")
    assert [quantities(office.replay(bill.number, on=day).replayed) for day in ("2026-02-15", "2026-03-01")] == [
        [450],
        [500],
    ]
