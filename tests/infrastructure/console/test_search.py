import re
from contextlib import closing

import pytest
from eventsourcing.persistence import OperationalError

from support.frozen import FROZEN, thawed
from support.office import sql
from support.web import eventually, log_in, web_client
from waermekonto.application.queries import search
from waermekonto.application.storage import late_lookups
from waermekonto.domain.contracts.customer import Customer
from waermekonto.infrastructure.web.service import Service


def found(clerk, text):
    return [row[0] for row in clerk.open("/suche", q=text).rows()]


def test_contracts_are_found_by_name_number_meter_and_invoice(clerk, office, billed):
    office.contract("AB-17/2", name="Bäckerei Großmuster", meter="0004711")
    office.contract("D", name="Café Beispiel-Großhandel")
    expected = {
        "bäck": ["AB-17/2"],
        "GROSSMUSTER baeckerei": ["AB-17/2"],
        "groß": ["AB-17/2", "D"],
        "cafe": ["D"],
        "ab-17/2": ["AB-17/2"],
        "4711": ["AB-17/2"],
        "z-c": ["C"],
        "wk-000001": ["C"],
        "WK 1": ["C"],
        "Bäckerei Beispiel": [],
        "muster": [],
        "%": [],
        "\0": [],
        "": [],
    }
    assert {text: found(clerk, text) for text in expected} == expected


def test_a_former_name_and_a_corrected_meter_number_do_not_match(clerk, supplied):
    supplied.record("contracts", valid_from="2025-06-01", name="Beispielfirma")
    supplied.contract("D", meter="1111")
    supplied.contract("D", meter="2222", replace=True)
    assert [found(clerk, text) for text in ("Musterkunde", "Beispielfirma", "1111", "2222")] == [[], ["C"], [], ["D"]]


@pytest.fixture
def town(office):
    office.tariff()
    names = [f"{'Muster' if n <= 100 else 'Probe'} {'Nord' if n >= 100 else 'West'}" for n in range(200)]
    row = {"tariff": "T", "start": "2025-01-01", "start_reading": 0}
    rows = [row | {"contract": f"V{n:03}", "meter": f"Z{n}", "name": name} for n, name in enumerate(names)]
    office.import_rows("contracts", rows)


def test_the_one_match_of_two_common_words_is_found(clerk, town):
    assert found(clerk, "Muster Nord") == ["V100"]


def test_a_long_list_is_cut_and_says_so(clerk, town):
    page = clerk.open("/suche", q="Muster")
    assert len(page.rows()) == search.SHOWN
    assert "weitere Treffer" in page.text


def test_a_rare_word_spares_reading_all_of_a_common_one(clerk, town, monkeypatch):
    recorder, read = clerk.client.service.context.store.recorder, []
    select = recorder.select_prefixed
    monkeypatch.setattr(recorder, "select_prefixed", lambda *asked: read.extend(rows := select(*asked)) or rows)
    assert found(clerk, "Muster V099") == ["V099"]
    assert len(read) < 100


def test_a_street_that_format_1_recorded_is_found(tmp_path):
    db = thawed(FROZEN[0], tmp_path / "old.db")
    assert sql(db, "SELECT name FROM lookups WHERE key = 'musterweg'") == []
    with web_client(db) as client:
        log_in(client)
        eventually(lambda: "geprüft, Stand" in client.get("/").text)
        page = client.get("/suche", params={"q": "Musterweg 1"}).text
    assert sorted(set(re.findall(r"/vertrag\?nr=(\w+)", page))) == ["H1", "H2", "H3"]


def test_a_new_store_is_not_read_for_the_streets_of_format_1(desk, monkeypatch):
    desk.tariff()
    desk.contract()
    read = []
    monkeypatch.setattr(late_lookups, "_words_of", lambda store, names: read.extend(names) or [])
    with closing(Service(desk.db)) as service:
        eventually(lambda: service.follower.read()[1])
        assert service.context.store.names(Customer) == ["C"]
    assert read == []


def test_the_worklist_does_not_need_the_streets_to_be_saved(tmp_path, monkeypatch):
    def refuse(*_):
        raise OperationalError("attempt to write a readonly database")

    db = thawed(FROZEN[0], tmp_path / "old.db")
    monkeypatch.setattr(late_lookups, "_save_words", refuse)
    with closing(Service(db)) as service:
        eventually(lambda: service.follower.read()[1])
    assert sql(db, "SELECT name FROM lookups WHERE key = 'musterweg' OR kind = 'complete'") == []
