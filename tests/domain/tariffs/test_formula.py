from fractions import Fraction

import pytest

from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.tariffs.formula import FormulaError, parse_formula


def value(text, **names):
    return parse_formula(text).evaluate({name: Fraction(number) for name, number in names.items()})[0]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 + 2 * 3", "7"),
        ("(1 + 2) * 3", "9"),
        ("8 / 4 / 2", "1"),
        ("8 - 4 - 2", "2"),
        ("2 * -3", "-6"),
        ("-2 + 5", "3"),
        ("0,1 + 0.2", "0.3"),
        ("1 / 3 * 3", "1"),
        ("2 × [3 − 1] · 4", "16"),
        ("min(1,5; 2; 0,5)", "0.5"),
        ("MAX(1; 2)", "2"),
        ("round(2,345; 2)", "2.35"),
        ("round(-2,345; 2)", "-2.35"),
        ("round(1 / 3 * 1,5; 0)", "1"),
        ("trunc(2,349; 2)", "2.34"),
        ("trunc(-2,349; 2)", "-2.34"),
        ("1" + " + 1" * 499, "500"),
        ("(" * 50 + "1" + ")" * 50, "1"),
    ],
)
def test_arithmetic_is_exact(text, expected):
    assert value(text) == Fraction(expected)


def test_a_formula_can_be_typed_as_the_sheet_prints_it():
    assert value("GP = GP₀ × (0,5 + 0,5 × Löhne/Löhne₀)", GP0=10, Löhne=120, Löhne0=100) == 11


@pytest.mark.parametrize(
    ("text", "code", "values"),
    [
        ("1 +", "formulas.ends-early", {}),
        ("(1 + 2", "formulas.ends-early", {}),
        ("(1 + 2]", "formulas.unreadable", {"character": 7}),
        ("2 ** 3", "formulas.unreadable", {"character": 4}),
        ("0,5 I", "formulas.unreadable", {"character": 5}),
        ("1.163,39", "formulas.stray-separator", {"character": 6}),
        ("min(I, 2)", "formulas.stray-separator", {"character": 6}),
        ("min(1,2)", "formulas.too-few-arguments", {"function": "min"}),
        ("round(I)", "formulas.bad-places", {}),
        ("round(I; 1,5)", "formulas.bad-places", {}),
        ("round(I; 999999999)", "formulas.bad-places", {}),
        ("round(I; N)", "formulas.bad-places", {}),
        ("rund(I; 2)", "formulas.unknown-function", {"suggestion": Message("general.suggestion", choice="round")}),
        ("__import__('os')", "formulas.unreadable", {}),
        ("-" * 1500 + "1", "formulas.unreadable", {"character": 2}),
        ("1" * 2001, "formulas.too-long", {"length": 2001, "most": 2000}),
        ("(" * 51 + "1" + ")" * 51, "formulas.too-deep", {"most": 50}),
    ],
)
def test_what_is_no_formula_is_refused_with_the_cause(text, code, values):
    with pytest.raises(FormulaError) as refused:
        parse_formula(text)
    assert refused.value.message.code == code
    assert refused.value.message.values.items() >= values.items()


def test_the_deepest_formula_that_is_allowed_can_be_evaluated():
    assert value("max(0; 1 + 1 * -" * 50 + "0" + ")" * 50) == 0


def test_a_zero_divisor_is_named():
    with pytest.raises(FormulaError) as refused:
        value("1 / (A - B)", A=2, B=2)
    assert refused.value.message == Message("formulas.zero-divisor", names=["A", "B"])
