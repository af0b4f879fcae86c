from datetime import date
from decimal import Decimal

import pytest

from support.arrears import BILL, asked, ledger, owed, owes_1240, receive, remind, send, supplier_with_interest
from support.bank import entry, payment, returned, statement
from support.cli import run, run_json
from support.letters import ADDRESS, MANDATE
from waermekonto import RefusedError
from waermekonto.domain.receivables.bad_debts import vat_corrections


def refusal(action, *arguments, **options):
    with pytest.raises(RefusedError) as refused:
        action(*arguments, **options)
    return refused.value.message.code


def vat_moved(office, on):
    """Return each write-off's and recovery's day, with the gross and the VAT of each rate."""
    return [
        (str(posting.day), [(str(total.net + total.vat), str(total.vat)) for total in totals])
        for posting, totals in vat_corrections(ledger(office, on))
    ]


@pytest.fixture
def moved_out(desk):
    """A final bill of 963.00 at 7 % and 714.00 at 19 % is due on 2024-10-25, and 654.70 of it are open."""
    supplier_with_interest(desk, default_interest=0)
    desk.contract(start="2024-01-01", end="2024-09-30", **ADDRESS)
    desk.read({"2024-03-31": 9000, "2024-09-30": 15000})
    desk.pay("2024-06-01", 600)
    desk.bill("2024-01-01", "2024-09-30", on="2024-10-07")
    send(desk, BILL, "2024-10-07")
    desk.pay("2024-11-29", "422.30", kind="bill")
    return desk


def test_instalments_write_off_and_recovery(moved_out):
    office = moved_out
    agreement = office.agree_instalments("C", months=6, first_due="2025-01-15", on="2024-12-10")
    assert [str(each.amount) for each in agreement.instalments] == ["109.11"] * 5 + ["109.15"]
    receive(office, "2025-01-15", "109.11")
    receive(office, "2025-02-17", "109.11")
    assert office.instalment_agreements(on="2025-03-28")[0].state == "running"
    result = remind(office, "2025-03-29")
    assert (result.reminders, [each.code for each in result.warnings]) == ((), ["arrears.instalment-late"])
    office.end_instalments("C", reason="Rate fehlt", on="2025-04-01")
    assert asked(office, "2025-04-02") == [(1, "437.68")]
    assert office.barred_claims(year=2027) == []
    assert [claim.barred_after for claim in office.barred_claims(year=2028)] == [date(2028, 2, 17)]

    lost = office.write_off(BILL, reason="Unauffindbar", on="2026-03-31")
    assert (lost.total, [str(each.vat) for each in lost.vat]) == (Decimal("436.48"), ["16.40", "29.67"])
    assert asked(office, "2026-04-30") == []
    receive(office, "2026-11-10", "100.00")
    assert vat_moved(office, "2026-11-30") == [
        ("2026-03-31", [("-250.64", "-16.40"), ("-185.84", "-29.67")]),
        ("2026-11-10", [("57.42", "3.76"), ("42.58", "6.80")]),
    ]
    assert owed(office, "2026-11-30") == {}
    assert office.verify().problems == ()


def test_a_write_off_follows_corrections_withdrawn_payments_and_cancelling(moved_out):
    office = moved_out
    office.write_off(BILL, reason="Insolvenz", on="2025-03-31")
    assert refusal(office.write_off, BILL, reason="Insolvenz") == "arrears.written-off"
    office.read({"2024-09-30": 14000}, replace=True, on="2025-04-10")
    office.correct(release=True, on="2025-04-10")
    after = ledger(office, "2025-04-10")
    assert (after.claim(BILL).written_off, after.credit) == (Decimal("535.70"), 0)
    # 535.70 split as 963.00 to 595.00.
    assert vat_moved(office, "2025-04-10") == [("2025-03-31", [("-331.12", "-21.66"), ("-204.58", "-32.66")])]
    office.withdraw_payment("C", "2024-11-29", reason="Anderer Kunde", on="2025-05-02")
    assert owed(office, "2025-05-02") == {BILL: ("303.30", "0.00", "0.00")}
    office.cancel(BILL, reason="Falscher Empfänger", on="2025-06-02")
    assert vat_moved(office, "2025-06-02") == []
    assert refusal(office.write_off, BILL, reason="Insolvenz") == "arrears.cancelled"


