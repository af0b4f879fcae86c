"""The modes of the number grammar."""

import pytest

from waermekonto import UsageError
from waermekonto.application import arguments, spellings


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("1234", "1234"),
        ("1234,50", "1234.50"),
        ("1,234", "1.234"),
        ("1.234,5", "1234.5"),
        ("01.234,5", "1234.5"),
        ("-1.234.567", "-1234567"),
        ("1 234,5", "1234.5"),
        ("\u22125", "-5"),
        ("+5", "5"),
        (",5", "0.5"),
        ("12.5", "12.5"),
        ("0.125", "0.125"),
        ("1234.567", "1234.567"),
    ],
)
def test_what_a_clerk_types_is_read_as_german(typed, value):
    assert str(spellings.typed_number(typed)) == value


@pytest.mark.parametrize(
    ("typed", "code"),
    [
        *((typed, "spellings.ambiguous-number") for typed in ("1.234", "-12.000", "+999.999")),
        *(
            (typed, "spellings.not-a-typed-number")
            for typed in ("", "viel", "1,234.5", "1,2,3", "1.23.4", "1.234 567", "1e3", "NaN", "5,", "9" * 41)
        ),
    ],
)
def test_a_typed_number_that_is_none_or_ambiguous_is_refused(typed, code):
    with pytest.raises(ValueError) as refused:  # noqa: PT011
        spellings.typed_number(typed)
    assert str(refused.value).code == code


@pytest.mark.parametrize(
    ("passed", "value"),
    [("12.000", "12.000"), ("12,5", "12.5"), ("0,125", "0.125"), ("1234,567", "1234.567"), (7, "7")],
)
def test_an_argument_that_means_one_thing_is_read(passed, value):
    assert str(arguments.number(passed, "kwh")) == value


@pytest.mark.parametrize(
    ("passed", "code"),
    [
        ("12,000", "spellings.ambiguous-number"),
        ("-1,234", "spellings.ambiguous-number"),
        ("1,234.5", "spellings.not-an-ungrouped-number"),
        (1.5, "arguments.not-exact"),
        (True, "arguments.not-exact"),
    ],
)
def test_any_other_argument_is_refused_by_its_name(passed, code):
    with pytest.raises(UsageError) as refused:
        arguments.number(passed, "kwh")
    assert (refused.value.code, refused.value.values["about"]) == (code, "kwh")


@pytest.mark.parametrize(
    ("typed", "value"),
    [("1.200", "1200"), ("1.200,50\u00a0€", "1200.50"), ("−12.000 €", "-12000"), ("12.5", "12.5"), ("0.125", "0.125")],
)
def test_a_page_takes_a_number_as_it_prints_it(typed, value):
    assert str(spellings.printed_number(typed, ["€"])) == value


@pytest.mark.parametrize("typed", ["12 MWh", "1,234.5 kWh", "kWh"])
def test_a_page_refuses_another_unit_and_an_english_number(typed):
    with pytest.raises(ValueError) as refused:  # noqa: PT011
        spellings.printed_number(typed, ["kWh"])
    assert str(refused.value).code == "spellings.not-a-typed-number"
