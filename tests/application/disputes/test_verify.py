import json
import subprocess
import sys

import pytest
from eventsourcing.persistence import StoredEvent

from support.cli import run, run_json
from waermekonto import InputError, RefusedError, verify_dispute_file
from waermekonto.application.storage.chain import next_digest

WHERE = "WHERE originator_id = ? AND originator_version = ?"


@pytest.fixture
def store(office, billed):
    """Contract C with a bill and its correction, and another customer's contract."""
    office.contract("ANDERER", name="Musterkunde Zwei")
    office.read({"2025-12-31": 777}, "ANDERER")
    office.publish({"2025-01": 110})
    office.correct()
    office.bill(contract="ANDERER")
    return office


def version_of(store, topic, stream="contract:C"):
    return store.sql(
        "SELECT min(originator_version) FROM stored_events WHERE originator_id = ? AND topic = ?", stream, topic
    )[0][0]


def edit(store, stream, topic, old, new):
    version = version_of(store, topic, stream)
    state = bytes(store.sql(f"SELECT state FROM stored_events {WHERE}", stream, version)[0][0])
    assert old in state
    store.sql(f"UPDATE stored_events SET state = ? {WHERE}", state.replace(old, new), stream, version)
    return version


def rewrite_chain(store):
    """What someone with full access and our source code could do."""
    digest = ""
    query = "SELECT position, stream, version, topic, state FROM chain JOIN stored_events"
    query += " ON originator_id = stream AND originator_version = version"
    for position, stream, version, topic, state in sorted(store.sql(query)):
        digest = next_digest(digest, StoredEvent(stream, version, topic, bytes(state)))
        store.sql("UPDATE chain SET digest = ? WHERE position = ?", digest, position)


def found(store, **options):
    return {(problem.kind, problem.stream, problem.version) for problem in store.verify(**options).problems}


def test_an_untouched_store_verifies_also_against_an_earlier_seal(store):
    seal = run("seal", store.db).stdout.strip()
    store.pay("2026-01-15", 1)
    result = run_json(f"verify --seal {seal}", store.db)
    assert (result["ok"], result["invoices"], result["events"]) == (True, 3, store.event_count())


@pytest.mark.parametrize(
    ("stream", "topic", "old", "new"),
    [
        ("contract:C", "contract.readings-recorded", b'"1000"', b'"1001"'),
        ("contract:C", "contract.bill-issued", b'"19.00"', b'"19.01"'),
        ("contract:C", "contract.terms-agreed", b'"tester"', b'"nobody"'),
        ("contract:C", "contract.supply-agreed", b"{", b"not JSON"),
        ("contract:C", "contract.correction-issued", b'"WK-000001"', b'"WK-9"'),
        ("customer:ANDERER", "customer.addressee-recorded", b"Zwei", b"Drei"),
        ("index:S", "index.values-published", b'"100"', b'"101"'),
        ("vat:heat", "vat.changes-recorded", b'"19"', b"null"),
        ("numbers:invoices", "numbers.taken", b"{", b"["),
    ],
)
def test_an_edited_event_is_named(store, stream, topic, old, new):
    version = edit(store, stream, topic, old, new)
    assert {problem for problem in found(store) if problem[0] == "edited"} == {("edited", stream, version)}
    result = run("verify", store.db)
    assert (result.exit_code, f"Event {version} of {stream}" in result.stdout) == (1, True)
    with pytest.raises(RefusedError, match="not sealed"):
        store.seal()


@pytest.mark.parametrize("with_its_link", [False, True])
def test_a_removed_event_is_named(store, with_its_link):
    version = version_of(store, "contract.payments-received")
    store.sql(f"DELETE FROM stored_events {WHERE}", "contract:C", version)
    if with_its_link:
        store.sql("DELETE FROM chain WHERE stream = ? AND version = ?", "contract:C", version)
    assert ("removed", "contract:C", version) in found(store)