def test_paying_all_that_was_written_off_leaves_no_credit(owing):
    remind(owing, "2026-06-12")
    assert owing.write_off(BILL, reason="Unauffindbar", on="2026-06-12").total == Decimal("1244.18")
    receive(owing, "2026-08-03", "1244.18", BILL)
    assert ledger(owing, "2026-08-03").open == 0
    assert vat_moved(owing, "2026-08-03")[-1] == ("2026-08-03", [("1240.00", "197.98")])


def test_a_withdrawn_write_off_opens_the_claim_with_all_its_interest(owing):
    owing.write_off(BILL, reason="Insolvenz", on="2026-06-01")
    owing.withdraw_write_off(BILL, reason="Irrtum", on="2026-06-10")
    assert asked(owing, "2026-06-12") == [(1, "1244.18")]


def test_a_hold_stops_reminders_but_not_interest(owing):
    owing.hold(BILL, reason="Zähler wird geprüft", on="2026-06-01")
    assert refusal(owing.hold, BILL, reason="Nochmals", on="2026-06-02") == "arrears.held-already"
    assert asked(owing, "2026-06-11") == []
    owing.end_hold(BILL, on="2026-06-12")
    assert asked(owing, "2026-06-12") == [(1, "1244.18")]


def test_a_hold_on_a_part_leaves_the_rest_to_remind_of(owing):
    assert refusal(owing.hold, BILL, reason="Strittig", amount=1241) == "arrears.hold-too-big"
    owing.hold(BILL, reason="Strittig", amount=240, until="2026-06-30", on="2026-06-01")
    assert owing.remind(dry_run=True, on="2026-06-30").reminders[0].claims[0].principal == 1000
    assert owing.remind(dry_run=True, on="2026-07-01").reminders[0].claims[0].principal == 1240
    owing.withdraw_hold(BILL, reason="Irrtum", on="2026-06-02")
    assert asked(owing, "2026-06-12") == [(1, "1244.18")]


def test_a_waiver_ends_costs_and_interest_until_it_is_withdrawn(owing):
    remind(owing, "2026-06-12")
    owing.waive(BILL, reason="Kulanz", on="2026-06-15")
    assert asked(owing, "2026-06-30") == [(2, "1240.00")]
    owing.withdraw_waiver(BILL, reason="Irrtum", on="2026-06-16")
    assert owed(owing, "2026-06-30") == {BILL: ("1240.00", "1.20", "6.82")}


def test_an_agreement_stops_interest_until_it_ends_and_both_can_be_withdrawn(owing):
    agreement = owing.agree_instalments("C", [BILL], months=4, first_due="2026-07-01", on="2026-06-13")
    assert agreement.total == Decimal("1242.98")
    assert refusal(owing.agree_instalments, "C", months=2, first_due="2026-12-01") == "arrears.agreement-runs"
    owing.end_instalments("C", reason="Rate fehlt", on="2026-07-20")
    assert owed(owing, "2026-07-30")[BILL][2] == "5.20"
    owing.withdraw_instalments("C", reason="Irrtum", only_end=True, on="2026-07-21")
    assert owed(owing, "2026-07-30")[BILL][2] == "2.98"
    owing.withdraw_instalments("C", reason="Irrtum", on="2026-07-22")
    assert owed(owing, "2026-07-30")[BILL][2] == "13.46"


def test_an_agreement_does_not_cover_the_bill_that_replaces_its_claim(owing):
    owing.agree_instalments("C", months=4, first_due="2026-07-01", on="2026-06-13")
    owing.cancel(BILL, reason="Falscher Empfänger", on="2026-06-15")
    owing.bill(on="2026-06-15")
    assert [each.state for each in owing.instalment_agreements(on="2026-06-16")] == ["outdated"]


