"""Deciding one part of a run. Nothing is written here, so any number of processes can do it at once."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count
from secrets import token_hex

from attrs import evolve, frozen
from pendulum import Date

from waermekonto.application import clearances
from waermekonto.application.knowledge import Knowledge
from waermekonto.application.results import Held, Invoice, Notice
from waermekonto.application.runs.loading import Loaded, load_part
from waermekonto.application.runs.orders import Order
from waermekonto.application.runs.summaries import Tally, tally_of
from waermekonto.application.store import Store
from waermekonto.application.views import invoice_view
from waermekonto.application.writes import Clearance, Writes
from waermekonto.domain.billing.basis import Reach, widest
from waermekonto.domain.billing.bookmarks import bookmark_for
from waermekonto.domain.billing.drafts import Drafts
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.errors import RefusedError


@frozen(kw_only=True)
class Notices:
    refused: tuple[Notice, ...]
    held: tuple[Held, ...]
    skipped: tuple[Notice, ...]
    confirmed: tuple[str, ...]
    warnings: tuple[str, ...]


@frozen(kw_only=True)
class Decided:
    """A part that is ready to be saved, but for its invoice numbers."""

    stand_in: str
    """Stands in for each number, followed by a counter from 0. It is random, so no other text holds it."""
    writes: Writes
    invoices: bytes
    """Encoded, which takes a fraction of the memory and crosses to another process faster."""
    notices: Notices
    tally: Tally


def decide_part(store: Store, names: Sequence[str], *, order: Order) -> Decided:
    """One contract that is refused does not hold up the others."""
    loaded, act = load_part(store, names, order), order.act
    contracts = {name: each.contract for name, each in loaded.items()}
    knowledge = Knowledge.for_contracts(store, contracts.values())
    decided = {name: _drafts(store, contract, knowledge, order) for name, contract in contracts.items()}
    customers = store.load_all(Customer, (name for name, drafts in decided.items() if drafts.invoices or drafts.held))
    notices, reaches = (
        _notices(contracts, customers, decided, order),
        _reaches(store, contracts, decided, knowledge, order),
    )
    stand_in = f"#{token_hex(16)}#"
    numbers = (None if order.dry_run else f"{stand_in}{counter}" for counter in count())
    shared, issued, cleared = knowledge.on(act.on).facts, list[Invoice](), list[Clearance]()
    for name, drafts in decided.items():
        contract = contracts[name]
        for draft in drafts.invoices:
            invoice = evolve(draft, addressee=customers[name].serials_on(act.on), number=next(numbers))
            if not order.dry_run:
                contract.issue(invoice, shared, act)
            issued.append(invoice_view(invoice, contract, customers[name], act.on))
        for recheck in drafts.rechecks:
            contract.recheck(recheck, shared, act)
        if name in reaches and not order.dry_run:
            cleared += clearances.clearance(store, contract, reaches[name], knowledge, act.on)
    billed = () if order.dry_run or order.command != "settle" else (loaded[n] for n in names if decided[n].invoices)
    bookmarks = dict(_bookmarks(store, billed, act.on))
    return Decided(
        stand_in=stand_in,
        writes=Writes()
        if order.dry_run
        else evolve(store.writes_of(contracts.values()), clearances=cleared, bookmarks=bookmarks),
        invoices=store.mapper.encode(issued),
        notices=notices,
        tally=tally_of(issued, notices.refused, notices.held, len(notices.confirmed)),
    )


def _bookmarks(store: Store, billed: Iterable[Loaded], on: Date) -> Iterator[tuple[str, str]]:
    for each in billed:
        mark, before = bookmark_for(each.contract, each.events, on), each.bookmark
        # What the last bookmark passed over is not at hand, so the new one must pass over at least as much.
        if mark and (not before or (mark.anchor >= before.anchor and mark.version >= before.version)):
            yield each.contract.id, store.mapper.encode(mark).decode()


def _drafts(store: Store, contract: Contract, knowledge: Knowledge, order: Order) -> Drafts:
    try:
        if not contract.version:
            raise RefusedError(store.unknown(Contract, contract.name))
        return order.decide(contract, knowledge)
    except RefusedError as error:
        unseen = not order.named and not contract.is_known_by(order.act.on)
        return Drafts(skipped=[str(error)]) if unseen else Drafts(refusal=str(error))


def _reaches(
    store: Store, contracts: Mapping[str, Contract], decided: Mapping[str, Drafts], knowledge: Knowledge, order: Order
) -> dict[str, Reach]:
    """Return the reach of each contract that is owed no correction once its drafts are issued."""
    reaches = {name: drafts.reach for name, drafts in decided.items() if drafts.reach is not None}
    if order.command == "correct":
        return reaches
    # Settling does not review the earlier bills.
    earlier = clearances.standing(store, [name for name in reaches if contracts[name].billed], knowledge, order.act.on)

    def cleared() -> Iterator[tuple[str, Reach]]:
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
