"""The answer to a request under Art. 15 GDPR."""

import json

import pytest

from support.cli import run_json
from support.former_customer import PERSON, REASON
from support.letters import words
from waermekonto import RefusedError


def written(office, *contracts):
    result = office.personal_data(contracts, office.folder / "out")
    letter, data = ((office.folder / "out" / name).read_bytes() for name in result.files[:2])
    return result, words(letter), data.decode()


def test_the_letter_and_the_json_hold_the_person_and_nobody_else(later):
    events = later.event_count()
    result, letter, data = written(later, "C")
    for text in (letter, data):
        assert [own for own in [*PERSON.values(), "Krankenhaus", "Rest für Oma", "WK-000003"] if own not in text] == []
        assert [other for other in ("Nachmieter", "Bleibtreu", "Fridolin", "tester") if other in text] == []
    (contract,) = json.loads(data)["contracts"]
    assert contract["kept_until"] == "2036-12-31"
    assert list(result.files[2:]) == contract["documents"]
    assert len(contract["documents"]) == 4
    assert later.event_count() == events


def test_a_successor_learns_nothing_of_the_predecessor(later):
    _, letter, data = written(later, "N")
    for text in (letter, data):
        assert "Norbert Nachmieter" in text
        assert [other for other in ("Zwirbelbach", "Vertrag C", "Quittenstieg") if other in text] == []


def test_contracts_of_different_people_get_a_warning(lived, tmp_path):
    (warning,) = run_json(f"personal-data C D --out {tmp_path}", lived)["warnings"]
    assert "Dora Bleibtreu" in warning


def test_an_erased_person_has_no_data(later):
    later.erase("C", reason=REASON)
    with pytest.raises(RefusedError) as refused:
        later.personal_data(["C"], later.folder)
    assert refused.value.code == "erasure.contract-erased"
