"""Deciding one part of a run. Nothing is written here, so any number of processes can do it at once."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from secrets import token_hex

from attrs import evolve, frozen

from waermekonto.application import results
from waermekonto.application.billing.orders import Order, outcome_of
from waermekonto.application.billing.summaries import Tally, tally_of
from waermekonto.application.ledgers.under_way import overtaken_orders
from waermekonto.application.results import Held, Notice
from waermekonto.application.results.views import invoice_view
from waermekonto.application.shortcuts.checkpoints import load_contracts, new_checkpoints
from waermekonto.application.shortcuts.reference_data import ReferenceData
from waermekonto.application.shortcuts.reviewed_marks import horizons_once_issued, new_marks
from waermekonto.application.shortcuts.whole_years import with_whole_years
from waermekonto.application.storage.store import Store
from waermekonto.application.storage.writes import Writes
from waermekonto.domain.billing.drafts import Drafts
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.kernel.messages import Worded, all_worded, several
from waermekonto.domain.settlement.invoice import Invoice
from waermekonto.domain.tariffs.shared import SharedFacts


@frozen(kw_only=True)
class Notices:
    """All that a part of a run has to tell besides its invoices."""

    refused: tuple[Notice, ...]
    held: tuple[Held, ...]
    skipped: tuple[Notice, ...]
    confirmed: tuple[str, ...]
    warnings: tuple[Worded, ...]


@frozen(kw_only=True)
class PreparedBatch:
    """A part that is ready to be saved, but for its invoice numbers."""

    placeholder: str
    """Stands for each number, followed by a counter from 0. It is random, so no other text holds it."""
    writes: Writes
    invoices: bytes
    """Encoded, which takes a fraction of the memory and crosses to another process faster."""
    listed: int
    """How many of the part's invoices those are."""
    notices: Notices
    tally: Tally


def decide_part(store: Store, names: Sequence[str], *, order: Order, most_listed: int | None = None) -> PreparedBatch:
    """Work out what an order comes to for some contracts. One that is refused does not hold up the others."""
    on = order.act.on
    settling = order.command == "settle"
    # Corrections and estimates look further back than a checkpoint allows.
    loaded = load_contracts(store, names, on, order.period, resume=settling and not order.estimate)
    loaded = with_whole_years(store, loaded, on)
    contracts = {name: each.contract for name, each in loaded.items()}
    reference_data = ReferenceData.for_contracts(store, contracts.values())
    drafted = {name: _drafts(store, contract, reference_data, order) for name, contract in contracts.items()}
    customers = store.load_all(Customer, (name for name, drafts in drafted.items() if drafts.invoices or drafts.held))
    notices = _notices(contracts, customers, drafted, order)
    horizons = {} if order.dry_run else horizons_once_issued(store, contracts, drafted, reference_data, on)

    placeholder = f"#{token_hex(16)}#"
    numbers = (f"{placeholder}{counter}" for counter in count())
    shared = reference_data.on(on).facts
    issued: list[Invoice] = []
    listed: list[results.Invoice] = []
    for name, drafts in drafted.items():
        contract = contracts[name]
        for invoice in _issue(contract, customers, drafts, numbers, shared, order):
            issued.append(invoice)
            if most_listed is None or len(listed) < most_listed:
                listed.append(invoice_view(invoice, contract, customers[name], on))
    if not settling:
        overtaken = _overtaken_orders(store, contracts, drafted, numbers, shared, order)
        notices = evolve(notices, warnings=(*notices.warnings, *overtaken))

    writes = Writes()
    if not order.dry_run:
        marks = [
            mark
            for name, horizon in horizons.items()
            for mark in new_marks(store, contracts[name], horizon, reference_data, on)
        ]
        billed = [loaded[name] for name, drafts in drafted.items() if settling and drafts.invoices]
        checkpoints = new_checkpoints(store, billed, on)
        writes = evolve(store.writes_of(contracts.values()), clearances=marks, bookmarks=checkpoints)
    return PreparedBatch(
        placeholder=placeholder,
        writes=writes,
        invoices=store.mapper.encode(listed),
        listed=len(listed),
        notices=notices,
        tally=tally_of(issued, notices.refused, notices.held, len(notices.confirmed)),
    )


def _drafts(store: Store, contract: Contract, reference_data: ReferenceData, order: Order) -> Drafts:
    if contract.version:
        return outcome_of(order, contract, reference_data)
    unknown = store.unknown(Contract, contract.name).message
    return Drafts(refusal=unknown) if order.named else Drafts(skipped=[unknown])


def _issue(
    contract: Contract,
    customers: Mapping[str, Customer],
    drafts: Drafts,
    numbers: Iterator[str],
    shared: SharedFacts,
    order: Order,
) -> Iterator[Invoice]:
    """Record a contract's drafts on it, unless the run is dry, and yield each invoice as soon as it is issued."""
    stamp = order.act
    for draft in drafts.invoices:
        customer = customers[contract.name]
        number = None if order.dry_run else next(numbers)
        invoice = evolve(draft, addressee=customer.serials_on(stamp.on), number=number)
        if not order.dry_run:
            contract.issue(invoice, shared, stamp)
        yield invoice
    if not order.dry_run:
        for recheck in drafts.rechecks:
            contract.recheck(recheck, shared, stamp)


def _overtaken_orders(
    store: Store,
    contracts: Mapping[str, Contract],
    drafted: Mapping[str, Drafts],
    numbers: Iterator[str],
    shared: SharedFacts,
    order: Order,
) -> tuple[Worded, ...]:
    """Return the warnings about the debits and refunds with the bank that the corrections have made too high."""
    corrected = [each for name, each in contracts.items() if drafted[name].invoices and (each.debits or each.refunds)]
    if order.dry_run:
        # A ledger knows only issued invoices. A dry run saves none of these contracts.
        for contract in corrected:
            for draft in drafted[contract.name].invoices:
                contract.issue(evolve(draft, number=next(numbers)), shared, order.act)
    return all_worded(overtaken_orders(store, corrected, order.act.on))


def _notices(
    contracts: Mapping[str, Contract], customers: Mapping[str, Customer], drafted: Mapping[str, Drafts], order: Order
) -> Notices:
    return Notices(
        refused=tuple(Notice(name, drafts.refusal) for name, drafts in drafted.items() if drafts.refusal),
        held=tuple(
            Held(
                contract=name,
                reason=several(held.reasons),
                invoice=invoice_view(held.invoice, contracts[name], customers[name], order.act.on),
            )
            for name, drafts in drafted.items()
            for held in drafts.held
        ),
        skipped=tuple(Notice(name, reason) for name, drafts in drafted.items() for reason in drafts.skipped),
        confirmed=tuple(
            recheck.number
            for name, drafts in drafted.items()
            for recheck in drafts.rechecks
            if contracts[name].billed[recheck.number].current.provisional and not recheck.bill.provisional
        ),
        warnings=all_worded(warning for drafts in drafted.values() for warning in drafts.warnings),
    )
