"""PostgreSQL as administrators set it up: with timeouts, roles, other encodings and a pooler."""

import shutil

import pytest
from procrastinate.schema import SchemaManager

from support.office import Office, billed_at_100, sql
from waermekonto import StoreError, Waermekonto
from waermekonto.infrastructure.queue.migrations import set_up

pytestmark = pytest.mark.parametrize("new_db", ["postgres"], indirect=True)


def name_of(db):
    return sql(db, "SELECT current_database()")[0][0]


def test_the_administrators_timeouts_hold(db, tmp_path):
    sql(db, f"ALTER DATABASE {name_of(db)} SET lock_timeout = '300ms'")
    sql(db, f"ALTER DATABASE {name_of(db)} SET idle_in_transaction_session_timeout = '77s'")
    with Office(db, tmp_path) as office, Waermekonto(db) as other, other._store.recorder.locked() as transaction:
        assert transaction.select("SHOW idle_in_transaction_session_timeout") == [("77s",)]
        with pytest.raises(StoreError) as refused:
            office.tariff()
    assert (refused.value.code, refused.value.values) == ("database.busy", {"seconds": "0.3"})


def test_transaction_pooling_serves_all_but_the_queue_and_keeps_nothing(db, cluster, tmp_path):
    with cluster.pooled(name_of(db), "transaction") as url:
        with Office(url, tmp_path) as office:
            billed_at_100(office)
        with Office(url, tmp_path) as office:
            assert office.backup(tmp_path / "backup.db").seal == office.verify().seal
            assert [item.number for item in office.open_items().items] == ["WK-000001"]
            with pytest.raises(StoreError) as refused:
                set_up(url)
            assert refused.value.code == "queue.transaction-pooling"
            with office._store.recorder.datastore.cursor() as session:
                left = session.execute(
                    "SELECT name FROM pg_prepared_statements UNION SELECT name FROM pg_settings "
                    "WHERE source = 'session' AND setting <> reset_val AND name <> 'client_encoding'"
                )
                assert left.fetchall() == []
        held = "SELECT 1 FROM pg_locks JOIN pg_database ON oid = database WHERE locktype = 'advisory' AND datname = ?"
        assert sql(db, held, name_of(db)) == []


def test_session_pooling_serves_the_queue(db, cluster):
    with cluster.pooled(name_of(db), "session") as url:
        set_up(url)
    assert sql(db, "SELECT count(*) FROM waermekonto_queue.batches") == [(0,)]


@pytest.mark.parametrize("encoding", ["LATIN1", "SQL_ASCII"])
def test_no_store_is_made_in_another_encoding_but_one_that_is_there_opens(new_db, cluster, encoding, caplog):
    url = cluster.url(cluster.create_database("template0", encoding))
    with pytest.raises(StoreError) as refused:
        Waermekonto(url)
    assert (refused.value.code, refused.value.values) == ("database.not-utf-8", {"encoding": encoding})
    db = new_db()
    Waermekonto(db).close()
    sql(db, "UPDATE pg_database SET encoding = pg_char_to_encoding(?) WHERE datname = current_database()", encoding)
    with Waermekonto(db) as konto:
        assert konto.verify().ok
    assert ["Make a backup" in message for message in caplog.messages] == [True]


def test_the_documented_rights_suffice(db, tmp_path):
    owner, clerk, reader = (f"{name_of(db)}_{role}" for role in ("owner", "clerk", "reader"))
    for role in (owner, clerk, reader):
        sql(db, f"CREATE ROLE {role} LOGIN")
    sql(db, f"CREATE SCHEMA waermekonto AUTHORIZATION {owner}")
    Waermekonto(db.replace("test@", f"{owner}@")).close()
    sql(db, f"GRANT USAGE ON SCHEMA waermekonto TO {clerk}, {reader}")
    sql(db, f"GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA waermekonto TO {clerk}")
    sql(db, f"GRANT USAGE ON ALL SEQUENCES IN SCHEMA waermekonto TO {clerk}")
    sql(db, f"GRANT SELECT ON ALL TABLES IN SCHEMA waermekonto TO {reader}")
    with Office(db.replace("test@", f"{clerk}@"), tmp_path) as office:
        billed_at_100(office)
    with Waermekonto(db.replace("test@", f"{reader}@")) as konto:
        assert konto.backup(tmp_path / "backup.db").seal == konto.verify().seal
        assert len(konto.open_items().items) == 1


@pytest.mark.parametrize("is_recorded", [True, False])
def test_the_queue_gets_a_newer_librarys_migrations_once(db, tmp_path, monkeypatch, is_recorded):
    set_up(db)
    sql(db, "INSERT INTO waermekonto_queue.batches VALUES ('b', 'settle')")
    if not is_recorded:
        sql(db, "DROP TABLE waermekonto_queue.migrations")
    newer = shutil.copytree(SchemaManager.get_migrations_path(), tmp_path / "migrations")
    (newer / "03.99.00_01_pre_add.sql").write_text("ALTER TABLE procrastinate_jobs ADD made_up text DEFAULT '5%';")
    (newer / "03.99.00_50_post_rename.sql").write_text("ALTER TABLE procrastinate_jobs RENAME made_up TO renamed;")
    with monkeypatch.context() as patch:
        patch.setattr(SchemaManager, "get_migrations_path", lambda: str(newer))
        set_up(db)
        set_up(db)
    assert sql(db, "SELECT renamed FROM waermekonto_queue.procrastinate_jobs") == []
    assert sql(db, "SELECT batch FROM waermekonto_queue.batches") == [("b",)]
    with pytest.raises(StoreError) as refused:
        set_up(db)
    assert refused.value.code == "queue.newer-schema"
