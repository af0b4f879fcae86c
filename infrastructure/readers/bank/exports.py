"""Reading the CSV files that online banking exports."""

import re
from collections.abc import Iterable
from decimal import Decimal
from itertools import islice

from attrs import define, fields, frozen

from waermekonto.application import spellings
from waermekonto.application.ports.readers import Options
from waermekonto.application.spellings import DecimalMark
from waermekonto.domain.kernel.errors import Fault, Place, fault_at
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.readers.bank.bookings import Booking, Bookings
from waermekonto.infrastructure.readers.bank.layouts import LAYOUTS, Layout
from waermekonto.infrastructure.readers.bank.limits import (
    MOST_BOOKINGS,
    MOST_CELLS,
    MOST_FAULTS,
    check_bookings,
    check_fields,
    check_lines,
    check_size,
)
from waermekonto.infrastructure.readers.bank.references import iban_in, without_controls
from waermekonto.infrastructure.readers.bank.values import Statement
from waermekonto.infrastructure.readers.columns import PAYMENTS
from waermekonto.infrastructure.readers.files import File, UnreadableError
from waermekonto.infrastructure.readers.grids import GridRow, grids, is_workbook
from waermekonto.infrastructure.readers.sniffing import decimal_mark, glimpse, peeked
from waermekonto.infrastructure.readers.tables import columns_by_header, folded

_MOST_COLUMNS = 100
_HEAD_BYTES = 64 * 1024
_CAME_BACK = re.compile(r"r(?:ü|ue)ck(?:last|belast|gabe|buchung|(?:ü|ue)berweis)|retoure", re.IGNORECASE)
_PENDING = re.compile(r"vorgemerkt|offen", re.IGNORECASE)
_BOOKED = ("", "gebucht", "umsatzgebucht")
_ANY_EXPORT = (
    {"buchungstag", "buchungsdatum", "buchung"},
    {"valuta", "valutadatum", "wertstellung", "wertstellungvaluta", "wertstellungsdatum", "wert"},
    {"verwendungszweck", "buchungstext", "vorgangverwendungszweck"},
)
"""A table with a header from each of these sets comes from a bank."""


@frozen
class _Export:
    """A file whose header is found."""

    layout: Layout
    above: list[GridRow]
    headers: list[str]
    delimiter: str | None


def read_export(file: File, options: Options) -> Statement | None:
    """Read a bank's CSV export. Return None for any other file, and for one that a user has given contracts."""
    ends = glimpse(file).lower()
    if is_workbook(file) or "contract" in options.fill or not re.search(rb"buchungstext|verwendungszweck", ends):
        return None
    try:
        export = _export_in(file, options)
        return None if export is None else _read(file, export, options)
    except UnreadableError as error:
        return Statement(faults=(error.fault_in(file.name),))


def _export_in(file: File, options: Options) -> _Export | None:
    ours = columns_by_header(PAYMENTS, options.headers)
    unknown = None
    # Only the head is searched, so that no big file is decoded and laid out once for each delimiter.
    head = _head_of(file)
    for grid in grids(head):
        top = peeked(grid)[0]
        for position, (line, cells) in enumerate(top):
            headers = [folded(cell) for cell in cells[:_MOST_COLUMNS]]
            layout = next((each for each in LAYOUTS if _fits(each, headers)), None)
            if not layout and not all(names.intersection(headers) for names in _ANY_EXPORT):
                continue
            if any(ours[header].name == "contract" for header in headers if header in ours):
                return None
            if layout:
                return _Export(layout, top[:position], headers, grid.delimiter)
            unknown = line
    if unknown:
        raise UnreadableError(Message("bank_files.unknown-export"), unknown)
    return None


def _head_of(file: File) -> File:
    """Return a file's first whole lines. In UTF-16 a line feed has a second byte."""
    end = file.content.rfind(b"\n", 0, _HEAD_BYTES) + 1
    if len(file.content) <= _HEAD_BYTES or not end:
        return file
    return File(file.name, file.content[: end + (file.content[end] == 0 and end % 2)])


def _fits(layout: Layout, headers: list[str]) -> bool:
    return all(folded(header) in headers for header in (layout.day, layout.amount, layout.text, *layout.marks))


