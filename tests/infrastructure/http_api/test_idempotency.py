"""A write with a key happens once."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from hashlib import sha256

import pytest

from support.office import NOW, billed_at_100
from support.web import bearer, ended, got, problem, web_client
from waermekonto.infrastructure.persistence.transactions import Transaction

CORRECT = {"command": "correct"}


def start(api, key="k1", order=CORRECT, **headers):
    return api.post("/api/v1/runs", json=order, headers={"Idempotency-Key": key, **headers})


def pay(api, key="k1", **query):
    rows = [{"contract": "C", "date": "2026-02-01", "amount": "10.00"}]
    return api.post(
        "/api/v1/imports/payments/rows", json={"rows": rows}, params=query, headers={"Idempotency-Key": key}
    )


def test_a_repeat_gets_the_first_answer_even_from_another_server(api, billed, db):
    first = pay(api)
    with web_client(db) as other:
        other.headers.update(api.headers)
        again = pay(other)
    assert (again.status_code, again.content, again.headers["idempotent-replayed"]) == (200, first.content, "true")
    assert "idempotent-replayed" not in first.headers
    assert (first.json()["recorded"], pay(api, "k2").json()["recorded"]) == (1, 0)


def test_repeats_at_the_same_time_start_one_run(api, office):
    with ThreadPoolExecutor(8) as pool:
        answers = list(pool.map(lambda _: start(api), range(8)))
    assert {answer.status_code for answer in answers} == {202}
    (run,) = {answer.json()["run"] for answer in answers}
    assert ended(api, run)["status"] == "finished"
    assert [summary.run for summary in office.runs()] == [run]


def test_a_key_does_not_serve_another_request(desk, desk_api):
    billed_at_100(desk)
    start(desk_api)
    assert problem(start(desk_api, order=CORRECT | {"release": True}), 422)["code"] == "key-reused"
    assert problem(pay(desk_api), 422)["code"] == "key-reused"
    pay(desk_api, "k2")
    assert problem(pay(desk_api, "k2", replace=True), 422)["code"] == "key-reused"
    assert "ASCII" in problem(pay(desk_api, "two words"), 400)["detail"]


def test_a_refusal_is_repeated_too(desk, desk_api):
    refusal = problem(pay(desk_api), 422)
    billed_at_100(desk)
    assert problem(pay(desk_api), 422) == refusal


def test_a_key_from_a_backup_is_recognised(desk, desk_api):
    asked = b'["/imports/{kind}/file", {"kind": "vat"}, {"replace": "true", "source": "a b"}]content'
    row = sha256(asked).hexdigest(), b'{"recorded":7}', int(NOW.timestamp()) + 60
    desk.sql("INSERT INTO web_requests VALUES ('portal', 'old', ?, 200, ?, ?)", *row)
    path = "/api/v1/imports/vat/file?source=a%20b&replace=true"
    assert desk_api.post(path, content=b"content", headers={"Idempotency-Key": "old"}).json() == {"recorded": 7}


def test_a_request_that_cannot_be_read_leaves_its_key_free(desk_api):
    problem(start(desk_api, order=CORRECT | {"dryrun": True}), 400)
    assert start(desk_api).status_code == 202


def test_each_token_has_its_own_keys(desk_api):
    other = bearer(desk_api.service.access.add_token("other", "clerk"))
    assert start(desk_api).json()["run"] != start(desk_api, **other).json()["run"]


def test_a_key_that_release_1_left_pending_stays_taken_until_it_expires(desk, desk_api):
    start(desk_api)
    desk.sql("UPDATE web_requests SET status = NULL, answer = NULL")
    assert problem(start(desk_api), 409)["code"] == "key-pending"
    assert len(desk.runs()) == 1
    with web_client(desk.db, clock=lambda: NOW + timedelta(days=7)) as later:
        later.headers.update(desk_api.headers)
        assert start(later).status_code == 202


@pytest.fixture
def dying(monkeypatch):
    """Lets the next request end at its last step, with all but its key written."""
    change = Transaction.change

    def die_at_the_key(transaction, statement, *parameters):
        if statement.startswith("INSERT INTO web_requests"):
            monkeypatch.undo()
            raise MemoryError
        return change(transaction, statement, *parameters)

    return lambda: monkeypatch.setattr(Transaction, "change", die_at_the_key)


def test_a_write_is_not_saved_without_its_key(api, billed, office, dying):
    before = office.event_count(), office.runs()
    for request in (pay, start):
        dying()
        problem(request(api), 500)
    assert (office.event_count(), office.runs(), office.sql("SELECT * FROM web_runs")) == (*before, [])
    assert pay(api).json()["recorded"] == 1
    assert pay(api).headers["idempotent-replayed"] == "true"


def test_repeats_at_the_same_time_write_once(api, billed, office):
    def cancel(_):
        body = {"number": "WK-000001", "reason": "Muster"}
        return api.post("/api/v1/cancellations", json=body, headers={"Idempotency-Key": "k"})

    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(cancel, range(4)))
    assert {(answer.status_code, answer.json().get("number")) for answer in answers} == {(200, "WK-000002")}
    assert len(office.invoices()) == 2


def test_a_key_does_not_change_what_a_write_answers(desk, desk_api):
    """Both the affected bills and the warning are worked out after the write, before it is committed."""
    billed_at_100(desk)
    body = {"rows": [{"contract": "C", "date": "2025-12-31", "reading": "900"}], "replace": True, "on": "2026-12-02"}
    answer = desk_api.post("/api/v1/rows/readings", json=body, headers={"Idempotency-Key": "k"}).json()
    assert answer["affected_bills"] == ["WK-000001"]
    assert "mistakes.written-in-future" in [warning["code"] for warning in answer["warning_codes"]]


def test_long_work_with_a_key_is_done_once(api, billed, office):
    office.publish({"2025-01": 100, "2026-01": 100})

    def plan(**query):
        return api.post("/api/v1/plans", json={"on": "2026-01-10"}, params=query, headers={"Idempotency-Key": "k"})

    first = plan()
    again = plan()
    assert (len(first.json()["plans"]), again.content) == (1, first.content)
    assert again.headers["idempotent-replayed"] == "true"
    assert len(got(api, "/statement", contract="C")["instalments"]) == len(first.json()["plans"][0]["instalments"])
