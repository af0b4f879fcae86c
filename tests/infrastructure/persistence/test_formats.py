import pytest

from support.cli import run_json
from support.contents import fingerprint
from support.office import Office, billed_at_100, sql
from waermekonto import Waermekonto

FOREIGN = {
    "other tables": ["CREATE TABLE notes (note TEXT)", "INSERT INTO notes VALUES ('mine')"],
    "a table named like ours": ["CREATE TABLE files (name TEXT, content TEXT)"],
    "other events": ["CREATE TABLE stored_events (topic TEXT)", "INSERT INTO stored_events VALUES ('dog.fed')"],
    "no format": ["CREATE TABLE store_format (version INTEGER)"],
    "a format in words": ["CREATE TABLE store_format (version TEXT)", "INSERT INTO store_format VALUES ('one')"],
    "another format table": ["CREATE TABLE store_format (a TEXT, b TEXT)", "INSERT INTO store_format VALUES ('', '')"],
}


def test_a_newer_store_is_left_untouched(db, tmp_path):
    with Office(db, tmp_path) as office:
        billed_at_100(office)
    sql(db, "INSERT INTO store_format SELECT max(version) + 1 FROM store_format")
    # Opening would rebuild these.
    sql(db, "DELETE FROM lookups")
    before = fingerprint(db)
    assert "Upgrade Wärmekonto" in run_json("settle --year 2025", db, exit=1)["error"]
    assert fingerprint(db) == before


@pytest.mark.parametrize("kind", FOREIGN)
def test_another_programs_tables_are_left_untouched(db, kind):
    if "://" in db:
        sql(db, "CREATE SCHEMA waermekonto")
    for statement in FOREIGN[kind]:
        sql(db, statement)
    before = fingerprint(db)
    assert "version" in (error := run_json("invoices", db, exit=1)["error"]) or "not a Wärmekonto store" in error
    assert fingerprint(db) == before


@pytest.mark.parametrize("new_db", ["postgres"], indirect=True)
def test_a_schema_that_an_administrator_made_is_used_and_its_neighbours_are_left_alone(db):
    sql(db, "CREATE SCHEMA waermekonto")
    sql(db, "CREATE TABLE public.files AS SELECT 'mine' AS name")
    Waermekonto(db).close()
    assert run_json("verify", db)["ok"]
    assert sql(db, "SELECT * FROM public.files") == [("mine",)]


@pytest.mark.parametrize("new_db", ["postgres"], indirect=True)
def test_a_set_up_that_was_cut_short_is_completed(db):
    Waermekonto(db).close()
    own = sql(db, "SELECT tablename FROM pg_tables WHERE schemaname = 'waermekonto' AND tablename <> 'stored_events'")
    sql(db, f"DROP TABLE {', '.join(name for (name,) in own)}")
    sql(db, "DELETE FROM stored_events")
    Waermekonto(db).close()
    assert run_json("verify", db)["ok"]
