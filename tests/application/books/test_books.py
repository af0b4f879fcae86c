"""Batches of bookings. The figures are worked out by hand, at 10 cents a kWh and 19 % unless a test says otherwise."""

from collections import Counter
from contextlib import chdir
from decimal import Decimal

import pytest
from eventsourcing.persistence import IntegrityError

from support.arrears import BILL, owes_1240, receive, remind, supplier, supplier_with_interest
from support.bank import statement, transfer
from support.books import assert_books_hold, balances, recorded
from support.cli import run, run_json
from support.letters import ADDRESS, SUPPLIER
from support.office import EARLY, EXAMPLES, billed_at_100
from waermekonto import NotFoundError, RefusedError
from waermekonto.application.books import batch_files, booking, differences


def settings(office, text=""):
    content = SUPPLIER.partition("[datev]")[0] + f"[datev]\nadviser = 1001\nclient = 1\n{text}"
    office.import_files("supplier", office.file("supplier.toml", content), on=EARLY)


def lines(result):
    return [(str(each.day), each.debit, each.credit, str(each.amount)) for each in result.bookings]


def cells(path):
    return [line.split(";") for line in path.read_text("cp1252").splitlines()]


def heppenheim(office):
    """Contract H1's year 2024: twelve advances of 180.00, the bill, and the credit paid out."""
    with chdir(EXAMPLES / "heppenheim"):
        office.import_files("tariff", "reihenhaus.toml", on=EARLY)
        office.import_files("index", "index.csv", on="2024-09-30")
    office.contract("H1", tariff="bruchsee-rh", start="2024-01-01", capacity_kw=8, meter="Z-H1", start_reading=50000)
    for kind in ("readings", "payments"):
        header, *rows = (EXAMPLES / f"heppenheim/{kind}.csv").read_text().splitlines()
        office.table(kind, "\n".join([header, *(row for row in rows if row.startswith("H1,"))]))
    office.bill("2024-01-01", "2024-12-31", "H1", on="2025-01-15")
    office.pay("2025-01-22", "-106.76", "H1", kind="bill", on="2025-01-22")


@pytest.mark.parametrize(
    ("chart", "accounts"), [("SKR03", (1360, 1711, 1718, 8300, 8400)), ("SKR04", (1460, 3260, 3272, 4300, 4400))]
)
def test_a_worked_year(desk, chart, accounts):
    transit, advances_7, advances_19, revenue_7, revenue_19 = accounts
    heppenheim(desk)
    settings(desk, f'chart = "{chart}"')
    result = desk.books(until="2025-01-31", folder=desk.folder / "out")
    assert Counter(lines(result)) == {
        **{(f"2024-{m:02}-15", transit, advances_7 if m < 4 else advances_19, "180.00"): 1 for m in range(1, 13)},
        ("2024-12-31", 10000, revenue_7, "714.70"): 1,
        ("2024-12-31", 10000, revenue_19, "1338.54"): 1,
        ("2024-12-31", advances_7, 10000, "180.00"): 3,
        ("2024-12-31", advances_19, 10000, "180.00"): 9,
        ("2025-01-22", 10000, transit, "106.76"): 1,
    }
    assert sum(each.vat for each in result.bookings) == Decimal("260.48")
    assert [(p.name, str(p.booked), p.holds) for p in result.proofs] == [
        ("debtors", "0.00", True),
        ("advances", "0.00", True),
        ("transit", "2053.24", True),
    ]
    assert result.files == ("EXTF_000001_Buchungen_2024_01.csv", "EXTF_000001_Buchungen_2025_01.csv")
    header, _, refund = cells(desk.folder / "out" / result.files[1])
    assert (header[12], header[14:16], refund[10]) == ("20250101", ["20250122"] * 2, '"WK-000001"')


def test_the_worked_years_vat_returns_and_revenue(desk):
    heppenheim(desk)

    def figures(month):
        return [(rate.field, str(rate.net), str(rate.vat)) for rate in desk.vat_return(month).rates]

    assert figures("2024-03") == [("86", "168.22", "11.78")]
    assert figures("2024-04") == [("81", "151.26", "28.74")]
    assert figures("2024-12") == [("86", "163.28", "11.42"), ("81", "-85.26", "-16.20")]
    assert figures("2025-01") == []
    assert sum(entry.vat for entry in desk.vat_return("2024-12", entries=True).entries) == Decimal("-4.78")
    assert desk.revenue(first_day="2024-12-01", last_day="2024-12-31").net == Decimal("1792.76")


