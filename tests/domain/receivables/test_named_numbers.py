"""Invoice numbers of any form are found in a payer's text, and days, months and postcodes are not."""

import pytest

from waermekonto.domain.receivables.named_numbers import named_among

NUMBERS = ["RE 2024/17", "12345", "2024-12", "20250115", "4711815"]


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("re2024-17 danke", ["RE 2024/17"]),
        ("Rechnung Nr. 12345 und 4711815", ["12345", "4711815"]),
        ("Rg. 2024-12", ["2024-12"]),
        ("RE 2024/170", []),
        ("Weg 1, 12345 Beispielstadt", []),
        ("Abschlag 2024-12", []),
        ("Abschlag 2025-01-15", []),
        ("4711815-2", []),
    ],
)
def test_what_a_text_names(text, named):
    assert named_among(NUMBERS, text) == named