def test_the_fee_for_a_returned_debit_is_passed_on_once(desk):
    supplier_with_interest(desk, default_interest=0, reminder_fee_cents=0)
    owes_1240(desk, **MANDATE)
    desk.collect_debits(until="2026-05-31", on="2026-05-20")
    assert refusal(desk.write_off, BILL, reason="Insolvenz", on="2026-05-21") == "arrears.being-debited"
    assert refusal(desk.pass_on_fee, BILL, amount=3) == "arrears.nothing-came-back"
    ids = {"end_to_end_id": "WKL000001X1"}
    entries = [
        entry("2026-05-29", payment("1240.00", BILL, **ids)),
        entry("2026-06-02", returned("1240.00", BILL, fee="3.00", **ids)),
    ]
    desk.import_files("payments", desk.file("camt.xml", statement(entries)), on="2026-06-02")
    desk.pass_on_fee(BILL, amount=3, on="2026-06-03")
    assert refusal(desk.pass_on_fee, BILL, amount=3, on="2026-06-04") == "arrears.fee-passed-on-already"
    assert asked(desk, "2026-06-12") == [(1, "1243.00")]
    desk.withdraw_fee(BILL, reason="Fehler der Bank", on="2026-06-05")
    assert asked(desk, "2026-06-12") == [(1, "1240.00")]


def test_a_claim_is_listed_and_warned_of_before_it_is_barred_and_not_reminded_of_after(owing):
    assert owing.barred_claims(on="2028-10-01") == []
    assert [claim.barred_after for claim in owing.barred_claims(on="2029-10-01")] == [date(2029, 12, 31)]
    assert "arrears.barred-at-year-end" in [each.code for each in owing.remind(dry_run=True, on="2029-10-01").warnings]
    assert [each.reason.code for each in owing.remind(dry_run=True, on="2030-01-01").skipped] == ["arrears.time-barred"]


def test_a_clerk_can_postpone_the_limitation_and_take_that_back(owing):
    assert refusal(owing.postpone_limitation, BILL, until="2029-12-31", reason="Klage") == "arrears.not-barred-before"
    owing.postpone_limitation(BILL, until="2030-06-30", reason="Mahnbescheid")
    assert owing.barred_claims(year=2029) == []
    assert [claim.barred_after for claim in owing.barred_claims(year=2030)] == [date(2030, 6, 30)]
    assert len(asked(owing, "2030-06-30")) == 1
    owing.withdraw_limitation(BILL, reason="Irrtum")
    assert len(owing.barred_claims(year=2029)) == 1


@pytest.mark.parametrize("language", ["en", "de"])
def test_each_decision_has_a_command_and_a_way_back(owing, language):
    for command in (
        f"hold {BILL} --reason Strittig --amount 240,50",
        f"end-hold {BILL}",
        f"withdraw hold {BILL} --reason Irrtum",
        f"waive {BILL} --reason Kulanz",
        f"withdraw waiver {BILL} --reason Irrtum",
        "instalments C --months 3 --first-due 2026-07-01",
        "agreements",
        "end-instalments C --reason Widerruf",
        "withdraw instalments C --reason Irrtum",
        "barred --year 2029",
        f"postpone-limitation {BILL} --until 2030-06-30 --reason Mahnbescheid",
        f"withdraw limitation {BILL} --reason Irrtum",
        f"write-off {BILL} --reason Insolvenz",
        f"withdraw write-off {BILL} --reason Irrtum",
        "history C",
    ):
        result = run(f"--lang {language} {command} --on 2026-06-12", owing.db)
        assert result.exit_code == 0, result.output
    assert run_json("remind --dry-run --on 2026-06-12", owing.db)["reminders"][0]["total"] == "1244.18"


def test_instalments_that_are_written_off_are_not_shown_as_paid(owing):
    """1,242.98 are three instalments of 310.74 and one of 310.76."""
    owing.agree_instalments("C", [BILL], months=4, first_due="2026-07-01", on="2026-06-13")
    receive(owing, "2026-07-01", "400.00")
    owing.write_off(BILL, reason="Insolvenz", on="2026-08-20")
    (agreement,) = owing.instalment_agreements("C", on="2026-08-21")
    assert (agreement.state, agreement.open) == ("written_off", 0)
    assert [str(each.written_off) for each in agreement.instalments] == ["0.00", "221.48", "310.74", "310.76"]
    assert owing.instalment_agreements(on="2026-08-21") == []
    receive(owing, "2026-09-01", "842.98")
    assert [each.state for each in owing.instalment_agreements("C", on="2026-09-02")] == ["settled"]
