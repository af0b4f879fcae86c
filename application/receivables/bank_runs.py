"""What the runs of debits and refunds share: the batch's number, the parts, and saving file and records together."""

from collections.abc import Callable, Iterator, Sequence
from itertools import count
from typing import Generic, TypeVar

from attrs import Factory, define, evolve, frozen

from waermekonto.application import arguments
from waermekonto.application.documents.archive import archived
from waermekonto.application.documents.document_context import DocumentContext
from waermekonto.application.documents.missing_facts import MissingFacts
from waermekonto.application.ports.bank_orders import FileHeader, Order
from waermekonto.application.results import Notice
from waermekonto.application.storage.store import Executor, Store, batches
from waermekonto.application.storage.writes import Writes
from waermekonto.domain.archive import ArchivedFile
from waermekonto.domain.contracts.bank_accounts import BankAccount, PostalAddress
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.errors import NotFoundError, RefusedError, UsageError
from waermekonto.domain.kernel.messages import Message, several
from waermekonto.domain.kernel.sepa import is_in_eea
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.receivables.batches import FILE_PREFIXES, Batch, BatchKind, BatchNumber

AnOrder = TypeVar("AnOrder", bound=Order)
T = TypeVar("T")

_POSITIONS_PER_PART = 1_000_000
"""Each part has its own range of end-to-end ids, so that no process waits for another's count."""


@frozen
class Part:
    """Some contracts of a run, which one process decides."""

    index: int
    names: Sequence[str]

    def __len__(self) -> int:
        return len(self.names)

    def end_to_end_ids(self, batch: Batch) -> Iterator[str]:
        """Yield the ids that are this part's to give."""
        return map(batch.end_to_end_id, count(self.index * _POSITIONS_PER_PART + 1))


@define
class DecidedPart(Generic[AnOrder]):
    """What is kept of a part once its contracts are let go."""

    orders: list[AnOrder] = Factory(list)
    refused: list[Notice] = Factory(list)
    writes: Writes = Factory(Writes)


def last_number(store: Store) -> int:
    """Return the number of the last batch, or 0. Those of store format 1 are known only by their files."""
    numbers = [int(name) for name in store.names(BatchNumber)]
    return max(numbers) if numbers else sum(n.startswith(FILE_PREFIXES["debits"]) for n in store.names(ArchivedFile))


def next_batch(store: Store, kind: BatchKind) -> Batch:
    """Return the batch with the next number."""
    return Batch(kind, last_number(store) + 1)


def header_of(store: Store, batch: Batch, stamp: CommandStamp) -> FileHeader:
    """Return what a batch's file says of itself, or refuse if the supplier's details are incomplete."""
    documents = DocumentContext(store, stamp.on)
    missing = MissingFacts()
    seller = documents.seller(missing)
    if missing:
        raise RefusedError(several(missing))
    return FileHeader(
        seller=seller,
        message_id=batch.message_id(stamp),
        created=stamp.at,
        single_bookings=documents.supplier.single_bookings,
    )


def decide_in_parts(
    store: Store, executor: Executor, contracts: Sequence[str] | None, decide: Callable[[Store, Part], T]
) -> list[T]:
    """Decide some contracts, or all, part by part."""
    named = arguments.names(contracts)
    names = store.names(Contract)
    if named is not None:
        if unknown := set(named).difference(names):
            raise NotFoundError(store.unknown(Contract, min(unknown)))
        names = sorted(set(named))
    return list(executor(store, decide, [Part(index, part) for index, part in enumerate(batches(names))]))


def save(store: Store, batch: Batch, content: bytes | None, writes: Sequence[Writes], stamp: CommandStamp) -> None:
    """Save the contracts' events and the file, if there is one, in one transaction."""
    everything = [each for each in writes if each.events]
    if content is not None:
        number = BatchNumber.replayed(str(batch.number))
        number.take(batch, stamp)
        file = ArchivedFile.replayed(batch.file)
        file.keep(content, stamp)
        everything.insert(0, evolve(store.writes_of([number, file]), files={file.name: content}))
    if everything:
        store.recorder.write(everything)


def batch_number(value: int) -> int:
    """Return a request's value if it can be the number of a batch."""
    if type(value) is not int:
        raise UsageError(Message("debits.not-a-batch-number"))
    return value


def file_of(store: Store, kind: BatchKind, number: int) -> bytes:
    """Return a batch's file from the archive."""
    name = Batch(kind, batch_number(number)).file
    if content := archived(store, [name]).get(name):
        return content
    raise NotFoundError(Message("debits.unknown-batch" if kind == "debits" else "refunds.unknown-batch", batch=number))


def address_for_bank(account: BankAccount) -> PostalAddress | None:
    """Return the address only where the bank needs it."""
    return None if is_in_eea(account.iban) else account.address
