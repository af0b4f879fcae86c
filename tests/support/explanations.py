"""Working an explanation out again from its leaves."""

import re
from fractions import Fraction
from math import prod

from support.office import assert_clearances_hold
from waermekonto import as_json


def half_up(value, places):
    scaled = abs(value) * 10**places
    return Fraction(int(scaled + Fraction(1, 2)) * (-1 if value < 0 else 1), 10**places)


def by_python(expression, names):
    """Evaluate a formula with Python's own parser, not the product's."""
    text = re.sub(r"(?<![\w.,])\d+([.,]\d+)?", lambda m: f"_exact('{m[0].replace(',', '.')}')", expression)
    functions = {
        "_exact": Fraction,
        "round": lambda x, n: half_up(x, int(n)),
        "trunc": lambda x, n: Fraction(int(x * 10**n), 10**n),
    }
    return eval(text.translate(str.maketrans(";[]", ",()")), functions | names)


def recomputed(step):
    """Work a tree out from its leaves alone, and check every figure on the way."""
    stated = Fraction(step["exact"] or step["value"])
    values = [recomputed(operand) for operand in step["operands"]]
    worked = {
        "given": lambda: stated,
        "sum": lambda: sum(values),
        "difference": lambda: values[0] - sum(values[1:]),
        "product": lambda: prod(values),
        "quotient": lambda: values[0] / values[1],
        "mean": lambda: sum(values) / len(values),
        "min": lambda: min(values),
        "max": lambda: max(values),
        "negation": lambda: -values[0],
        "round": lambda: half_up(values[0], step["places"]),
        "formula": lambda: by_python(
            step["expression"], {o["name"]: v for o, v in zip(step["operands"], values, strict=True)}
        ),
    }[step["operation"]]()
    assert worked == stated, step["label"]
    assert bool(values) == (step["operation"] != "given") or step["operation"] in ("sum", "formula")
    return worked


def assert_recomputes(explanation):
    invoice = explanation["invoice"]
    assert [recomputed(step) for step in explanation["lines"]] == [Fraction(line["net"]) for line in invoice["lines"]]
    assert recomputed(explanation["due"]) == Fraction(invoice["due"])


def assert_all_explained(office):
    """Every invoice in a store recomputes, from its inputs and from its explanation."""
    assert office.verify().problems == ()
    assert_clearances_hold(office)
    for invoice in office.invoices():
        assert_recomputes(as_json(office.explain(invoice.number)))
        assert office.replay(invoice.number).identical
        assert office.history(invoice.contract)