def test_a_batch_holds_only_what_is_new_and_is_written_again_byte_for_byte(office):
    billed_at_100(office)
    settings(office, "debtor_per_contract = true")
    office.record("contracts", valid_from="2025-02-01", **ADDRESS)
    first = office.books(until="2025-06-30", folder=office.folder / "first", on="2026-01-10")
    assert lines(first) == [("2025-06-01", 1360, 1718, "50.00")]
    assert [(str(proof.later), proof.holds) for proof in first.proofs] == [
        ("69.00", True),
        ("-50.00", True),
        ("0.00", True),
    ]
    assert office.books(until="2025-06-30", on="2026-01-10").batch is None
    second = office.books(until="2026-01-31", on="2026-02-01")
    assert (second.batch, lines(second)) == (
        2,
        [("2025-12-31", 10001, 8400, "119.00"), ("2025-12-31", 1718, 10001, "50.00")],
    )
    settings(office, 'chart = "SKR04"')
    office.record("contracts", valid_from="2025-02-01", replace=True, name="Anderer Musterkunde")
    assert office.booking_batch(1, folder=office.folder / "again") == first
    for name in first.files:
        assert (office.folder / "again" / name).read_bytes() == (office.folder / "first" / name).read_bytes()
    header, headings, debtor = cells(office.folder / "first" / first.files[0])
    assert (header[2], len(header), len(headings), len(debtor)) == ("16", 31, 254, 254)
    assert [debtor[n - 1] for n in (1, 6, 16, 18)] == ["10001", '"Musterkunde"', '"Musterweg 2"', '"54321"']
    assert [each.code for each in office.books(until="2026-02-28", dry_run=True).warnings] == ["books.accounts-changed"]
    assert office.verify().ok


def test_a_closed_month_changes_only_by_reversal_on_the_first_open_day(desk):
    billed_at_100(desk)
    settings(desk)
    with pytest.raises(RefusedError) as refused:
        desk.close_month("2025-12", on="2026-01-10")
    assert refused.value.code == "books.book-first"
    desk.books(until="2025-12-31", on="2026-01-10")
    desk.close_month("2025-12", on="2026-01-10")
    desk.cancel(BILL, reason="Probe", on="2026-02-03")
    result = desk.books(until="2026-02-28", folder=desk.folder, on="2026-03-01")
    assert lines(result) == [("2026-01-01", 8400, 10000, "119.00"), ("2026-01-01", 10000, 1718, "50.00")]
    assert [(each.month, str(each.net), str(each.vat)) for each in result.amended] == [("2025-12", "-57.98", "-11.02")]
    assert {(row[9], *row[114:116]) for row in cells(desk.folder / result.files[0])[2:]} == {
        ("0101", "31122025", "31122025")
    }
    assert str(desk.reopen_month("2025-12", reason="Probe").closed_until) == "2025-11-30"
    desk.bill()
    assert {line[0] for line in lines(desk.books(until="2026-11-30"))} == {"2025-12-31"}
    with pytest.raises(RefusedError) as refused:
        desk.books(until="2026-11-30", on="2026-11-30")
    assert refused.value.code == "books.before-last-batch"


def test_a_correction_counts_by_its_cause_unless_a_clerk_says_otherwise(desk):
    billed_at_100(desk)
    settings(desk)
    desk.books(until="2026-01-31", on="2026-02-01")
    desk.publish({"2025-01": 110}, on="2026-02-10")
    (by_index,) = desk.correct(on="2026-02-10").invoices
    desk.read({"2025-12-31": 900}, on="2026-03-10", replace=True)
    desk.correct(on="2026-03-10")
    assert lines(desk.books(until="2026-03-31", on="2026-04-01")) == [
        ("2025-12-31", 8400, 10000, "13.09"),
        ("2026-02-10", 10000, 8400, "11.90"),
    ]
    desk.set_tax_period(by_index.number, "supply", reason="Tippfehler", on="2026-04-02")
    moved = desk.books(until="2026-04-30", on="2026-05-01")
    assert lines(moved) == [("2025-12-31", 10000, 8400, "11.90"), ("2026-02-10", 8400, 10000, "11.90")]
    (row,) = desk.revenue(first_day="2025-01-01", last_day="2026-12-31").rows
    assert (row.month, row.tariff, row.price, row.kwh, row.net) == ("2025-12", "T", "AP", 900, 99)
    with pytest.raises(RefusedError):
        desk.set_tax_period(BILL, "issue", reason="Probe")


def test_an_advance_that_comes_after_the_periods_end_leaves_that_periods_vat_whole(desk):
    supplier(desk)
    desk.contract()
    desk.read({"2025-12-31": 1000})
    desk.pay("2026-01-05", 119, for_date="2025-12-15")
    desk.bill(on="2026-01-10")
    assert [desk.vat_return(month).vat for month in ("2025-12", "2026-01")] == [19, 0]


