import pickle

from waermekonto.application.documents.tasks import Outcome
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.persistence.codec import JsonCodec

PROBLEM = Message("documents.bill-does-not-follow", number="WK-000001")
WARNING = Message("documents.no-new-advances", about="WK-000001")


def test_an_outcome_keeps_its_codes_on_the_way_from_a_worker():
    codec = JsonCodec()
    sent = Outcome("WK-000001", problem=PROBLEM, warnings=[WARNING])
    for received in (pickle.loads(pickle.dumps(sent)), codec.decode(codec.encode(sent), Outcome)):
        assert (received.problem.message, received.warnings[0].message) == (PROBLEM, WARNING)
    assert codec.decode(codec.encode(Outcome("C", "a.pdf")), Outcome).problem is None


def test_an_outcome_that_was_stored_as_text_is_still_read():
    stored = b'{"subject": "WK-000001", "file": null, "problem": "It failed.", "warnings": ["Mind this."]}'
    outcome = JsonCodec().decode(stored, Outcome)
    assert (outcome.problem, outcome.warnings) == ("It failed.", ("Mind this.",))
    assert outcome.problem.code == "general.text"
