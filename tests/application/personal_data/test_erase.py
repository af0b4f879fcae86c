"""Erasing a person, and what still works afterwards."""

from datetime import date
from pathlib import Path

import pytest

from support import bank, former_customer
from support.cli import run, run_json
from support.contents import contents
from support.former_customer import IBAN, REASON, TRACES, found_in_files, in_year
from support.frozen import FOLDER, assert_as_frozen, read, thawed
from support.letters import ADDRESS, SUPPLIER
from support.office import faults
from waermekonto import RefusedError, UsageError, WaermekontoError
from waermekonto.infrastructure.persistence import sql


def figures(office):
    invoices = [(i.number, i.net, i.gross, i.due, [line.net for line in i.lines]) for i in office.invoices()]
    statement = [(entry.day, entry.amount) for entry in office.statement("C").entries]
    waiting = [(each.id, each.amount, each.counterparty) for each in office.unmatched()]
    days = {"first_day": "2025-01-01", "last_day": "2026-12-31"}
    return invoices, statement, waiting, office.open_items().items, office.batches(), office.revenue(**days)


def assert_every_figure_is_proved(office, seal):
    """Only the successor's address is not, whose reason named the person."""
    verification = office.verify(seal=seal)
    assert verification.problems == ()
    assert [warning.values["stream"] for warning in verification.warnings] == ["customer:N"]


def refusal(office, name="C", **options):
    with pytest.raises(RefusedError) as refused:
        office.erase(name, reason=REASON, **options)
    return str(refused.value)


def test_no_byte_of_the_person_is_left_and_every_figure_is(later):
    before = figures(later)
    seal = later.seal()
    later.sql("INSERT INTO web_requests VALUES ('portal', 'k', 'd', 200, ?, 0)", b'{"name":"Erika Zwirbelbach"}')
    later.sql("INSERT INTO web_requests VALUES ('portal', 'other', 'd', 200, ?, 0)", b'{"contract":"D"}')
    later.sql("INSERT INTO web_shelf VALUES ('k', 'clerk', 'contracts', 0, ?)", b"C,Quittenstieg 7")
    later.sql("INSERT INTO web_runs VALUES ('r', 'done', 1, 1, NULL, ?, 0)", b'{"contract":"C","n":"Zwirbelbach"}')
    assert found_in_files(later.db, TRACES) == TRACES

    result = later.erase("C", reason=REASON)

    assert found_in_files(later.db, TRACES) == []
    assert (result.day, result.warnings) == (date(2037, 1, 2), ())
    assert later.sql("SELECT name FROM files") == [("lastschrift-000001.xml",)]
    assert later.sql("SELECT key, answer FROM web_requests") == [
        ("k", b'{"erased":true}'),
        ("other", b'{"contract":"D"}'),
    ]
    assert later.sql("SELECT name FROM lookups WHERE key = 'ZAEHLER-77' OR kind = 'follows'") == [("N",)]
    assert figures(later) == before
    assert_every_figure_is_proved(later, seal)
    assert all(later.explain(invoice.number).lines for invoice in later.invoices())
    assert later.history("C")[-1].reason == REASON
    assert later.correct().refused == () == later.write_documents(later.folder / "out").failures
    assert later.runs()


def test_the_others_in_a_debit_file_stay(later):
    later.erase("C", reason=REASON)
    content = later.debit_file(1)
    assert b"Dora Bleibtreu" in content
    assert content.count(b">100.00</InstdAmt>") == 2


def test_it_works_on_both_databases(office, lived):
    office.restore(lived)
    with in_year(2037, office.db, office.folder) as later:
        later.open_items()
        assert later.erase("C", reason=REASON).warnings == ()
        assert later.verify().ok
    assert not [trace for trace in TRACES if trace.lower() in repr(contents(office.db)).lower()]