def test_interest_is_booked_when_claimed_and_a_write_off_takes_vat_back(desk):
    supplier_with_interest(desk)
    owes_1240(desk)
    assert balances(desk.books(until="2026-06-10", on="2026-06-10").bookings) == {10000: "1240.00", 8400: "-1240.00"}
    remind(desk, "2026-06-28")
    # 30 days at 6.27 % on 1,240.00 are 6.39.
    assert balances(desk.books(until="2026-06-28", on="2026-06-28").bookings)[2650] == "-6.39"
    desk.write_off(BILL, reason="Insolvenz", on="2026-06-28")
    june = desk.vat_return("2026-06", on="2026-06-28")
    assert (str(june.vat), str(june.written_off)) == ("-197.98", "1042.02")
    receive(desk, "2026-08-03", "119.00", BILL)
    assert desk.vat_return("2026-08").vat == 19
    final = balances(assert_books_hold(desk, "2026-08-03"))
    assert (final[2406], final[1360], 10000 in final) == ("1121.00", "119.00", False)


def test_unassigned_money_a_return_and_its_fee(desk):
    supplier(desk)
    owes_1240(desk)

    def bank(entry, on):
        desk.import_files("payments", desk.file("camt.xml", statement([entry])), on=on)
        return lines(desk.books(until=on, on=on))

    assert bank(transfer("2026-05-20", "1240.00", "ohne Angabe"), "2026-05-20")[1:] == [
        ("2026-05-20", 1360, 1590, "1240.00")
    ]
    desk.assign(desk.unmatched()[0].id, "C", on="2026-05-21")
    assigned = desk.books(until="2026-05-21", on="2026-05-21").bookings
    assert [(b.debit, b.credit, b.reversal) for b in assigned] == [(1590, 1360, True), (1360, 10000, False)]
    assert assigned[1].document == BILL
    bank(transfer("2026-05-27", "1240.00", BILL, returned_with_fee="3.00"), "2026-05-27")
    assert balances(recorded(desk)) == {10000: "1240.00", 8400: "-1240.00", 4970: "3.00", 1360: "-3.00"}
    desk.pass_on_fee(BILL, amount=3, on="2026-05-28")
    assert lines(desk.books(until="2026-05-28", on="2026-05-28")) == [("2026-05-28", 10000, 4970, "3.00")]


def test_a_payment_of_two_bills_is_split_by_their_numbers(desk):
    supplier(desk)
    desk.contract()
    desk.read({"2025-06-30": 1000, "2025-12-31": 3000})
    desk.bill(last="2025-06-30", on="2026-01-10")
    desk.bill(first="2025-07-01", on="2026-01-10")
    desk.pay("2026-01-20", 357, kind="bill", on="2026-01-20")
    paid = [each for each in desk.books(until="2026-01-31").bookings if each.kind == "payment"]
    assert [(each.document, each.amount) for each in paid] == [("WK-000001", 119), ("WK-000002", 238)]


def test_a_month_of_advances_loads_no_history(desk, monkeypatch):
    billed_at_100(desk)
    settings(desk)
    desk.books(until="2026-01-31", on="2026-02-01")
    monkeypatch.setattr(differences, "entries_of", None)
    for month in (2, 3):
        desk.pay(f"2026-0{month + 1}-01", 119, on=f"2026-0{month + 1}-02")
        result = desk.books(until=f"2026-0{month}-28", on=f"2026-0{month + 1}-02")
        assert all(proof.holds for proof in result.proofs)
    assert lines(result) == [("2026-03-01", 1360, 1718, "119.00")]


def test_a_flat_sum_that_uses_up_a_credit_is_not_carried_on_from_the_last_batch(desk):
    supplier_with_interest(desk)
    desk.contract(consumer="no")
    desk.record("plans", first_due="2025-02-17", instalments=1, amount=100)
    desk.pay("2025-02-03", 30, kind="bill")
    desk.books(until="2025-02-28", on="2025-03-03")
    desk.books(until="2025-03-05", on="2025-03-05")
    assert [each.amount for each in assert_books_hold(desk, "2025-03-10") if each.kind == "fee"] == []
    desk.pay("2025-03-11", 100, on="2025-03-11")
    desk.books(until="2025-03-12", on="2025-03-12")
    assert [each.amount for each in assert_books_hold(desk, "2025-03-20") if each.kind == "fee"] == [40]


def test_an_interrupted_batch_is_taken_up_and_full_files_are_split(desk, monkeypatch):
    supplier(desk)
    settings(desk, "debtor_per_contract = true")
    for name in "ABC":
        desk.contract(name)
        desk.pay("2025-06-01", 119, name)
    monkeypatch.setattr(booking, "batches", lambda names: ([name] for name in names))
    monkeypatch.setattr(batch_files, "MOST_BOOKINGS", 2)

    def stop(done, total):
        if done == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        desk.books(until="2025-06-30", workers=1, progress=stop)
    with pytest.raises(NotFoundError) as unfinished:
        desk.booking_batch(1)
    assert unfinished.value.code == "books.batch-unfinished"
    result = desk.books(until="2025-06-30", folder=desk.folder, workers=1)
    assert (result.batch, [each.contract for each in result.bookings]) == (1, ["A", "B", "C"])
    rows = [cells(desk.folder / name)[2:] for name in result.files]
    assert [[row[0] for row in file] for file in rows] == [["10001", "10002"], ["10003"], ["119,00"] * 2, ["119,00"]]


