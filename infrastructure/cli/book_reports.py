"""The readable form of bookings and of the reports for the tax adviser."""

from waermekonto.application.results import (
    Accrual,
    ArrearsByAge,
    AuditExport,
    BookingRun,
    BooksChange,
    RevenueReport,
    VatReturn,
)
from waermekonto.application.wording.german_books import document
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.cli.terminal import Cell, print_line, print_notices, print_table

_MOST_ROWS = 200
_WORDS = {
    "debtors": Message("books.proof-debtors"),
    "transit": Message("books.proof-transit"),
    "advances": Message("books.part-advances"),
    "bills": Message("books.part-bills"),
    "deducted": Message("books.part-deducted"),
    "corrections": Message("books.part-corrections"),
    "write_offs": Message("books.part-write-offs"),
    "recoveries": Message("books.part-recoveries"),
    "read": Message("books.method-read"),
    "interpolated": Message("books.method-interpolated"),
    "charge": Message("books.method-charge"),
    "estimated": Message("books.method-estimated"),
    "correction": Message("books.method-correction"),
}


def print_bookings(result: BookingRun) -> None:
    """Print a batch's first bookings, its proofs, the returns to amend, and its files."""
    if result.bookings:
        shown = result.bookings[:_MOST_ROWS]
        rows = (
            (b.day, b.contract, document(b.document), str(b.debit), str(b.credit), b.amount, b.vat or None)
            for b in shown
        )
        print_table(Message("books.bookings-table"), rows)
        _print_rest(result.count)
        print_line()
    proofs = ((_WORDS[p.name], p.booked, p.later, p.expected, p.booked + p.later - p.expected) for p in result.proofs)
    print_table(Message("books.proofs-table"), proofs)
    print_line(Message("books.proof-without-taken-over"))
    print_line()
    if result.amended:
        print_table(Message("books.amended-table"), ((a.month, a.rate, a.net, a.vat) for a in result.amended))
        print_line()
    print_notices((), result.refused)
    if not result.count:
        print_line(Message("books.nothing-to-book", until=result.until))
    elif result.batch is None:
        print_line(Message("books.would-book", count=result.count))
    else:
        print_line(Message("books.batch-holds", batch=result.batch, count=result.count))
    for file in result.files:
        print_line(Message("cli.wrote", file=file))


def print_change(result: BooksChange) -> None:
    """Print what a decision has done."""
    for note in result.notes:
        print_line(note)


def print_vat_return(result: VatReturn) -> None:
    """Print each rate with its parts."""
    if result.entries:
        entries = (
            (e.contract, e.day, _WORDS[e.part], document(e.document), e.rate, e.net, e.vat) for e in result.entries
        )
        print_table(Message("books.vat-entries-table"), entries)
        print_line()
    rows: list[tuple[Cell, ...]] = []
    for rate in result.rates:
        rows += ((rate.rate, _WORDS[part.name], None, part.net, part.vat) for part in rate.parts)
        rows.append((rate.rate, Message("books.sum"), rate.field, rate.net, rate.vat))
    if result.written_off:
        rows.append((None, Message("books.uncollectible"), "50", result.written_off, None))
    print_table(Message("books.vat-table"), rows, footer=[(None, result.month, None, None, result.vat)])
    print_line()
    for note in result.notes:
        print_line(note)


def print_accrual(result: Accrual) -> None:
    """Print the first contracts' days, and the booking."""
    rows = [
        (each.contract, part.first_day, part.last_day, _WORDS[part.method], part.kwh, part.net)
        for each in result.contracts
        for part in each.parts
    ]
    footer = [(Message("books.sum"), None, None, None, result.kwh, result.net)]
    print_table(Message("books.accrual-table"), rows[:_MOST_ROWS], footer=footer)
    _print_rest(len(rows))
    print_line()
    print_notices((), result.refused)
    print_line(
        Message(
            "books.book-accrual",
            net=result.net,
            day=result.day,
            advances=result.advances,
            debit=str(result.debit),
            credit=str(result.credit),
        )
    )


def print_revenue(result: RevenueReport) -> None:
    """Print each price's revenue by month."""
    if result.entries:
        entries = ((e.month, e.contract, e.number, e.tariff, e.price, e.kwh or None, e.net) for e in result.entries)
        print_table(Message("books.revenue-entries-table"), entries)
        print_line()
    rows = ((row.month, row.tariff, row.price, row.kwh or None, row.net) for row in result.rows)
    print_table(Message("books.revenue-table"), rows, footer=[(Message("books.sum"), None, None, None, result.net)])


def print_ages(result: ArrearsByAge) -> None:
    """Print the arrears of each age."""
    if result.entries:
        entries = ((e.contract, document(e.claim), e.due_on, e.days, e.amount, e.held or None) for e in result.entries)
        print_table(Message("books.overdue-table"), entries)
        print_line()
    rows = (
        (g.least_days, g.most_days, g.count, g.invoices, g.advances, g.invoices + g.advances) for g in result.groups
    )
    print_table(Message("books.ages-table"), rows, footer=[(None, None, None, None, None, result.total)])


def print_audit_export(result: AuditExport) -> None:
    """Print the rows of each table, and the seal."""
    print_table(Message("audit_export.files-table"), ((file.name, file.rows) for file in result.files))
    print_line()
    print_line(Message("audit_export.written", file=result.file, seal=result.seal))


def _print_rest(count: int) -> None:
    if count > _MOST_ROWS:
        print_line(Message("books.more-rows", rows=count - _MOST_ROWS))