def test_the_books_get_no_new_entry(later):
    books = (
        SUPPLIER.partition("[datev]")[0]
        + "\n[datev]\nadviser = 1001\nclient = 1\nchart = 'SKR03'\ndebtor_per_contract = true\n"
    )
    later.import_files("supplier", later.file("s.toml", books), replace=True)
    first = later.books(until="2026-12-31")
    later.erase("C", reason=REASON)
    assert later.books(until="2036-12-31", thorough=True, dry_run=True).bookings == () != first.bookings
    files = later.booking_batch(first.batch, folder=later.folder / "again").files
    content = b"".join((later.folder / "again" / name).read_bytes() for name in files)
    assert "[gelöscht".encode("cp1252") in content
    assert b"Zwirbelbach" not in content


def test_a_backup_holds_the_erasure_and_an_older_one_is_noticed(later, tmp_path):
    later.backup(tmp_path / "older.db")
    later.erase("C", reason=REASON)
    assert later.backup(tmp_path / "newer.db").ok
    assert found_in_files(tmp_path / "newer.db", TRACES) == []
    with in_year(2037, tmp_path / "a.db", tmp_path) as a, in_year(2037, tmp_path / "b.db", tmp_path) as b:
        assert a.restore(tmp_path / "newer.db").warnings == ()
        assert [w.code for w in b.restore(tmp_path / "older.db").warnings] == ["erasure.restored-past-term"]


def test_the_restore_command_prints_that_warning(desk):
    desk.tariff()
    desk.contract()
    desk.withdraw_contract("C", reason="doppelt")
    desk.backup(desk.folder / "older.db")
    result = run(["restore", str(desk.folder / "older.db")], str(desk.folder / "restored.db"))
    assert result.exit_code == 0
    assert "eras" in result.stderr


def test_a_dry_run_and_a_failure_change_nothing(later, monkeypatch):
    before = contents(later.db)
    assert len(later.erase("C", reason=REASON, dry_run=True).files) == 5
    monkeypatch.setattr(sql, "_links", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        later.erase("C", reason=REASON)
    assert contents(later.db) == before


def test_the_term_ends_ten_years_after_the_year_of_the_last_payment(later):
    assert "until 2036-12-31" in refusal(later, dry_run=True, on="2036-12-31")
    assert later.erase("C", reason=REASON, dry_run=True, on="2037-01-01").events
    assert later.erasable(on="2036-12-31") == []
    assert [(e.contract, e.kept_until, e.obstacles) for e in later.erasable()] == [("C", date(2036, 12, 31), ())]
    assert "has not ended" in refusal(later, "D")


@pytest.mark.parametrize(("amount", "words"), [(-5, "5.00 € are open"), (5, "neither billed nor paid back")])
def test_open_money_stands_in_the_way(later, amount, words):
    later.pay("2026-04-01", amount, kind="bill", on="2026-04-01")
    assert words in refusal(later)
    assert words in later.erasable()[0].obstacles[0]


def test_unbilled_days_stand_in_the_way(later):
    later.contract("U", end="2025-06-30")
    assert "2025-01-01 to 2025-06-30 are not billed" in refusal(later, "U")


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"reason": "Wunsch von Frau Zwirbelbach"}, "reason-names-person"),
        ({"reason": "x", "on": "2040-01-01"}, "only-today"),
    ],
)
def test_a_wrong_call_is_refused(later, options, code):
    with pytest.raises(UsageError) as refused:
        later.erase("C", **options)
    assert refused.value.code == f"erasure.{code}"


def test_an_erased_contract_takes_nothing_more(later):
    later.erase("C", reason=REASON)
    assert "were erased" in faults(later.contract, "C", replace=True, **ADDRESS)[0]
    assert "were erased" in faults(later.pay, "2026-05-01", 5)[0]
    for action in (lambda: later.document("WK-000003"), lambda: later.cancel("WK-000003", reason="x")):
        with pytest.raises(WaermekontoError, match=r"erased|deleted"):
            action()
    with pytest.raises(WaermekontoError, match="were erased"):
        later.move_out(
            "C", "2025-12-31", address={"street": "Neuweg 1", "postcode": "12345", "city": "X"}, replace=True
        )
    late = bank.statement([bank.transfer("2037-01-02", "7.00", "WK-000003")])
    later.import_files("payments", later.file("late.xml", late))
    assert [each.amount for each in later.unmatched()] == [9, 7]
    assert later.erase("C", reason=REASON).events == 0
    assert later.erasable() == []