def test_two_runs_cannot_book_the_same(desk):
    billed_at_100(desk)
    settings(desk)
    context = desk._context
    slow = booking.BookingPass(context.store, context.today(), context.stamp(None), dry_run=False)
    desk.pay("2026-06-01", 119)
    desk.books(until="2025-06-30")
    with pytest.raises(IntegrityError):
        slow.book(context.executor(1))


def test_a_rate_without_an_account_holds_back_only_its_contract(desk):
    supplier(desk)
    for name, rate in (("A", 5), ("B", 19)):
        desk.contract(name)
        desk.pay("2025-06-01", 119, name, vat_rate=rate)
    result = desk.books(until="2025-06-30")
    assert [(each.contract, each.code) for each in result.refused] == [("A", "books.no-account")]
    assert [proof.holds for proof in result.proofs] == [True, False, False]
    settings(desk, "advances = { 5 = 1714 }")
    assert lines(desk.books(until="2025-06-30")) == [("2025-06-01", 1360, 1714, "119.00")]


def test_the_commands(desk):
    billed_at_100(desk)
    assert run_json("books --until 2025-06-30 --dry-run", desk.db)["bookings"][0]["amount"] == "50.00"
    settings(desk)
    assert run("books --until 2025-12-31", desk.db).exit_code == 2
    assert (
        "Batch 1 holds 3 bookings."
        in run(["books", "--until", "2025-12-31", "--out", str(desk.folder)], desk.db).output
    )
    assert run_json("books --batch 1", desk.db)["count"] == 3
    assert "closed up to 2025-12-31" in run("close-month 2025-12", desk.db).output
    assert "open from 2025-12-01" in run("reopen-month 2025-12 --reason Probe", desk.db).output
    assert "§ 20 UStG" in run("vat-return --month 2025-12 --entries", desk.db).output
    assert "100.00" in run("revenue --from 2025-01-01 --to 2025-12-31 --entries", desk.db).output
    assert "69.00" in run("arrears-by-age --entries", desk.db).output
    assert "interpolated" in run("accrual --date 2025-06-30", desk.db).output


def test_a_contract_keeps_the_debtor_that_its_list_names_or_the_next_free_one(desk):
    supplier(desk)
    settings(desk, "debtor_per_contract = true")

    def booked(**debtors):
        for name, debtor in debtors.items():
            desk.contract(name, debtor=debtor)
            desk.pay("2025-06-01", 10, name, kind="bill")
        result = desk.books(until="2025-06-30")
        return {each.contract: each.credit for each in result.bookings}, [each.code for each in result.refused]

    assert booked(A=None, B=10001, C=None) == ({"A": 10002, "B": 10001, "C": 10003}, [])
    assert booked(D=10002, E=70000, F=None) == ({"F": 10004}, ["books.debtor-taken", "books.debtor-out-of-range"])
    desk.contract("A", debtor=20000)
    desk.pay("2025-06-02", 10, "A", kind="bill")
    result = desk.books(until="2025-06-30")
    assert (result.bookings[0].credit, result.warnings[0].code) == (10002, "books.debtor-kept")


def test_a_batchs_lines_never_change(desk):
    """Recorded batches are written anew by every later release."""
    billed_at_100(desk)
    settings(desk)
    (file,) = desk.books(until="2025-12-31", folder=desk.folder).files
    header, _, *rows = cells(desk.folder / file)
    assert ";".join(header[:17]) == (
        '"EXTF";700;21;"Buchungsstapel";13;20261201120000000;;"RE";"";"";1001;1;20250101;4;20250601;20251231;'
        '"Wärmekonto Stapel 1"'
    )
    assert [";".join(cell for cell in row if cell.strip('"')) for row in rows] == [
        '50,00;"S";"EUR";1360;1718;0106;"AB-2025-06-01";"Abschlag C";0',
        '119,00;"S";"EUR";10000;8400;3112;"WK-000001";"Rechnung C";0',
        '50,00;"H";"EUR";10000;1718;3112;"WK-000001";"Abschlag 01.06.2025 C";0',
    ]


def test_an_account_that_is_named_for_one_rate_does_not_serve_the_charts_other_rate(desk):
    supplier(desk)
    settings(desk, "advances = { 19 = 1711 }")
    desk.contract()
    desk.pay("2025-06-01", 107, vat_rate=7)
    assert [each.code for each in desk.books(until="2025-06-30").refused] == ["books.no-account"]