def _read(file: File, export: _Export, options: Options) -> Statement:
    check_size(file)
    check_fields(file.content.count((export.delimiter or ";").encode()), MOST_CELLS)
    check_lines(file.text())
    grid = next(each for each in grids(file) if each.delimiter == export.delimiter)
    below = islice(grid.rows, len(export.above) + 1, None)
    # One cell beyond the header is enough to tell that a row does not fit.
    width = len(export.headers)
    rows = [
        (line, [*cells[:width], *islice(filter(None, cells[width:]), 1)])
        for line, cells in islice(below, MOST_BOOKINGS + 1)
    ]
    check_bookings(len(rows))
    wanted = {each.name: folded(getattr(export.layout, each.name)) for each in fields(Layout) if each.name != "marks"}
    positions = {
        name: export.headers.index(header) for name, header in wanted.items() if header in export.headers and header
    }
    at = positions["amount"]
    mark = options.decimal or decimal_mark((cells[at] for _, cells in rows if at < len(cells)), "comma")
    reader = _RowReader(positions, width, _iban_among(export.above), mark, Bookings("csv"))
    faults: list[Fault] = []
    for line, cells in rows:
        try:
            reader.read(Place(file.name, line), [without_controls(str(cell)) for cell in cells])
        except ValueError as error:
            faults.append(fault_at(Place(file.name, line), str(error)))
            if len(faults) == MOST_FAULTS:
                break
    if faults:
        return Statement(faults=tuple(faults))
    if not rows:
        reader.bookings.warn(Place(file.name), Message("tables.no-rows"))
    if reader.pending:
        reader.bookings.warn(Place(file.name), Message("camt.pending-entries", entries=reader.pending))
    if reader.foreign:
        reader.bookings.warn(Place(file.name), Message("bank_files.rows-not-in-euros", rows=reader.foreign))
    return Statement(tuple(reader.bookings.transactions.values()), warnings=tuple(reader.bookings.warnings))


def _iban_among(rows: Iterable[GridRow]) -> str | None:
    found = (re.search("DE[0-9]{20}", str(cell).replace(" ", "")) for _, cells in rows for cell in cells)
    return next((match[0] for match in found if match), None)


@define
class _RowReader:
    """Reads the rows below the header, and counts those that it leaves out."""

    positions: dict[str, int]
    width: int
    account: str | None
    mark: DecimalMark | None
    bookings: Bookings
    pending: int = 0
    foreign: int = 0

    def read(self, place: Place, cells: list[str]) -> None:
        if cells[0].startswith("Kontostand"):
            return
        if len(cells) <= self.positions["amount"] or any(cells[self.width :]):
            raise ValueError(Message("bank_files.row-does-not-fit", cells=len(cells), columns=self.width))
        row = {name: cells[position] for name, position in self.positions.items() if position < len(cells)}
        status = row.get("status", "")
        if _PENDING.search(status) or _PENDING.fullmatch(row.get("day", "")):
            self.pending += 1
        elif folded(status) not in _BOOKED:
            raise ValueError(Message("camt.unknown-status", status=status[:20]))
        elif row.get("currency", "").upper() not in ("", "EUR", "€"):
            self.foreign += 1
        else:
            self.bookings.add(self._booking(place, row))

    def _booking(self, place: Place, row: dict[str, str]) -> Booking:
        amount = self._euros(row["amount"])
        kind = row.get("kind_of_booking", "")
        text = row.get("text", "")
        original = abs(self._euros(row["original"])) if row.get("original") else None
        if amount < 0:
            returned = bool(original or _CAME_BACK.search(kind) or (not kind and _CAME_BACK.match(text)))
        else:
            # A debit that others drew on the account comes back as a credit too, and is none of our transfers.
            returned = bool(_CAME_BACK.search(kind)) and not row.get("mandate") and "lastschr" not in kind.lower()
        count = row.get("count", "")
        return Booking(
            place=place,
            account=row.get("account", "").replace(" ", "").upper() or self.account,
            day=spellings.day(row.get("day", "")),
            amount=amount,
            text=text,
            kind_of_booking=kind,
            name=row.get("payer" if amount > 0 else "payee", ""),
            iban=iban_in(row.get("iban", "")),
            end_to_end_id=row.get("end_to_end_id", ""),
            mandate=row.get("mandate", ""),
            batch_id=row.get("batch_id", ""),
            is_batch="samm" in kind.lower(),
            count=int(count) if re.fullmatch("[0-9]{1,9}", count) else 0,
            reversal="storno" in kind.lower(),
            returned=returned,
            original=original,
        )

    def _euros(self, cell: str) -> Decimal:
        amount = spellings.number(spellings.bare_number(cell, ("€", "EUR")), self.mark)
        if amount.adjusted() > 15 or amount != round(amount, 2):
            raise ValueError(Message("camt.not-an-amount", text=cell[:50]))
        return round(amount, 2)
