"""The use cases that list contracts and invoices, sorted, filtered and by the page, and that count them."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from attrs import frozen

from waermekonto.application import arguments
from waermekonto.application.arguments import Day
from waermekonto.application.context import Context
from waermekonto.application.ports.projections import Filter
from waermekonto.application.projections.listing import where
from waermekonto.application.projections.reading import Page, Paging, cells_of, read_page
from waermekonto.application.projections.rows import CONTRACTS, INVOICES, ContractRow, InvoiceRow
from waermekonto.application.storage.lookups import words_of
from waermekonto.application.use_case import use_case

CONTRACT_ORDERS = {"name": "folded_name"} | {
    column: column
    for column in ("contract", "street", "tariff", "billed_until", "pays_by", "open", "overdue", "credit")
}
"""The column behind each value of `sort`."""
INVOICE_ORDERS = {"number": "counter"} | {
    column: column for column in ("contract", "name", "kind", "issued_on", "last_day", "gross", "due_on", "open")
}
CONTRACT_STATES = {
    "open": where("open", ">", 0),
    "overdue": where("overdue", ">", 0),
    "credit": where("credit", ">", 0),
    "debit": where("pays_by", "=", "debit"),
    "transfer": where("pays_by", "=", "transfer"),
    "unbilled": where("billed_until", "=", None),
    "ending": where("last_day", ">", None),
    "open-ended": where("last_day", "=", None),
}
"""The filter behind each value of `only`."""
INVOICE_STATES = {
    "open": where("open", ">", 0),
    "overdue": where("is_overdue", "=", True),
    "unsent": where("is_sent", "=", False),
    "provisional": where("is_provisional", "=", True),
    "cancelled": where("is_cancelled", "=", True),
    "standing": where("is_cancelled", "=", False),
    **{kind: where("kind", "=", kind) for kind in ("bill", "correction", "cancellation")},
}
_MOST_WORDS = 10


@frozen(kw_only=True)
class PageOfContracts(Paging):
    """The request for a page of the contracts that have all the states of `only` and all the words of `search`."""

    sort: str = "contract"
    only: Sequence[str] = ()
    search: str = ""
    tariff: str | None = None
    contracts: Sequence[str] | None = None
    """Only these."""


@use_case(PageOfContracts)
def page_of_contracts(context: Context, request: PageOfContracts) -> Page[ContractRow]:
    """Return a page of contracts with their customers, and the sums of what is open, overdue and in credit."""
    filters = _filters(request.only, CONTRACT_STATES, request.search)
    if request.tariff is not None:
        filters.append(where("tariff", "=", arguments.name(request.tariff, "tariff")))
    if (names := arguments.names(request.contracts)) is not None:
        filters.append(where("contract", "in", *names))
    order = CONTRACT_ORDERS[arguments.one_of(request.sort, list(CONTRACT_ORDERS), "sort")]
    return read_page(context, CONTRACTS, request, filters=filters, order=[order])


def customers_of(context: Context, contracts: Iterable[str]) -> dict[str, str | None]:
    """Return the names of some contracts' customers, as they were last worked out."""
    name = CONTRACTS.columns.index("name")
    return {str(cells[0]): str(cells[name]) or None for cells in cells_of(context, CONTRACTS, contracts)}


@frozen(kw_only=True)
class PageOfInvoices(Paging):
    """The request for a page of the invoices that have all the states of `only` and all the words of `search`."""

    sort: str = "number"
    only: Sequence[str] = ()
    search: str = ""
    contract: str | None = None
    issued_from: Day | None = None
    issued_until: Day | None = None


@use_case(PageOfInvoices)
def page_of_invoices(context: Context, request: PageOfInvoices) -> Page[InvoiceRow]:
    """Return a page of invoices, and the sums of their gross amounts and of what is open."""
    filters = _filters(request.only, INVOICE_STATES, request.search)
    if request.issued_from is not None:
        filters.append(where("issued_on", ">=", arguments.day(request.issued_from, "issued_from")))
    if request.issued_until is not None:
        filters.append(where("issued_on", "<=", arguments.day(request.issued_until, "issued_until")))
    order = INVOICE_ORDERS[arguments.one_of(request.sort, list(INVOICE_ORDERS), "sort")]
    contract = arguments.optional_name(request.contract, "contract")
    return read_page(context, INVOICES, request, filters=filters, order=[order], contract=contract)


def _filters(only: Sequence[str], states: dict[str, Filter], search: str) -> list[Filter]:
    filters = [states[arguments.one_of(state, list(states), "only")] for state in dict.fromkeys(only)]
    return filters + [where("words", "begins", word) for word in words_of(search)[:_MOST_WORDS]]


@frozen(kw_only=True)
class CountAccounts:
    """The request for the figures of a start page."""

    on: Day | None = None


@frozen(kw_only=True)
class AccountCounts:
    """How many contracts and invoices need attention, and the sums of all accounts."""

    contracts: int
    overdue_contracts: int
    contracts_in_credit: int
    unsent_invoices: int
    """Without those that are cancelled."""
    provisional_bills: int
    open: Decimal
    overdue: Decimal
    credit: Decimal


@use_case(CountAccounts)
def count_accounts(context: Context, request: CountAccounts) -> AccountCounts:
    """Return the counts and sums of all accounts."""

    def contracts(*only: str) -> Page[ContractRow]:
        return page_of_contracts(context, PageOfContracts(only=only, limit=0, on=request.on))

    def invoices(*only: str) -> Page[InvoiceRow]:
        return page_of_invoices(context, PageOfInvoices(only=only, limit=0, on=request.on))

    everyone = contracts()
    return AccountCounts(
        contracts=everyone.count,
        overdue_contracts=contracts("overdue").count,
        contracts_in_credit=contracts("credit").count,
        unsent_invoices=invoices("unsent", "standing").count,
        provisional_bills=invoices("provisional", "bill").count,
        open=everyone.sums["open"],
        overdue=everyone.sums["overdue"],
        credit=everyone.sums["credit"],
    )
