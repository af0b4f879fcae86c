"""A store that outlives a change of the rules and of a label.

10,007 kWh at 10.8 cents are 1,080.756 EUR, less a discount of 10 %, and the base price is 100.009.
Version 1 rounds: 1,080.76 - 108.08 + 100.01 = 1,072.69 net, and 203.81 VAT.
The made-up version 2 drops fractions of a cent: 1,080.75 - 108.07 + 100.00 = 1,072.68 net, and 203.81 VAT.
"""

import json
from datetime import date
from decimal import Decimal

import pytest

from support.letters import ADDRESS, TARIFF, prepare, words
from support.office import Office
from support.rules import install
from waermekonto import RefusedError, Waermekonto, verify_dispute_file
from waermekonto.domain.kernel.amounts import product, truncated
from waermekonto.domain.settlement import invoice as domain_invoice
from waermekonto.domain.settlement import labels
from waermekonto.domain.settlement.rules import Rules

WITH_BASE_PRICE = TARIFF + '[price.GP]\nname = "Grundpreis"\nunit = "EUR/a"\nbase = 100.009\ndecimals = 3\n'
OLD_LABEL = "Nachlass 10 % auf Arbeitspreis"
NEW_LABEL = "Rabatt von 10 % auf Arbeitspreis"
BILLED = [("Arbeitspreis", "1080.76"), (OLD_LABEL, "-108.08"), ("Grundpreis", "100.01")]


@pytest.fixture
def ready(office):
    prepare(office)
    office.tariff(WITH_BASE_PRICE, replace=True)
    office.contract(**ADDRESS)
    office.record("conditions", price="AP", discount="10")
    office.read({"2025-12-31": 10007})
    return office


@pytest.fixture
def old(ready):
    """A bill of version 1, which `correct` has found in order."""
    bill = ready.bill(on="2026-01-10")
    assert (listed(bill), ready.correct().invoices) == (BILLED, ())
    return bill


def reword(monkeypatch):
    monkeypatch.setattr(labels, "DISCOUNT", "Rabatt von {percent} % auf {label}")


def listed(invoice):
    return [(line.name, str(line.net)) for line in invoice.lines]


def assert_all_recomputes(office):
    assert office.verify().problems == ()
    assert verify_dispute_file(office.export("C")).problems == ()
    for invoice in office.invoices():
        replay = office.replay(invoice.number)
        assert (replay.identical, replay.replayed.lines) == (True, invoice.lines)
        steps = office.explain(invoice.number).lines
        assert [step.value for step in steps] == [line.net for line in invoice.lines]


def test_an_old_bill_keeps_its_rules_and_its_labels(ready, old, monkeypatch, new_db, tmp_path):
    ready.backup(tmp_path / "backup.db")
    install(monkeypatch)
    reword(monkeypatch)
    assert_all_recomputes(ready)
    assert ready.replay(old.number).warnings == ()
    later = ready.replay(old.number, on="2026-11-01")
    assert (later.identical, listed(later.replayed)) == (True, BILLED)
    assert ready.explain(old.number).lines[1].label.startswith(OLD_LABEL)
    assert ready.compare(old.number, old.number).first_gross == Decimal("1276.50")
    text = words(ready.document(old.number).content)
    assert [part in text for part in (OLD_LABEL, "1.080,76 €", "1.276,50 €", "Rabatt")] == [True, True, True, False]
    with Office(new_db(), tmp_path) as restored:
        assert restored.restore(tmp_path / "backup.db").ok
        assert listed(restored.invoice(old.number)) == BILLED


def test_correct_uses_the_newest_rules_and_names_them(ready, old, monkeypatch):
    install(monkeypatch)
    (correction,) = Waermekonto.correct(ready).invoices
    assert (correction.net, correction.gross) == (Decimal("-0.01"), Decimal("-0.01"))
    (cause,) = correction.causes
    assert (cause.kind, cause.subject, cause.known_on, cause.prices) == ("rules", "2", date(2026, 6, 1), ("AP", "GP"))
    text = words(ready.document(correction.number).content)
    assert "Geänderte Rechenregeln, Fassung 2 (bekannt seit 01.06.2026; betrifft Arbeitspreis, Grundpreis)" in text
    assert ready.correct().invoices == ()
    comparison = ready.compare(old.number, correction.number)
    assert (comparison.first_gross, comparison.second_gross) == (Decimal("1276.50"), Decimal("1276.49"))
    assert_all_recomputes(ready)


def test_a_fact_and_the_rules_are_each_named_for_what_they_changed(ready, old, monkeypatch):
    install(monkeypatch)
    # 1,080.00 and its discount need no rounding.
    ready.read({"2025-12-31": 10000}, replace=True)
    (correction,) = ready.correct().invoices
    assert [(cause.kind, cause.prices) for cause in correction.causes] == [("reading", ("AP",)), ("rules", ("GP",))]


def test_rules_that_change_only_the_vat_are_named_too(ready, old, monkeypatch):
    class WholeEurosOfVat(Rules):
        version = 2

        def vat_on(self, net, rate):
            return truncated(product(net, rate) / 100, 0)

    install(monkeypatch, WholeEurosOfVat)
    (correction,) = ready.correct().invoices
    assert (correction.lines, correction.gross) == ((), Decimal("-0.81"))
    assert [cause.kind for cause in correction.causes] == ["rules"]
    assert_all_recomputes(ready)


