from decimal import Decimal

import pytest

from support.cli import run, run_json
from support.office import HEAT, INDEXED, quantities, vat_of
from waermekonto import NotFoundError, RefusedError, UsageError


def test_a_cancellation_takes_the_corrections_along_and_frees_days_and_advances(office, billed):
    office.publish({"2025-01": 110})
    office.correct()
    cancellation = office.cancel(billed.number, reason="Falscher Empfänger")
    assert (cancellation.kind, cancellation.corrects, cancellation.reason) == (
        "cancellation",
        billed.number,
        "Falscher Empfänger",
    )
    assert (cancellation.net, cancellation.paid, quantities(cancellation)) == (-110, -50, [-1000])
    assert sum(invoice.due for invoice in office.invoices()) == 0
    assert office.invoice(billed.number).cancelled_by == cancellation.number
    office.publish({"2025-01": 120})
    assert office.correct().invoices == ()
    again = office.bill()
    assert (again.number, again.net, again.paid, office.verify().ok) == ("WK-000004", 120, 50, True)


def test_cancelling_a_half_cent_returns_just_what_was_charged(office):
    office.tariff()
    office.contract()
    office.read({"2025-12-31": 15})
    assert vat_of(office.cancel(office.bill().number, reason="Probe")) == {"19": ("-1.50", "-0.29")}


def test_what_cannot_be_cancelled_is_refused(office, billed):
    office.publish({"2025-01": 110})
    (correction,) = office.correct(on="2026-02-01").invoices
    with pytest.raises(RefusedError, match="Cancel that bill"):
        office.cancel(correction.number, reason="x")
    with pytest.raises(RefusedError, match="last invoiced on 2026-02-01"):
        office.cancel(billed.number, reason="x", on="2026-01-31")
    with pytest.raises(UsageError, match="reason"):
        office.cancel(billed.number, reason=" ")
    cancellation = office.cancel(billed.number, reason="x")
    for invoice in (billed, cancellation):
        with pytest.raises(RefusedError, match=f"cancelled with {cancellation.number}"):
            office.cancel(invoice.number, reason="x")


def test_a_bill_that_replaces_a_cancelled_one_still_meets_its_neighbour(office):
    office.tariff()
    office.contract()
    office.read({"2025-12-31": 1000})
    first, _ = office.bill(last="2025-03-31"), office.bill()
    office.read({"2025-02-28": 440})
    office.cancel(first.number, reason="Probe")
    assert quantities(office.settle(due=True).invoices[0]) == [450]


def test_a_withdrawn_revision_lets_the_earlier_value_count_again(office, billed):
    office.publish({"2025-01": 110}, on="2026-02-01")
    office.publish({"2025-01": 910}, on="2026-03-01")
    office.correct(release=True)
    result = run_json("withdraw index S 2025-01 --reason Tippfehler --on 2026-12-01", office.db)
    assert result["affected_bills"] == [billed.number]
    assert [invoice.net for invoice in office.correct().invoices] == [-800]
    assert [value.value for value in office.index("S", on="2026-11-30")] == [100, 910]
    (entry,) = (entry for entry in office.history("C") if entry.kind == "withdrawal")
    assert (entry.text, entry.reason) == ("Zurückgezogen: Indexwert S: 910", "Tippfehler")


def test_a_withdrawn_reading_is_named_as_the_cause_and_does_not_creep_back(office):
    office.tariff()
    office.tariff(HEAT.replace("0.10", "0.20"), valid_from="2025-04-01")
    office.contract()
    office.read({"2025-03-31": 100, "2025-12-31": 1000})
    bill = office.bill()
    assert office.withdraw_reading("C", "2025-03-31", reason="Falscher Zähler").affected_bills == (bill.number,)
    assert "was withdrawn" in office.read({"2025-03-31": 100}).warnings[0]
    (correction,) = office.correct().invoices
    assert (correction.net, [(c.kind, c.value, c.dropped) for c in correction.causes]) == (
        -35,
        [("reading", 100, True)],
    )
    assert office.read({"2025-03-31": 100}, replace=True).recorded == 1


def test_a_withdrawn_clause_version_leaves_the_one_before_it_in_force(office, billed):
    office.tariff(HEAT.replace("0.10", "0.20"), valid_from="2025-01-01")
    office.correct()
    assert (
        "This affects 1 issued bill"
        in run("withdraw tariff T 2025-01-01 --reason Unwirksam --on 2026-12-01", office.db).stdout
    )
    assert [invoice.net for invoice in office.correct().invoices] == [-100]


def test_a_withdrawn_vat_change_is_corrected(office, billed):
    office.table("vat", "from,rate\n2025-01-01,7")
    office.correct()
    run_json("withdraw vat 2025-01-01 --reason Irrtum --on 2026-12-01", office.db)
    assert [invoice.gross for invoice in office.correct().invoices] == [12]


def test_a_payment_can_be_withdrawn_until_a_bill_deducts_it(office, billed):
    with pytest.raises(RefusedError, match="has deducted"):
        office.withdraw_payment("C", "2025-06-01", reason="x")
    office.cancel(billed.number, reason="x")
    run_json("withdraw payment C 2025-06-01 --reason Fehlbuchung --on 2026-12-01", office.db)
    assert office.bill().paid == 0


def test_withdrawing_what_is_not_there_says_what_is(office, billed):
    with pytest.raises(NotFoundError, match="Recorded are: 2025-12-31"):
        office.withdraw_reading("C", "2025-12-30", reason="x")
    with pytest.raises(NotFoundError, match="no such value for 2025-01"):
        office.withdraw_index_value("S", "2025-01", reason="x")


@pytest.fixture
def old_bills(office):
    office.tariff(INDEXED)
    office.publish({"2023-01": 100, "2024-01": 100})
    office.contract(start="2023-01-01")
    office.read({"2023-12-31": 1000, "2024-12-31": 2000})
    return [office.bill(f"{year}-01-01", f"{year}-12-31", on="2025-01-01") for year in (2023, 2024)]


def test_a_correction_past_two_years_waits_for_its_release(office, old_bills):
    office.publish({"2023-01": 110, "2024-01": 120})
    assert len(office.correct(on="2025-01-01", dry_run=True).invoices) == 2
    result = office.correct(on="2025-01-02")
    (held,) = result.held
    assert ([invoice.net for invoice in result.invoices], held.invoice.net, held.invoice.number) == ([20], 10, None)
    assert "§ 21 Abs. 2" in held.reason
    assert "add --release" in run("correct", office.db).stdout
    assert [invoice.gross for invoice in office.correct(["C"], release=True).invoices] == [Decimal("10.70")]
    assert office.history("C")[-1].text.endswith("nach Prüfung freigegeben")
    assert office.correct().held == ()


def test_two_bills_that_meet_at_a_changed_reading_are_held_together(office, old_bills):
    office.read({"2023-12-31": 900}, replace=True)
    result = office.correct(on="2025-06-01")
    assert (result.invoices, [held.invoice.net for held in result.held]) == ((), [-10, 10])
