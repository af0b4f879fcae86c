"""The area Einstellungen, and one's own password."""

import pytest
from attrs import fields_dict

from support.office import EXAMPLES
from support.web import PASSWORD, add_user, bearer, log_in
from waermekonto.domain.settings import Settings

pytestmark = pytest.mark.parametrize("new_db", ["sqlite"], indirect=True)
NEW = "another-sample-password"


@pytest.fixture
def admin(visitor, office):
    add_user(office.db, "verwaltung", "admin")
    log_in(visitor.client, "verwaltung")
    return visitor


def test_only_an_administrator_changes_the_settings(admin, office):
    form = admin.open("/einstellungen")
    assert set(form.all("//main//*[@id]/@name")) == set(fields_dict(Settings))
    assert admin.submit(form, due_day="31").all("//*[@class='error']") == ["Bitte eine Zahl von 1 bis 28 eingeben."]
    preview = admin.submit(form, jump_kwh="12.000 kWh", instalments="12")
    assert [row[1:] for row in preview.rows()] == [["11", "12"], ["2.000", "12.000"]]
    assert office.settings()["jump_kwh"] == 2000
    admin.submit(preview)
    assert office.settings()["jump_kwh"] == 12000

    log_in(admin.client)
    paths = {route.path for route in admin.client.app.routes if route.path.startswith("/einstellungen")}
    assert {admin.open(path, nr="C", name="verwaltung").status for path in paths} == {403}
    assert "Einstellungen" not in admin.open("/tarife").all("//nav/a")


def test_users_and_tokens_are_added_changed_and_shut_out(admin):
    access = admin.client.service.access
    form = admin.open("/einstellungen/benutzer")
    mistyped = admin.submit(form, name="neu", role="reader", password=NEW, again="other")
    assert (mistyped.all("//*[@aria-invalid]/@name"), NEW in mistyped.response.text) == (["again"], False)
    admin.submit(form, name="neu", role="reader", password=NEW, again=NEW)
    session = access.log_in("neu", NEW, "")
    admin.submit(admin.open("/einstellungen/benutzer/aendern", name="neu"), role="clerk")
    assert access.by_session(session).role == "clerk"
    assert "gesperrt" in admin.submit(admin.open("/einstellungen/sperren", name="neu")).rows()[1]
    assert access.by_session(session) is None
    assert admin.open("/einstellungen/sperren", name="verwaltung").status == 404

    (token,) = admin.submit(admin.open("/einstellungen/token"), name="portal").all("//code")
    assert access.by_token(token).name == "portal"
    assert token not in admin.open("/einstellungen/token").text
    admin.submit(admin.open("/einstellungen/sperren", name="portal", art="token"))
    assert admin.client.get("/api/v1/runs", headers=bearer(token)).status_code == 401


def test_a_reader_changes_their_own_password_and_stays_logged_in(visitor, office):
    add_user(office.db, "leser", "reader")
    access = visitor.client.service.access
    elsewhere = access.log_in("leser", PASSWORD, "")
    form = visitor.submit(visitor.open("/passwort"), name="leser", password=PASSWORD)
    assert visitor.submit(form, current="wrong", password=NEW, again=NEW).all("//*[@aria-invalid]/@name") == ["current"]
    assert "Ihr Passwort ist geändert" in visitor.submit(form, current=PASSWORD, password=NEW, again=NEW).text
    assert access.by_session(elsewhere) is None
    assert access.log_in("leser", NEW, "")


def test_a_person_gets_their_data_and_is_erased_and_the_store_still_verifies(admin, office):
    office.import_files("supplier", EXAMPLES / "documents/supplier.toml")
    office.tariff(valid_from="2010-01-01", on="2010-01-01")
    office.contract(name="Erika Musterfrau", start="2010-01-01", end="2010-12-31", on="2010-01-01")
    office.read({"2010-12-31": 0}, on="2011-01-05")
    office.settle(year=2010, release=True, contracts=["C"], on="2011-01-05")
    seal = admin.finished(admin.submit(admin.open("/einstellungen/siegel")))
    digest = admin.client.get(seal.all("//a[contains(., 'herunterladen')]/@href")[0]).text.strip()
    assert digest == office.seal()

    answer = admin.submit(admin.open("/einstellungen/auskunft", nr="C"))
    (data,) = answer.all("//a[contains(., '.json')]/@href")
    assert "Musterfrau" in admin.client.get(data).text
    listed = admin.finished(admin.submit(admin.open("/einstellungen/loeschfristen")))
    form = admin.open(listed.all("//td/a[.='Löschen']/@href")[0])
    preview = admin.finished(admin.submit(form, reason="Frist abgelaufen"))
    assert "Musterfrau" in admin.open("/vertrag", nr="C").text
    assert "sind gelöscht" in admin.finished(admin.submit(preview)).text
    assert "Musterfrau" not in admin.open("/vertrag", nr="C").text
    assert admin.client.get(data).status_code == 410
    assert "ist in Ordnung" in admin.finished(admin.submit(admin.open("/einstellungen/pruefen"), seal=digest)).text
