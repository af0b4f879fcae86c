"""The sample row of a template, which is made from the declared columns and never recorded."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal

from waermekonto.application.spellings import Cell
from waermekonto.infrastructure.readers.cells import value_of
from waermekonto.infrastructure.readers.tables import Column, cell_at

NOTE = "Musterzeile mit erfundenen Werten. Bitte die ganze Zeile löschen."
"""It stands to the right of the sample row."""

_BY_NAME: dict[str, Cell] = {
    "contract": "MUSTER-1",
    "meter": "00012345",
    "old_meter": "00012345",
    "new_meter": "00067890",
    "period": "2025-01",
    "value": Decimal("112.4"),
    "base_year": "2020",
    "reading": Decimal(12345),
    "old_reading": Decimal(12345),
    "start_reading": Decimal(0),
    "new_reading": Decimal(0),
    "capacity_kw": Decimal(15),
    "amount": Decimal(120),
    "rate": Decimal(19),
    "vat_rate": Decimal(19),
    "instalments": Decimal(12),
    "digits": Decimal(6),
    "meter_digits": Decimal(6),
    "name": "Musterkunde",
    "street": "Musterstraße 1",
    "postcode": "01234",
    "city": "Musterstadt",
    "email": "kunde@example.org",
    "country": "DE",
    "price": "AP",
    "number": "ALT-2024-0001",
    "kwh": Decimal(10000),
    **dict.fromkeys(("gross_19", "gross_16", "gross_7", "gross_5", "gross_0", "costs", "interest"), ""),
    **dict.fromkeys(("interest_until", "reminder_level", "reminded_on", "hold", "barred_after"), ""),
    **dict.fromkeys(("being_debited", "estimated"), "nein"),
    "end": "",
    "follows": "",
    "frequency": "",
}


def sample_of(column: Column) -> Cell:
    """Return a made-up cell that a column accepts, or an empty one."""
    for cell in _candidates(column):
        try:
            value_of(cell, column, None)
        except ValueError:
            continue
        return cell
    return ""


def _candidates(column: Column) -> Iterator[Cell]:
    if column.name in _BY_NAME:
        yield _BY_NAME[column.name]
    if column.numeric:
        yield Decimal(1)
    # A column of choices reads with `spellings.choice`, and a meaning's second word is the German one.
    meanings = getattr(column.read, "keywords", {}).get("meanings", {})
    yield from reversed([word for word in meanings if meanings[word] == next(iter(meanings.values()))][:2])
    yield from ("MUSTER", "ja", date(2025, 1, 1))


def is_untouched(row: Sequence[Cell], layout: Mapping[int, Column]) -> bool:
    """Tell whether a row still has the sample's cells, also if a spreadsheet has saved them as text."""
    try:
        return all(
            value_of(cell_at(row, position), column, None) == value_of(sample_of(column), column, None)
            for position, column in layout.items()
        )
    except ValueError:
        return False
