"""A write with a key happens at most once."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from hashlib import sha256

from support.office import NOW, billed_at_100
from support.web import bearer, ended, problem, web_client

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
    (run,) = {answer.json()["run"] for answer in answers if answer.status_code == 202}
    assert {problem(answer, 409)["code"] for answer in answers if answer.status_code != 202} <= {"key-pending"}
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


def test_a_key_whose_server_died_stays_taken_until_it_expires(desk, desk_api):
    start(desk_api)
    desk.sql("UPDATE web_requests SET status = NULL, answer = NULL")
    assert problem(start(desk_api), 409)["code"] == "key-pending"
    assert len(desk.runs()) == 1
    with web_client(desk.db, clock=lambda: NOW + timedelta(days=7)) as later:
        later.headers.update(desk_api.headers)
        assert start(later).status_code == 202
