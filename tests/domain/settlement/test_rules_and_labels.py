from decimal import Decimal

import pytest
from attrs import evolve

from support.facts import bill, book, charge, clause, contract, day, discount, price, refusal
from support.rules import install
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.settlement import labels
from waermekonto.domain.settlement.invoice import Invoice, difference

READ = {"2025-12-31": "1000.09"}
"""At ten cents a kWh, 100.009 EUR."""


def issued(settled):
    return [Invoice(kind="bill", period=settled.period, issued_on=day("2026-01-10"), bill=settled)]


def listed(change):
    return [(line.name, str(line.net)) for line in change.lines]


@pytest.mark.parametrize(("asked", "version", "net"), [(None, 2, "100.00"), (2, 2, "100.00"), (1, 1, "100.01")])
def test_a_bill_is_made_by_the_version_asked_for_or_the_newest_and_records_it(monkeypatch, asked, version, net):
    install(monkeypatch)
    settled = bill(contract(READ), rules=asked)
    assert (settled.rules, settled.net) == (version, Decimal(net))


def test_a_bill_without_any_day_records_its_version_too(monkeypatch):
    install(monkeypatch)
    assert bill(contract({}, start="2026-01-01")).rules == 2


def test_an_unknown_version_is_refused():
    refused = refusal(contract(READ), rules=7)
    assert (refused.code, refused.values) == ("settlement.rules-unknown", {"version": 7, "newest": 1})


def test_older_rules_do_not_correct_a_bill_of_newer_ones():
    settled = bill(contract(READ))
    with pytest.raises(RefusedError) as refused:
        difference(issued(evolve(settled, rules=7)), settled)
    assert refused.value.code == "settlement.rules-unknown"


def test_a_reworded_label_makes_no_other_bill(monkeypatch):
    facts = contract(READ, conditions=[discount("AP", "2.5")])
    before = bill(facts)
    monkeypatch.setattr(labels, "DISCOUNT", "Rabatt {percent} %")
    after = bill(facts)
    assert [each.lines[1].name for each in (before, after)] == ["Nachlass 2,5 % auf AP", "Rabatt 2,5 %"]
    assert (after, difference(issued(before), after).lines) == (before, ())


def test_a_renamed_price_adds_no_line_to_a_difference():
    before = bill(contract(READ))
    renamed = book(clause(evolve(price(), name="Wärmepreis")))
    after = bill(contract(READ, charges=[charge("2025-02-01", "Mahnung", "2.50")]), renamed)
    assert listed(difference(issued(before), after)) == [("Mahnung", "2.50")]


@pytest.mark.parametrize(("kept", "dropped"), [("Mahnung", "Sperrung"), ("Sperrung", "Mahnung")])
def test_of_two_equal_fees_the_one_that_is_gone_is_taken_back(kept, dropped):
    fees = {text: charge("2025-02-01", text, 5) for text in ("Mahnung", "Sperrung")}
    before = bill(contract(READ, charges=fees.values()))
    after = bill(contract(READ, charges=[fees[kept]]))
    assert listed(difference(issued(before), after)) == [(dropped, "-5.00")]
