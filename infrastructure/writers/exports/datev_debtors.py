"""Debtors as DATEV's file of master data (EXTF Debitoren/Kreditoren, version 5).

It holds no bank details and no reminder settings, so that DATEV does not collect or remind as well.
"""

from collections.abc import Sequence

from waermekonto.application.ports.bookkeeping import BatchHead, DebtorRow
from waermekonto.infrastructure.writers.exports.datev import escaped, origin_of

_POSITIONS = range(1, 255)
_HEADINGS = {
    1: "Konto",
    2: "Name (Adressatentyp Unternehmen)",
    6: "Name (Adressatentyp keine Angabe)",
    7: "Adressatentyp",
    15: "Adressart",
    16: "Straße",
    18: "Postleitzahl",
    19: "Ort",
    20: "Land",
    33: "E-Mail",
    99: "Kundennummer",
}
"""The columns that are filled. DATEV reads all 254 by their position."""
_LENGTHS = {2: 50, 6: 50, 7: 1, 15: 3, 16: 36, 18: 10, 19: 30, 20: 2, 33: 60, 99: 15}


def datev_debtors(rows: Sequence[DebtorRow], head: BatchHead) -> bytes:
    """Return the file of some debtors."""
    header = f'"EXTF";700;16;"Debitoren/Kreditoren";5;{origin_of(head)};;;"";"";;;;"";;"";;;"";;;"";""'
    headings = ";".join(_HEADINGS.get(position, f"Feld {position}") for position in _POSITIONS)
    return "\r\n".join([header, headings, *map(_line, rows), ""]).encode("cp1252")


def _line(row: DebtorRow) -> str:
    texts: dict[int, str | None] = {6: row.contract, 7: "0", 99: row.contract}
    customer = row.addressee
    if customer and customer.consumer is False:
        texts |= {2: customer.name or row.contract, 6: None, 7: "2"}
    elif customer and customer.name:
        texts[6] = customer.name
    if customer and customer.street:
        texts |= {15: "STR", 16: customer.street, 18: customer.postcode, 19: customer.city}
        texts[20] = customer.country or "DE"
    if customer:
        texts[33] = customer.email
    cells = [""] * len(_POSITIONS)
    cells[0] = str(row.account)
    for position, text in texts.items():
        if text:
            cells[position - 1] = f'"{escaped(text, _LENGTHS[position])}"'
    return ";".join(cells)
