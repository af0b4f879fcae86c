"""Resolving a batch that the bank has booked as one sum, and finding the orders that it has not booked."""

from collections.abc import Iterator, Sequence, Set

from attrs import evolve
from pendulum import Date

from waermekonto.application.banking.sent_files import Block, OrderName, SentFiles
from waermekonto.domain.kernel.amounts import ZERO_EUROS, euros
from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.receivables.bank import Transaction
from waermekonto.domain.receivables.booking import DAYS_OF_DELAY

Shares = dict[OrderName, Transaction]

_DAYS_AHEAD = 62
"""How long before a sum its file is looked for, if the bank names none."""
_CONTRACTS_NAMED = 10


def shares_of(booking: Transaction, files: SentFiles, rejected: Set[OrderName]) -> Shares | Message | None:
    """Return each order's part of a sum, why it does not add up, or None if it is no batch of ours."""
    named = files.blocks_named(booking.batch_ids)
    about_then = [block for block in named or _recent(booking, files) if _is_about(block.day, booking.day)]
    fitting = [shares for block in about_then if (shares := _adding_up(booking, [block], files, rejected))]
    if len(fitting) == 1:
        return fitting[0]
    if len(fitting) > 1:
        return Message("matching.several-batches")
    if not named:
        return None
    ordered = euros(amount for block in named for amount in block.amounts.values())
    return _adding_up(booking, named, files, rejected) or Message("matching.batch-differs", total=abs(ordered))


def _recent(booking: Transaction, files: SentFiles) -> Iterator[Block]:
    for batch, made_on in files.made_on.items():
        if 0 <= booking.day.toordinal() - made_on.toordinal() <= _DAYS_AHEAD and not booking.batch_ids:
            yield from files.file(batch).blocks


def _is_about(ordered_for: Date, booked_on: Date) -> bool:
    return abs(booked_on.toordinal() - ordered_for.toordinal()) <= DAYS_OF_DELAY


def _adding_up(booking: Transaction, blocks: Sequence[Block], files: SentFiles, rejected: Set[OrderName]) -> Shares:
    """Return the shares if the sum is that of all orders, or of those that are neither withdrawn nor rejected."""
    sign = -1 if booking.undoes else 1
    amounts = {key: sign * amount for block in blocks for key, amount in block.amounts.items()}
    if abs(booking.amount) > abs(euros(amounts.values())):
        return {}
    names = files.orders(amounts)
    if euros(amounts.values()) != booking.amount:
        states = files.states(names.values())
        names = {key: name for key, name in names.items() if states[name] != "withdrawn" and name not in rejected}
    if euros(amounts[key] for key in names) != booking.amount:
        return {}
    if booking.count not in (None, 0, len(names), len(amounts)):
        return {}
    shares = {name: evolve(booking, amount=amounts[key]) for key, name in names.items()}
    # The bank's fee is for the whole sum, so it is kept once.
    return {
        name: evolve(share, fee=ZERO_EUROS if position else share.fee)
        for position, (name, share) in enumerate(shares.items())
    }


def report_unbooked(
    files: SentFiles, day: Date, finished: Set[str], dealt_with: Set[OrderName], recording: Recording
) -> list[str]:
    """Warn of the orders that a statement up to a day should have booked. Return the files that have none left."""
    now_finished = []
    for batch, made_on in reversed(files.made_on.items()):
        if batch.file in finished or made_on >= day:
            continue
        blocks = files.file(batch).blocks
        amounts = {key: amount for block in blocks if block.day < day for key, amount in block.amounts.items()}
        names = {key: name for key, name in files.orders(amounts).items() if name not in dealt_with}
        states = files.states(names.values())
        unbooked = [key for key, name in names.items() if states[name] == "sent"]
        if unbooked:
            contracts = sorted({names[key].contract for key in unbooked})
            warning = Message(
                "matching.unbooked",
                count=len(unbooked),
                batch=batch.number,
                total=abs(euros(amounts[key] for key in unbooked)),
                day=day,
                contracts=", ".join([*contracts[:_CONTRACTS_NAMED], *(["…"] if contracts[_CONTRACTS_NAMED:] else [])]),
            )
            recording.warn(Place(batch.file), warning)
        elif all(block.day < day for block in blocks):
            now_finished.append(batch.file)
    return now_finished
