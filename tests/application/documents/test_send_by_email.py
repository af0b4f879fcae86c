"""E-mailing letters to a real mail server."""

from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime

import pytest

from support.cli import run, spawn
from support.letters import SUPPLIER, billed_customer, prepare, words
from support.mail import PASSWORD, mail_server, make_certificate
from support.office import Office

ON = "2026-01-10"
BILL = "WK-000001"
BY_EMAIL = {"delivery": "email", "email": "kunde@kunde.example"}

pytestmark = pytest.mark.filterwarnings("ignore:Session.login_data is deprecated")


@pytest.fixture(scope="module")
def certificate(tmp_path_factory):
    return make_certificate(tmp_path_factory.mktemp("certificate"))


@pytest.fixture
def inbox(certificate, monkeypatch):
    with mail_server(certificate, monkeypatch) as inbox:
        yield inbox


@pytest.fixture
def one_bill(desk):
    prepare(desk)
    billed_customer(desk, **BY_EMAIL)
    return desk


def codes(failures):
    return [failure.code for failure in failures]


@pytest.mark.parametrize(("security", "password"), [("starttls", PASSWORD), ("tls", "Wärme-Probe")])
def test_a_bill_is_emailed_once_and_is_due_from_that_day(one_bill, certificate, monkeypatch, security, password):
    with mail_server(certificate, monkeypatch, security, password) as inbox:
        events = one_bill.event_count()
        planned = one_bill.send(since=ON, dry_run=True, on="2026-03-02")
        assert (one_bill.event_count(), inbox.logins) == (events, 0)
        assert one_bill.send(since=ON, on="2026-03-02").sent == planned.sent
        assert not one_bill.send(on="2026-03-03").sent
    assert inbox.recipients == ["kunde@kunde.example"]
    assert inbox.mails[0]["Subject"] == f"Rechnung {BILL}, Vertrag C"
    assert inbox.files == {f"{BILL}.pdf": one_bill.document(BILL).content}
    # 17 days from 2 March. By post it would be 20 March.
    assert "19.03.2026" in words(inbox.files[f"{BILL}.pdf"])
    assert not any(password.encode() in file.read_bytes() for file in one_bill.folder.glob("desk.db*"))
    assert run("verify", one_bill.db).exit_code == 0


def test_businesses_get_einvoices_from_2027(tmp_path, inbox):
    with Office(str(tmp_path / "a.db"), tmp_path, clock=lambda: datetime(2027, 1, 1, 9, tzinfo=UTC)) as office:
        prepare(office)
        billed_customer(office, "A", business="yes", email="a@kunde.example")
        billed_customer(office, "B", business="yes", email="b@kunde.example", buyer_reference="04011000-12345-03")
        billed_customer(office, "C", business="yes")
        billed_customer(office, "D", email="d@kunde.example")
        before = office.send(since=ON, dry_run=True, on="2026-12-31")
        assert [(each.way, each.format) for each in before.sent] == [("post", "pdf")] * 4
        result = office.send(since=ON, folder=tmp_path)
    assert [(each.contract, each.way, each.format) for each in result.sent] == [
        ("A", "email", "zugferd"),
        ("B", "email", "xrechnung"),
        ("D", "post", "pdf"),
    ]
    assert codes(result.failures) == ["delivery.business-without-email"]
    assert list(inbox.files) == ["WK-000001-zugferd.pdf", "WK-000002-xrechnung.xml"]


