import re
from decimal import Decimal

import pytest

from support.cases import CASES, play
from waermekonto import Waermekonto
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.settling import recompute


def reduced(answer, expected):
    """Keep the keys that a step names. Lists are compared in any order, and decimals by value."""
    if isinstance(answer, dict):
        return {key: reduced(answer[key], expected[key]) for key in expected}
    if isinstance(answer, list):
        return sorted((reduced(item, shape_for(item, expected)) for item in answer), key=repr)
    if isinstance(answer, str) and re.fullmatch(r"-?\d+(\.\d+)?", answer):
        return Decimal(answer).normalize()
    return answer


def shape_for(item, expected):
    """Energy lines name their quantity and the others do not, so each price has its own keys."""
    return next((shape for shape in expected if shape.get("price") == item.get("price")), item)


def test_there_are_five_cases():
    assert len(CASES) == 5


@pytest.mark.parametrize("case", CASES)
def test_each_step_gives_the_worked_answer(case, db):
    checked = [(step, answer) for step, answer in play(case, db) if "expect" in step]
    assert checked
    for step, answer in checked:
        assert reduced(answer, step["expect"]) == reduced(step["expect"], step["expect"]), step["run"]


@pytest.mark.parametrize("case", CASES)
def test_a_contracts_stream_alone_recomputes_its_invoices(case, db):
    list(play(case, db))
    with Waermekonto(db) as konto:
        streams = konto._store.events_of(Contract, konto._store.names(Contract))
    contracts = [Contract.replayed(name, events) for name, events in streams.items()]
    invoices = [(contract, invoice) for contract in contracts for invoice in contract.invoices.values()]
    assert invoices
    for contract, invoice in invoices:
        assert recompute(contract, invoice.bill).bill == invoice.bill
