import pytest

from support.console_steps import CONSOLE_REPORTS
from support.web import PASSWORD, add_user, log_in

OPEN_TO_READERS = {"/anmelden", "/abmelden", "/passwort", *CONSOLE_REPORTS}
READING = {"meter": "Z-C", "date": "31.12.2025", "reading": "5"}


def forms_of(clerk):
    routes = clerk.client.app.routes
    return {route.path for route in routes if "POST" in route.methods and not route.path.startswith("/api/")}


def token_of(clerk):
    return clerk.open("/tarife").all("//input[@name='csrf']/@value")[0]


def test_logging_in_and_out(visitor):
    page = visitor.submit(visitor.open("/"), name="clerk", password=PASSWORD)
    assert page.all("//h1") == ["Einrichtung"]
    secret = visitor.client.cookies["sitzung"]
    visitor.client.post("/abmelden", data={"csrf": token_of(visitor)})
    assert "sitzung" not in visitor.client.cookies
    assert visitor.client.service.access.by_session(secret) is None


def test_the_login_returns_to_the_page_that_was_asked_for_and_never_to_another_site(visitor, supplied):
    mistyped = visitor.submit(visitor.open("/suche", q="Müller & Co"), name="clerk", password="wrong")
    page = visitor.submit(mistyped, name="clerk", password=PASSWORD)
    assert (page.response.url.path, page.response.url.params["q"]) == ("/suche", "Müller & Co")
    for address in ("//elsewhere.example", "/\\elsewhere.example", "https://elsewhere.example/"):
        assert visitor.open("/anmelden", weiter=address).all("//main//form/@action") == ["/anmelden"]


@pytest.mark.parametrize("scheme", ["http", "https"])
def test_cookies_are_kept_from_scripts_and_other_sites(visitor, scheme):
    visitor.client.base_url = f"{scheme}://testserver.local"
    form = visitor.open("/anmelden")
    inside = visitor.submit(form, name="clerk", password=PASSWORD)
    for answer in (form.response, inside.response.history[0]):
        cookie = answer.headers["set-cookie"].lower()
        assert "httponly" in cookie
        assert "samesite=lax" in cookie
        assert ("; secure" in cookie) == (scheme == "https")


def test_a_wrong_password_is_not_shown_again_and_too_many_lock_the_name(visitor):
    page = visitor.open("/anmelden")
    for _ in range(5):
        page = visitor.submit(page, name="clerk", password="not-the-password")
        assert "Benutzername oder Passwort ist falsch" in page.text
    assert page.all("//input[@name='name']/@value") == ["clerk"]
    assert "not-the-password" not in page.response.text
    page = visitor.submit(page, name="clerk", password=PASSWORD)
    assert (page.status, "sitzung" in visitor.client.cookies) == (429, False)


def test_every_form_is_refused_without_its_token(clerk, supplied):
    posts = forms_of(clerk)
    assert {"/anmelden", "/abmelden", "/import", "/lauf", "/rechnung/stornieren"} <= posts
    add_user(supplied.db, "verwaltung", "admin")
    log_in(clerk.client, "verwaltung")
    clerk.open("/anmelden")
    before = supplied.event_count()
    for path in posts:
        for token in ({}, {"csrf": ""}, {"csrf": "0" * 64}, {"csrf": "ä"}):
            answer = clerk.client.post(f"{path}?nr=C", data=READING | token)
            assert (path, answer.status_code, "Das Formular ist abgelaufen" in answer.text) == (path, 403, True)
    assert supplied.event_count() == before


def test_a_token_holds_only_for_its_session_and_from_our_own_pages(clerk, supplied):
    old = token_of(clerk)
    log_in(clerk.client)

    def status(token, site):
        data, headers = READING | {"csrf": token}, {"Sec-Fetch-Site": site}
        return clerk.client.post("/vertrag/ablesung?nr=C", data=data, headers=headers).status_code

    new = token_of(clerk)
    assert [status(old, "same-origin"), status(new, "cross-site"), status(new, "same-origin")] == [403, 403, 303]


def test_a_reader_is_offered_no_form_and_can_send_none(visitor, office, billed):
    add_user(office.db, "reader", "reader")
    log_in(visitor.client, "reader")
    before = office.event_count()
    for path in ("/", "/vertrag?nr=C", "/rechnung?nr=WK-000001", "/reihe?id=S", "/laeufe"):
        page = visitor.open(path)
        assert page.all("//form[@method='post']/@action") == ["/abmelden"]
        assert {visitor.client.get(link).status_code for link in page.all("//a[starts-with(@href, '/')]/@href")} == {
            200
        }
    for path in forms_of(visitor) - OPEN_TO_READERS:
        answer = visitor.client.post(f"{path}?nr=C", data=READING | {"csrf": token_of(visitor)})
        assert (answer.status_code, "Keine Berechtigung" in answer.text) == (403, True)
    assert office.event_count() == before


@pytest.mark.parametrize(
    ("paths", "status", "title"),
    [
        (["/vertrag?nr=X", "/rechnung?nr=X", "/tarif?id=X", "/reihe?id=X", "/lauf?id=X"], 404, "Nicht gefunden"),
        (["/vertrag", "/vertrag?nr=%00", "/tarif?id="], 400, "Ungültige Anfrage"),
        (["/import/vorschau?id=%00", "/import/vorschau?id=abc"], 410, "Nicht mehr offen"),
    ],
)
def test_errors_are_german_pages(clerk, paths, status, title):
    assert {(page.status, *page.all("//h1")) for page in map(clerk.open, paths)} == {(status, title)}
