"""Where a text is expected, anything else is wrong usage and no crash."""

from datetime import date

import pytest

from waermekonto import UsageError
from waermekonto.application import arguments


@pytest.mark.parametrize("value", [202501, date(2025, 1, 1), b"2025-01"])
@pytest.mark.parametrize(
    ("check", "code"),
    [
        (arguments.month, "arguments.not-a-month"),
        (arguments.seal, "arguments.not-a-seal"),
        (lambda value: arguments.period(None, None, None, value, due=False), "arguments.not-a-quarter"),
    ],
)
def test_what_is_no_text_is_refused(check, code, value):
    with pytest.raises(UsageError) as refused:
        check(value)
    assert refused.value.code == code
