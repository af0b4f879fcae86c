"""An erasure cannot hide a changed amount, even from someone who runs our own code with its checks taken out."""

import pytest

from support.former_customer import REASON, copy, in_year
from support.office import sql
from waermekonto import RefusedError
from waermekonto.application.personal_data import erasing, traces
from waermekonto.application.personal_data.redacting import Redactor
from waermekonto.application.storage.chain import whole_digest
from waermekonto.application.storage.writes import EventRow

ONE_PAYMENT = [(b'"amount":"600.00"', b'"amount":"60.00"')]
TWO_THAT_CANCEL_OUT = [(b'"amount":"600.00"', b'"amount":"601.00"'), (b'"amount":"500.00"', b'"amount":"499.00"')]
A_BILL = [(b'"net":"1000.00"', b'"net":"900.00"')]


def forge(office, monkeypatch, changes=(), contract="C"):
    honest = Redactor.of_own_event

    def dishonest(redactor, row):
        state = honest(redactor, row)
        for old, new in changes:
            state = state.replace(old, new)
        return state

    monkeypatch.setattr(Redactor, "of_own_event", dishonest)
    for check in ("_require_same_amounts", "term_obstacles", "open_matters"):
        monkeypatch.setattr(erasing, check, lambda *_: ())
    office.erase(contract, reason=REASON)


def chain_as_release_1(office):
    digest = ""
    query = "SELECT position, stream, version, topic, state FROM chain JOIN stored_events"
    updates = []
    for position, *event in sorted(office.sql(f"{query} ON originator_id = stream AND originator_version = version")):
        digest = whole_digest(digest, EventRow(*event))
        updates.append(f"({position}, '{digest}')")
    office.sql(f"UPDATE chain SET digest = column2 FROM (VALUES {', '.join(updates)}) WHERE position = column1")


def kinds(office, **options):
    return {problem.kind for problem in office.verify(**options).problems}


@pytest.mark.parametrize("changes", [ONE_PAYMENT, TWO_THAT_CANCEL_OUT, A_BILL])
def test_a_changed_amount_breaks_its_link(later, monkeypatch, changes):
    forge(later, monkeypatch, changes)
    assert "edited" in kinds(later)
    assert not later.backup(later.folder / "backup.db").ok


@pytest.mark.parametrize(("changes", "kind"), [(ONE_PAYMENT, "erasure"), (A_BILL, "invoice")])
def test_in_events_of_release_1_it_no_longer_adds_up(later, monkeypatch, changes, kind):
    chain_as_release_1(later)
    forge(later, monkeypatch, changes)
    assert kind in kinds(later)


def test_what_an_old_seal_cannot_prove_is_named(later, monkeypatch):
    chain_as_release_1(later)
    seal = later.seal()
    forge(later, monkeypatch, TWO_THAT_CANCEL_OUT)
    query = "SELECT originator_version FROM stored_events WHERE originator_id = 'contract:C' AND instr(state, ?)"
    changed = {str(version) for _, new in TWO_THAT_CANCEL_OUT for (version,) in later.sql(query, new)}
    named = {w.values["stream"]: set(w.values["versions"]) for w in later.verify(seal=seal).warnings}
    assert len(changed) == 2
    assert changed <= named["contract:C"]


def test_an_erasure_of_a_running_contract_is_found(later, monkeypatch):
    forge(later, monkeypatch, contract="D")
    assert kinds(later) == {"erasure"}


def test_an_erasure_that_is_dated_ahead_is_found(later, tmp_path):
    later.erase("C", reason=REASON)
    with in_year(2030, later.db, tmp_path) as earlier:
        assert kinds(earlier) == {"erasure"}


def test_an_erasure_of_another_contracts_file_is_found(later, monkeypatch):
    later.plan_document("D", draft=False, on="2025-01-10")
    monkeypatch.setattr(traces, "is_file_of", lambda *_: True)
    later.erase("C", reason=REASON)
    assert kinds(later) == {"erasure"}


@pytest.mark.parametrize("is_of_release_1", [False, True])
def test_an_edit_is_found_before_and_after_an_erasure(later, tmp_path, is_of_release_1):
    if is_of_release_1:
        chain_as_release_1(later)
    edit = "UPDATE stored_events SET state = CAST(replace(state, 'tester', 'nobody') AS BLOB) WHERE originator_id = ?"
    sql(str(copy(later.db, tmp_path / "edited.db")), edit, "customer:C")
    with in_year(2037, tmp_path / "edited.db", tmp_path) as edited, pytest.raises(RefusedError) as refused:
        edited.erase("C", reason=REASON)
    assert refused.value.code == "erasure.does-not-verify"
    later.erase("C", reason=REASON)
    later.sql(edit, "customer:C")
    assert kinds(later) == {"edited"}