def test_rules_that_change_nothing_here_are_no_cause(ready, old, monkeypatch):
    class SameHere(Rules):
        version = 2

    install(monkeypatch, SameHere)
    assert ready.correct().invoices == ()
    ready.read({"2025-12-31": 10000}, replace=True)
    (correction,) = ready.correct().invoices
    assert [cause.kind for cause in correction.causes] == ["reading"]


def test_a_cancellation_takes_back_what_was_billed_and_the_next_bill_is_new(ready, old, monkeypatch):
    install(monkeypatch)
    reword(monkeypatch)
    ready.cancel(old.number, reason="Muster")
    cancellation = ready.invoices()[-1]
    assert listed(cancellation) == [("Arbeitspreis", "-1080.76"), (OLD_LABEL, "108.08"), ("Grundpreis", "-100.01")]
    assert OLD_LABEL in words(ready.document(cancellation.number).content)
    assert listed(ready.bill()) == [("Arbeitspreis", "1080.75"), (NEW_LABEL, "-108.07"), ("Grundpreis", "100.00")]
    assert_all_recomputes(ready)


def test_a_reworded_label_causes_no_correction_and_adds_no_line_to_one(ready, old, monkeypatch):
    reword(monkeypatch)
    assert ready.correct(thorough=True).invoices == ()
    ready.record("charges", date="2025-05-01", text="Mahnung", amount="2.50", vat_rate=0)
    (correction,) = ready.correct().invoices
    assert listed(correction) == [("Mahnung", "2.50")]
    assert [cause.kind for cause in correction.causes] == ["charge"]
    assert_all_recomputes(ready)


def test_a_stored_correction_that_lists_a_renamed_price_stays_valid(ready, old, monkeypatch):
    ready.tariff(WITH_BASE_PRICE.replace("Grundpreis", "Jahrespreis"), replace=True)
    ready.record("charges", date="2025-05-01", text="Mahnung", amount="2.50", vat_rate=0)
    with monkeypatch.context() as format_1:
        unmatched = domain_invoice._unmatched
        format_1.setattr(domain_invoice, "changed_lines", lambda a, b: (unmatched(a, b), unmatched(b, a)))
        (correction,) = ready.correct().invoices
    assert listed(correction) == [("Grundpreis", "-100.01"), ("Jahrespreis", "100.01"), ("Mahnung", "2.50")]
    reword(monkeypatch)
    assert_all_recomputes(ready)


def test_two_equal_fees_are_each_explained_by_their_own_label(ready):
    for text in ("Mahnung", "Sperrung"):
        ready.record("charges", date="2025-05-01", text=text, amount=5, vat_rate=0)
    steps = ready.explain(ready.bill().number).lines
    assert [step.label for step in steps[-2:]] == ["Mahnung, 01.05.2025", "Sperrung, 01.05.2025"]


@pytest.mark.parametrize(
    ("tamper", "differs"),
    [
        (lambda bill, change: bill["lines"][1].update(name="Anders"), 0),
        (lambda bill, change: change["lines"][0].update(name="Anders"), 0),
        (lambda bill, change: bill["lines"][1].update(unit_price="-108.09"), 1),
        (lambda bill, change: bill.update(rules=1), 1),
        (lambda bill, change: change["lines"][0].update(net="-1080.77"), 1),
        (lambda bill, change: change["vat"][0].update(vat="0.01"), 1),
        (lambda bill, change: change["lines"].pop(), 1),
    ],
)
def test_recomputing_catches_every_change_but_that_of_a_label(ready, old, monkeypatch, tamper, differs):
    install(monkeypatch)
    ready.correct()
    content = json.loads(ready.export("C"))
    correction = content["events"][-1]["state"]["invoice"]
    tamper(correction["bill"], correction["difference"])
    codes = [problem.code for problem in verify_dispute_file(json.dumps(content).encode()).problems]
    assert codes == ["audit.file-event-edited", *["audit.invoice-differs"] * differs]


def test_a_bill_of_newer_rules_is_refused_and_not_called_damaged(ready, monkeypatch, new_db, tmp_path):
    with monkeypatch.context() as newer_release:
        install(newer_release)
        number = ready.bill(on="2026-01-10").number
        ready.backup(tmp_path / "backup.db")
    with Office(new_db(), tmp_path) as empty:
        for attempt in (
            ready.verify,
            lambda: ready.explain(number),
            lambda: ready.replay(number),
            lambda: ready.replay(number, on="2026-11-01"),
            lambda: ready.compare(number, number),
            lambda: ready.document(number),
            lambda: verify_dispute_file(ready.export("C")),
            lambda: empty.restore(tmp_path / "backup.db"),
        ):
            with pytest.raises(RefusedError) as refused:
                attempt()
            assert refused.value.code == "settlement.rules-unknown"
        assert empty.invoices() == []
    result = ready.correct()
    assert (result.invoices, [notice.code for notice in result.refused]) == ((), ["settlement.rules-unknown"])


def test_a_version_that_was_edited_is_reported_as_an_edit(ready, old):
    content = json.loads(ready.export("C"))
    content["events"][-1]["state"]["invoice"]["bill"]["rules"] = 7
    assert [problem.kind for problem in verify_dispute_file(json.dumps(content).encode()).problems] == [
        "edited",
        "rules",
    ]