def test_an_old_statement_brings_no_text_back(later, lived):
    later.erase("C", reason=REASON)
    for name in ("feb.xml", "mar.xml"):
        later.import_files("payments", Path(lived).with_name(name))
    assert found_in_files(later.db, TRACES) == []


def test_a_transaction_within_its_own_term_keeps_its_text(later):
    money = bank.entry("2030-01-05", bank.payment("3.00", "Spende", iban=IBAN))
    later.import_files("payments", later.file("x.xml", bank.statement([money])), on="2030-01-06")
    assert [w.code for w in later.erase("C", reason=REASON).warnings] == [
        "erasure.transactions-kept",
        "erasure.still-named",
    ]


def test_a_second_contract_of_the_person_keeps_its_data_and_is_named(later):
    later.contract("C2", **ADDRESS | {"name": "Erika Zwirbelbach"})
    (warning,) = later.erase("C", reason=REASON).warnings
    assert (warning.code, list(warning.values["streams"])) == ("erasure.still-named", ["customer:C2"])


def test_two_people_are_erased_from_one_event_and_one_file(later):
    later.move_out("D", "2025-12-31", reading=0, release=True, on="2026-01-20")
    fridolin = next(each.id for each in later.unmatched())
    later.assign(fridolin, "D", kind="bill", on="2026-03-06")
    later.pay("2026-04-01", -9, "D", kind="bill", on="2026-04-01")
    seal = later.seal()
    for name in ("C", "D"):
        later.erase(name, reason=REASON)
    assert found_in_files(later.db, [*TRACES, "Bleibtreu", "Fridolin"]) == []
    assert_every_figure_is_proved(later, seal)


def test_no_letter_goes_to_an_erased_person(later):
    later.erase("C", reason=REASON)
    result = later.send(folder=later.folder / "post", since="2025-01-01", dry_run=True)
    assert "erased" not in repr(result)
    assert "WK-000003" not in repr(result)


def test_a_withdrawn_contract_that_was_never_billed_goes_at_once(desk):
    desk.tariff()
    desk.contract(**ADDRESS | former_customer.PERSON)
    desk.withdraw_contract("C", reason="Zwirbelbach ist nie eingezogen")
    assert run_json("erasable", desk.db)["contracts"] == [{"contract": "C", "kept_until": None, "obstacles": []}]
    assert "nothing was changed" in run("erase C --reason Irrtum --dry-run", desk.db).stdout
    assert run_json("erase C --reason Irrtum", desk.db)["warnings"] == []
    assert found_in_files(desk.db, [*TRACES, "ZAEHLER-77"]) == []
    assert run_json("verify", desk.db)["ok"]


def test_a_store_of_release_1_is_erased_too(tmp_path):
    path = FOLDER / "format-1.jsonl"
    texts = ["Musterkunde H1", "DE02120300000000202051", "h1@beispielpost.example", "Quittenstieg"]
    with in_year(2027, thawed(path, tmp_path / "old.db"), tmp_path) as office:
        office.record("contracts", "H1", on="2027-01-02", replace=True, street="Quittenstieg 7", email=texts[2])
        office.move_out("H1", "2024-12-31", replace=True)
        office.pay("2027-01-02", office.statement("H1").open, "H1", kind="bill", on="2027-01-02")
    assert found_in_files(office.db, texts) == texts
    with in_year(2038, office.db, tmp_path) as office:
        office.erase("H1", reason=REASON)
        assert found_in_files(office.db, texts) == []
        assert_as_frozen(office, path)
        (unproved,) = [w for w in office.verify(seal=read(path)[0]["seal"]).warnings if w.code == "erasure.unproved"]
        assert unproved.values["stream"] == "contract:H1"
        assert "erasure.unproved" not in [w.code for w in office.verify(seal=office.seal()).warnings]
        assert office.backup(tmp_path / "backup.db").ok
