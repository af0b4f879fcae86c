"""The letters that follow when a mistake is put right."""

from decimal import Decimal

import pytest

from support.explanations import assert_all_explained
from support.letters import ADDRESS, billed_customer, prepare, words
from support.office import amounts, nets, vat_of

ON = "2026-01-10"
REACHABLE = {"buyer_reference": "04011000-12345-34", "email": "kunde@kunde.example"}
GROSS = """
prices_are = "gross"
[price]
GP = { unit = "EUR/a", base = 500 }
AP = { unit = "EUR/kWh", base = 0.10 }
HA = { unit = "EUR", base = 100 }
"""


def send(office, on):
    return office.send(folder=office.folder / "post", since=ON, on=on)


def subjects(letters):
    return [each.subject for each in letters]


def test_a_bill_that_a_back_dated_move_out_empties_gets_its_correction_and_cancellation(desk):
    prepare(desk)
    bill = billed_customer(desk, **REACHABLE)
    desk.move_out("C", "2024-12-31", on="2026-01-12")
    (correction,) = desk.correct(on="2026-01-12").invoices
    assert "bisher" in words(desk.document(correction.number).content).casefold()
    assert b"1285.20" in desk.document(correction.number, format="xrechnung").content
    cancellation = desk.cancel(bill.number, reason="Nie beliefert")
    assert "Stornorechnung" in words(desk.document(cancellation.number).content)


def test_the_customer_of_a_withdrawn_contract_is_sent_the_cancellation_and_nothing_else(desk):
    prepare(desk)
    desk.contract(**ADDRESS)
    desk.read({"2025-12-31": 10000})
    bill = desk.bill(on=ON)
    assert subjects(send(desk, ON).sent) == [bill.number]
    desk.read({"2026-01-31": 11000}, on="2026-02-01")
    cancellation = desk.cancel(bill.number, reason="Doppelt erfasst", on="2026-02-02")
    desk.withdraw_contract("C", reason="Doppelt erfasst", on="2026-02-02")
    result = send(desk, "2026-02-02")
    assert (subjects(result.sent), result.failures) == ([cancellation.number], ())
    assert not send(desk, "2026-02-03").sent
    assert desk.reprint(result.print_run, folder=desk.folder / "again").files == result.files
    assert desk.verify().ok


def test_a_letter_that_fails_does_not_hold_up_the_plan_after_it(desk):
    prepare(desk, without=["network"])
    desk.contract(**ADDRESS)
    desk.plan_advances(["C"], kwh=10000, on=ON)
    desk.read({"2025-12-31": 10000})
    bill = desk.bill(on=ON)
    result = send(desk, ON)
    assert subjects(result.failures) == [bill.number]
    assert subjects(result.sent) == ["abschlagsplan-2026-01-10-C-1.pdf"]


def test_a_one_off_invoice_speaks_neither_of_heat_nor_of_advances(desk):
    prepare(desk)
    desk.contract(**ADDRESS)
    desk.record("charges", date="2025-03-10", text="Hausanschluss", amount=5000, vat_rate=19, own_invoice="yes")
    (invoice,) = desk.invoice_charges(on=ON).invoices
    letter = words(desk.document(invoice.number).content)
    assert "Unsere Leistung" in letter
    assert "Fernwärme:" not in letter
    report = words(desk.dispute_report(invoice.number))
    assert "Rechnungsbetrag 5.950,00" in report
    assert "Abschläge" not in report
    assert "Lieferzeitraum" not in report
    assert_all_explained(desk)


@pytest.mark.parametrize("is_added", [True, False])
def test_a_correction_leaves_out_a_gross_line_that_only_held_a_cent_of_rounding(desk, is_added):
    """500.00 and 1,000.00 are 420.17 and 840.34 net, but 1,500.00 are 1,260.50, so the heat's line gives up a cent.

    With a charge of 100.00 (84.03 net) it need not: 1,600.00 are 1,344.54. The difference is 84.04.
    """
    prepare(desk)
    desk.tariff(GROSS, valid_from="2025-01-01")
    desk.contract(**ADDRESS, **REACHABLE)
    desk.read({"2025-12-31": 10000})
    if not is_added:
        desk.record("charges", date="2025-03-10", price="HA")
    desk.bill(on=ON)
    if is_added:
        desk.record("charges", date="2025-03-10", price="HA", on="2026-01-11")
    else:
        desk.withdraw_charge("C", "HA", reason="Falsch", on="2026-01-11")
    (correction,) = desk.correct(on="2026-01-12").invoices
    sign = "" if is_added else "-"
    assert [(line.price, line.gross) for line in correction.lines] == [("HA", Decimal(f"{sign}100.00"))]
    assert nets(correction) == amounts(f"{sign}84.04")
    assert vat_of(correction) == {"19": (f"{sign}84.04", f"{sign}15.96")}
    assert [cause.prices for cause in correction.causes] == [("HA",)]
    assert f"{sign}84.04".encode() in desk.document(correction.number, format="xrechnung").content
    assert not desk.correct(thorough=True).invoices
    assert_all_explained(desk)
