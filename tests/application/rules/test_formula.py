from fractions import Fraction

import pytest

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
    ("text", "words"),
    [
        ("1 +", "ends too early"),
        ("(1 + 2", "ends too early"),
        ("(1 + 2]", "character 7"),
        ("2 ** 3", "character 4"),
        ("0,5 I", "character 5"),
        ("1.163,39", "thousands"),
        ("min(I, 2)", "Separate arguments with ';'"),
        ("min(1,2)", "two or more"),
        ("round(I)", "places"),
        ("round(I; 1,5)", "places"),
        ("round(I; 999999999)", "places"),
        ("round(I; N)", "places"),
        ("rund(I; 2)", "Did you mean 'round'"),
        ("__import__('os')", "cannot be read"),
        ("-" * 1500 + "1", "character 2"),
        ("1" * 2001, "at most 2,000"),
        ("(" * 51 + "1" + ")" * 51, "50 levels"),
    ],
)
def test_what_is_no_formula_is_refused_with_the_cause(text, words):
    with pytest.raises(FormulaError, match=words):
        parse_formula(text)


def test_the_deepest_formula_that_is_allowed_can_be_evaluated():
    assert value("max(0; 1 + 1 * -" * 50 + "0" + ")" * 50) == 0


def test_a_zero_divisor_is_named():
    with pytest.raises(FormulaError, match=r"division by zero \(the divisor with A, B\)"):
        value("1 / (A - B)", A=2, B=2)
