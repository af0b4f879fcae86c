"""Deciding one part of a run. Nothing is written here, so any number of processes can do it at once."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from secrets import token_hex

from attrs import evolve, frozen

from waermekonto.application.billing.orders import Order
from waermekonto.application.billing.summaries import Tally, tally_of
from waermekonto.application.results import Held, Invoice, Notice
from waermekonto.application.results.views import invoice_view
from waermekonto.application.shortcuts import reviewed_marks
from waermekonto.application.shortcuts.checkpoints import load_contracts, new_checkpoints
from waermekonto.application.shortcuts.reference_data import ReferenceData
from waermekonto.application.storage.store import Store
from waermekonto.application.storage.writes import ReviewedMark, Writes
from waermekonto.domain.billing.drafts import Drafts
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.settlement.horizon import IndexHorizon, widest


@frozen(kw_only=True)
class Notices:
    refused: tuple[Notice, ...]
    held: tuple[Held, ...]
    skipped: tuple[Notice, ...]
    confirmed: tuple[str, ...]
    warnings: tuple[str, ...]


@frozen(kw_only=True)
class PreparedBatch:
    """A part that is ready to be saved, but for its invoice numbers."""

    stand_in: str
    """Stands in for each number, followed by a counter from 0. It is random, so no other text holds it."""
    writes: Writes
    invoices: bytes
    """Encoded, which takes a fraction of the memory and crosses to another process faster."""
    notices: Notices
    tally: Tally


def decide_part(store: Store, names: Sequence[str], *, order: Order) -> PreparedBatch:
    """One contract that is refused does not hold up the others."""
    stamp = order.act
    loaded = load_contracts(
        store, names, stamp.on, order.period, resume=order.command == "settle" and not order.estimate
    )
    contracts = {name: each.contract for name, each in loaded.items()}
    reference_data = ReferenceData.for_contracts(store, contracts.values())
    decided = {name: _drafts(store, contract, reference_data, order) for name, contract in contracts.items()}
    customers = store.load_all(Customer, (name for name, drafts in decided.items() if drafts.invoices or drafts.held))
    notices, reaches = (
        _notices(contracts, customers, decided, order),
        _reaches(store, contracts, decided, reference_data, order),
    )
    stand_in = f"#{token_hex(16)}#"
    numbers = (None if order.dry_run else f"{stand_in}{counter}" for counter in count())
    shared, issued, cleared = reference_data.on(stamp.on).facts, list[Invoice](), list[ReviewedMark]()
    for name, drafts in decided.items():
        contract = contracts[name]
        for draft in drafts.invoices:
            invoice = evolve(draft, addressee=customers[name].serials_on(stamp.on), number=next(numbers))
            if not order.dry_run:
                contract.issue(invoice, shared, stamp)
            issued.append(invoice_view(invoice, contract, customers[name], stamp.on))
        for recheck in drafts.rechecks:
            contract.recheck(recheck, shared, stamp)
        if name in reaches and not order.dry_run:
            cleared += reviewed_marks.clearance(store, contract, reaches[name], reference_data, stamp.on)
    billed = () if order.dry_run or order.command != "settle" else (loaded[n] for n in names if decided[n].invoices)
    bookmarks = new_checkpoints(store, billed, stamp.on)
    return PreparedBatch(
        stand_in=stand_in,
        writes=Writes()
        if order.dry_run
        else evolve(store.writes_of(contracts.values()), clearances=cleared, bookmarks=bookmarks),
        invoices=store.mapper.encode(issued),
        notices=notices,
        tally=tally_of(issued, notices.refused, notices.held, len(notices.confirmed)),
    )


def _drafts(store: Store, contract: Contract, reference_data: ReferenceData, order: Order) -> Drafts:
    try:
        if not contract.version:
            raise RefusedError(store.unknown(Contract, contract.name))
        return order.decide(contract, reference_data)
    except RefusedError as error:
        unseen = not order.named and not contract.is_known_by(order.act.on)
        return Drafts(skipped=[str(error)]) if unseen else Drafts(refusal=str(error))


def _reaches(
    store: Store,
    contracts: Mapping[str, Contract],
    decided: Mapping[str, Drafts],
    reference_data: ReferenceData,
    order: Order,
) -> dict[str, IndexHorizon]:
    """Return the reach of each contract that is owed no correction once its drafts are issued."""
    reaches = {name: drafts.reach for name, drafts in decided.items() if drafts.reach is not None}
    if order.command == "correct":
        return reaches
    # Settling does not review the earlier bills.
    earlier = reviewed_marks.standing(
        store, [name for name in reaches if contracts[name].billed], reference_data, order.act.on
    )

    def cleared() -> Iterator[tuple[str, IndexHorizon]]:
        for name, reach in reaches.items():
            if not contracts[name].billed:
                yield name, reach
            elif name in earlier and decided[name].invoices:
                yield name, widest([reach, earlier[name]])

    return dict(cleared())


def _notices(
    contracts: Mapping[str, Contract], customers: Mapping[str, Customer], decided: Mapping[str, Drafts], order: Order
) -> Notices:
    return Notices(
        refused=tuple(Notice(name, drafts.refusal) for name, drafts in decided.items() if drafts.refusal),
        held=tuple(
            Held(
                contract=name,
                reason=" ".join(draft.released),
                invoice=invoice_view(draft, contracts[name], customers[name], order.act.on),
            )
            for name, drafts in decided.items()
            for draft in drafts.held
        ),
        skipped=tuple(Notice(name, reason) for name, drafts in decided.items() for reason in drafts.skipped),
        confirmed=tuple(
            recheck.number
            for name, drafts in decided.items()
            for recheck in drafts.rechecks
            if contracts[name].billed[recheck.number].current.provisional and not recheck.bill.provisional
        ),
        warnings=tuple(f"{name}: {warning}" for name, drafts in decided.items() for warning in drafts.warnings),
    )
