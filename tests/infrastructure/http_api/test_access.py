"""Users, tokens and sessions."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import timedelta

import pytest

from support.cli import run, run_json
from support.office import NOW, sql
from support.web import PASSWORD, bearer, got, problem
from waermekonto import Waermekonto
from waermekonto.infrastructure.web.auth.access import LoginError, Principal, TooManyLoginsError
from waermekonto.infrastructure.web.service import Service

HERE, THERE = "127.0.0.1", "127.0.0.2"


@pytest.fixture
def clock():
    return [NOW]


@pytest.fixture
def access(db, clock):
    with closing(Service(db, clock=lambda: clock[0])) as service:
        service.access.add_user("clerk", PASSWORD, "clerk")
        yield service.access


def failure(access, name, password="wrong", address=HERE):
    with pytest.raises(LoginError) as refused:
        access.log_in(name, password, address)
    return refused.value


def test_a_session_ends_by_logout_age_new_password_or_revocation(access, clock, db):
    first, second = (access.log_in("clerk", PASSWORD, HERE) for _ in range(2))
    access.log_out(first)
    assert (access.by_session(first), access.by_session(second)) == (None, Principal("clerk", "clerk"))
    clock[0] += timedelta(hours=12)
    assert access.by_session(second) is None

    third = access.log_in("clerk", PASSWORD, HERE)
    assert run("user password clerk", db, input=f"new-{PASSWORD}\n").exit_code == 0
    assert access.by_session(third) is None
    failure(access, "clerk", PASSWORD)

    fourth = access.log_in("clerk", f"new-{PASSWORD}", HERE)
    run_json("user revoke clerk", db)
    failure(access, "clerk", f"new-{PASSWORD}")
    access.add_user("clerk", PASSWORD, "reader")
    assert access.by_session(fourth) is None


def test_an_unknown_name_gets_the_answer_of_a_wrong_password(access):
    answers = [failure(access, name) for name in ("clerk", "nobody", "", "\0\ud800")]
    assert len({repr(answer) for answer in answers}) == 1


def test_guesses_at_the_same_time_lock_a_name_for_a_while(access, clock):
    with ThreadPoolExecutor(8) as pool:
        answers = list(pool.map(lambda _: failure(access, "clerk"), range(8)))
    assert sum(isinstance(answer, TooManyLoginsError) for answer in answers) == 3
    assert isinstance(failure(access, "clerk", PASSWORD, THERE), TooManyLoginsError)
    clock[0] += timedelta(minutes=15)
    assert access.by_session(access.log_in("clerk", PASSWORD, HERE))


def test_an_address_that_tries_many_names_is_locked(access, db):
    for attempt in range(29):
        sql(db, "INSERT INTO web_logins VALUES (?, 'other', ?, ?)", str(attempt), HERE, int(NOW.timestamp()) + 60)
    assert access.log_in("clerk", PASSWORD, HERE)
    assert not isinstance(failure(access, "nobody"), TooManyLoginsError)
    assert isinstance(failure(access, "clerk", PASSWORD), TooManyLoginsError)
    assert access.by_session(access.log_in("clerk", PASSWORD, THERE))


def test_the_store_holds_no_secret(access, db):
    secrets = PASSWORD, access.add_token("portal", "reader"), access.log_in("clerk", PASSWORD, HERE)
    failure(access, PASSWORD)
    stored = str([sql(db, f"SELECT * FROM web_{table}") for table in ("users", "tokens", "sessions", "logins")])
    assert "$argon2id$" in stored
    assert [secret for secret in secrets if secret in stored] == []


def test_a_revoked_token_fails_at_once(api, db):
    api.headers.update(bearer(run("token add shop --role reader", db).stdout.strip()))
    assert got(api, "/feed")["invoices"] == []
    run_json("token revoke shop", db)
    problem(api.get("/api/v1/feed"), 401)
    listed = run_json("token list", db)["tokens"]
    assert [(each["name"], bool(each["revoked_at"])) for each in listed] == [("portal", False), ("shop", True)]


@pytest.mark.parametrize(
    ("command", "typed", "status", "words"),
    [
        ("user add other --role clerk", "short", 2, "12 to 200"),
        ("user add other --role clerk", "", 2, "12 to 200"),
        ("user add 'a b' --role clerk", PASSWORD, 2, "cannot be a name"),
        ("user add other", PASSWORD, 2, "--role"),
        ("user add clerk --role clerk", PASSWORD, 1, "already"),
        ("token add clerk --role clerk", "", 1, "names a user"),
        ("user password other", PASSWORD, 1, "no user 'other'"),
        ("token revoke other", "", 1, "no token 'other'"),
    ],
)
def test_a_command_says_what_is_wrong(desk, command, typed, status, words):
    assert run("user add clerk --role reader", desk.db, input=PASSWORD).exit_code == 0
    result = run(command, desk.db, input=typed)
    assert (result.exit_code, words in result.stderr) == (status, True), result.output
    assert run("user list", desk.db).stdout.splitlines()[-1].split()[:2] == ["clerk", "reader"]


def test_users_and_tokens_come_back_with_a_backup(office, new_db):
    office.tariff()
    with closing(Service(office.db)) as service:
        token = service.access.add_token("portal", "reader")
    with Waermekonto(target := new_db()) as restored:
        restored.restore(office.backup(office.folder / "backup.db").file)
    with closing(Service(target)) as service:
        assert service.access.by_token(token).name == "portal"
