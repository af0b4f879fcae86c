import pytest

from waermekonto.infrastructure.cli import long_tables
from waermekonto.infrastructure.cli.terminal import print_table

HEADERS = ["Contract", ">Amount", "Name", ">Count", ""]
ROWS = [[f"V{n}", f"{n * n}.00", "Müller 漢字"[: n % 10], n, "overdue" if n % 2 else None] for n in range(60)]


@pytest.mark.parametrize("footer", [[], [["Total", "123456789.00", "", None, ""]]])
@pytest.mark.parametrize("last", [[], [["a\nb", "1", "\t", "", ""]], [["short"]], [["wide " * 300, "", "", "", ""]]])
def test_a_long_table_looks_like_a_short_one(capsys, monkeypatch, footer, last):
    print_table(HEADERS, ROWS + last, footer=footer)
    quickly = capsys.readouterr().out
    monkeypatch.setattr(long_tables, "_FEWEST_ROWS", 1000)
    print_table(HEADERS, ROWS + last, footer=footer)
    assert quickly == capsys.readouterr().out


def test_a_plain_long_table_does_without_the_library():
    lines = long_tables.long_table(["Name", ">Sum"], [["a", "1.00"]] * 50, [])
    assert list(lines)[:3] == ["Name   Sum", "──────────", "a     1.00"]