@pytest.mark.parametrize(
    ("security", "setting", "value", "code"),
    [
        ("none", "USER", "post", "delivery.no-tls"),
        ("starttls", "CA_FILE", "", "delivery.untrusted"),
        ("tls", "CA_FILE", "", "delivery.untrusted"),
        ("starttls", "PASSWORD", "falsches-Wort", "delivery.login-refused"),
        ("starttls", "SECURITY", "none", "delivery.wrong-setting"),
        ("starttls", "HOST", "", "delivery.no-server"),
    ],
)
def test_nothing_leaves_without_tls_and_a_login(one_bill, certificate, monkeypatch, security, setting, value, code):
    with mail_server(certificate, monkeypatch, security) as inbox:
        monkeypatch.setenv(f"WAERMEKONTO_SMTP_{setting}", value)
        result = run(f"send --on {ON} --json", one_bill.db)
    assert (result.exit_code, inbox.mails) == (1, [])
    assert code in result.output
    assert "falsches-Wort" not in result.output
    assert PASSWORD not in result.output
    assert bool(inbox.logins) == (setting == "PASSWORD")
    assert not one_bill.sql("SELECT name FROM files")


def test_a_refused_email_stops_no_other_and_is_tried_again(one_bill, inbox):
    billed_customer(one_bill, "D", delivery="email", email="d@kunde.example")
    inbox.unknown = {"kunde@kunde.example"}
    result = one_bill.send(on=ON)
    assert (codes(result.failures), inbox.recipients) == (["delivery.mail-refused"], ["d@kunde.example"])
    inbox.unknown, inbox.on_data = set(), lambda server: "452 Full"
    result = one_bill.send(on=ON)
    assert (codes(result.failures), result.in_doubt) == (["delivery.mail-refused"], ())
    inbox.on_data = lambda server: None
    assert [each.subject for each in one_bill.send(on=ON).sent] == [BILL]


def test_a_crash_leaves_an_email_in_doubt_until_a_clerk_settles_it(one_bill, inbox, tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text("import socket\nsocket.getfqdn = lambda *_: 'client.example'\n")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=":")
    sender = spawn(f"send --on {ON}", one_bill.db)
    inbox.on_data = lambda server: sender.kill()
    sender.communicate(timeout=120)
    result = one_bill.send(on=ON)
    assert ([each.subject for each in result.in_doubt], result.sent, len(inbox.mails)) == ([BILL], (), 1)
    assert not one_bill.sent([BILL], day=ON, way="email", on=ON).warnings
    result = one_bill.send(on=ON)
    assert (result.in_doubt, result.sent, len(inbox.mails)) == ((), (), 1)


def test_an_email_in_doubt_is_sent_again_once_its_sending_is_withdrawn(one_bill, inbox):
    inbox.on_data = lambda server: server.transport.abort() or "451 Lost"
    assert codes(one_bill.send(on=ON).in_doubt) == ["delivery.mail-in-doubt"]
    inbox.on_data = lambda server: None
    assert not one_bill.send(on=ON).sent
    one_bill.withdraw_sent(BILL, reason="Nicht im Protokoll", on=ON)
    assert [each.day for each in one_bill.send(on=ON).sent] == [date(2026, 1, 10)]
    assert len(inbox.mails) == 1


def test_two_senders_at_once_send_each_letter_once(office, inbox):
    prepare(office)
    numbers = [billed_customer(office, f"M{n}", **BY_EMAIL).number for n in range(3)]
    numbers += [billed_customer(office, f"P{n}").number for n in range(3)]

    def send(_):
        with Office(office.db, office.folder) as other:
            return other.send(folder=office.folder, on=ON)

    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(send, range(2)))
    assert sorted(each.subject for result in results for each in result.sent) == numbers
    assert len(inbox.mails) == 3
    assert not office.send(on=ON).in_doubt


def test_a_users_text_adds_no_header_and_no_recipient(desk, inbox):
    name = "Werk =?utf-8?q?=0D=0ABcc:_x@kunde.example?="
    prepare(desk, supplier=SUPPLIER.replace("Musterwärme GmbH", name))
    billed_customer(desk, "=?utf-8?q?=0D=0ACc:_y?=", **BY_EMAIL)
    assert not desk.send(on=ON).failures
    (mail,) = inbox.mails
    assert (mail["Bcc"], mail["Cc"], inbox.recipients) == (None, None, ["kunde@kunde.example"])
    assert "\n" not in mail["Subject"] + mail["From"]