def test_a_contract_that_is_removed_without_a_trace_leaves_gaps(store):
    store.sql("DELETE FROM stored_events WHERE originator_id = 'contract:C'")
    store.sql("DELETE FROM chain WHERE stream = 'contract:C'")
    problems = store.verify().problems
    assert {problem.kind for problem in problems} == {"removed", "numbers"}
    assert problems[-1].message == "Invoice numbers are missing: WK-000001, WK-000002."


def test_an_inserted_event_is_named(store):
    store.sql(
        "INSERT INTO stored_events (originator_id, originator_version, topic, state) "
        f"SELECT originator_id, 99, topic, state FROM stored_events {WHERE}",
        "contract:C",
        version_of(store, "contract.payments-received"),
    )
    assert ("inserted", "contract:C", 99) in found(store)


def test_under_a_rewritten_chain_a_false_amount_still_does_not_recompute(store):
    edit(store, "contract:C", "contract.readings-recorded", b'"1000"', b'"1001"')
    rewrite_chain(store)
    assert found(store) == {("invoice", "contract:C", None)}


def test_under_a_rewritten_chain_a_false_index_value_differs_from_its_copy(store):
    edit(store, "index:S", "index.values-published", b'"100"', b'"101"')
    rewrite_chain(store)
    assert found(store) == {("invoice", "contract:C", None)}


def test_only_a_seal_catches_a_rewritten_chain(store):
    seal = store.seal()
    edit(store, "customer:ANDERER", "customer.addressee-recorded", b"Zwei", b"Drei")
    rewrite_chain(store)
    assert store.verify().ok
    assert "rewritten" in store.verify(seal=seal).problems[0].message


def test_only_a_seal_catches_a_cut_off_end(store):
    store.pay("2026-01-15", 1)
    seal = store.seal()
    (last,) = store.sql("SELECT stream, version FROM chain ORDER BY position DESC LIMIT 1")
    store.sql(f"DELETE FROM stored_events {WHERE}", *last)
    store.sql("DELETE FROM chain WHERE stream = ? AND version = ?", *last)
    assert store.verify().ok
    assert "cut off" in store.verify(seal=seal).problems[0].message


def test_a_missing_look_up_is_reported(store):
    store.sql("DELETE FROM lookups WHERE key = 'WK-000002'")
    assert found(store) == {("lookup", "contract:C", None)}


def test_a_dispute_file_checks_where_there_is_no_store(store, tmp_path):
    empty = tmp_path / "empty"
    empty.mkdir()
    exported = run_json(f"export C --out {empty}/c.json", store.db)
    command = [sys.executable, "-m", "waermekonto", "verify", "c.json", "--seal", exported["seal"]]
    done = subprocess.run(command, cwd=empty, env={}, capture_output=True, text=True)
    assert (done.returncode, "2 invoices: all in order" in done.stdout) == (0, True)
    assert [path.name for path in empty.iterdir()] == ["c.json"]
    assert not any(word in (empty / "c.json").read_text() for word in ("ANDERER", "Musterkunde", '"777"', "WK-000003"))


@pytest.mark.parametrize(
    ("tamper", "kinds"),
    [
        (lambda events: None, set()),
        (lambda events: events[3]["state"]["readings"][0].update(value="999"), {"edited", "invoice"}),
        (lambda events: events.pop(3), {"edited", "seal", "unreadable"}),
        (lambda events: events.pop(), {"seal"}),
    ],
)
def test_a_dispute_file_may_be_reformatted_but_not_changed(store, tamper, kinds):
    content = json.loads(store.export("C"))
    tamper(content["events"])
    assert {problem.kind for problem in verify_dispute_file(json.dumps(content).encode("utf-16")).problems} == kinds


@pytest.mark.parametrize("content", [b"", b"[]", b'{"format": 1}', b"[" * 100000], ids=len)
def test_another_file_is_no_dispute_file(content):
    with pytest.raises(InputError, match="not a dispute file"):
        verify_dispute_file(content)


def test_an_export_does_not_overwrite_the_store(desk):
    desk.tariff()
    desk.contract()
    assert "is a database" in run(f"export C --out {desk.db}", desk.db).stderr
