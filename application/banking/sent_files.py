"""Our own debit and refund files, as the bank refers to them: by file, payment block and end-to-end id."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from attrs import Factory, frozen
from pendulum import Date

from waermekonto.application.documents.archive import archived
from waermekonto.application.storage.late_lookups import LateLookups
from waermekonto.application.storage.lookups import By, Lookup
from waermekonto.application.storage.store import Store, batches
from waermekonto.domain.archive import ArchivedFile
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.receivables.batches import FILE_PREFIXES, Batch
from waermekonto.domain.receivables.booking import bank_orders
from waermekonto.domain.receivables.orders import State, order_key

_END_TO_END_ID = re.compile(r"\bWK([LR])([0-9]{6})X[0-9]+\b")
_MESSAGE_ID = re.compile(r"WK([LR])-[0-9]{14}-([0-9]{6})")
_BLOCK_ID = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}-[0-9a-f]{20}")
_FIELD = re.compile(rb"<(MsgId|PmtInfId|EndToEndId|InstdAmt)\b[^>]*>([^<]*)<")
"""We wrote these files ourselves, and their ids hold no markup. A city's file is too big to build a tree of."""
_TOTALS = re.compile(rb"<NbOfTxs>([0-9]+)</NbOfTxs>\s*<CtrlSum>([0-9]+\.[0-9]{2})</CtrlSum>")
_HEADER_BYTES = 1024
"""A file's own count and sum stand within these, before those of its blocks."""


class OrderName(NamedTuple):
    """Where a debit or refund is recorded."""

    contract: str
    key: str


@frozen
class Block:
    """The orders of one file for one day. The bank books them as one sum."""

    id: str
    day: Date
    amounts: dict[str, Decimal] = Factory(dict)
    """By end-to-end id; negative for refunds."""


@frozen
class SentFile:
    """What one of our files has asked of the bank."""

    batch: Batch
    message_id: str
    blocks: Sequence[Block]


@frozen
class FileTotals:
    """How many orders a file holds, and their sum. Withdrawing an order changes neither."""

    count: int
    total: Decimal


def totals_of(store: Store, batch: Batch) -> FileTotals | None:
    """Return what a batch's file states in its header, or None if the archive has lost that."""
    found = _TOTALS.search(store.recorder.select_file_start(batch.file, _HEADER_BYTES))
    return FileTotals(int(found[1]), Decimal(found[2].decode())) if found else None


def end_to_end_id_in(*texts: str | None) -> str | None:
    """Return the first end-to-end id in some texts that has the form of ours."""
    found = _END_TO_END_ID.search(" ".join(filter(None, texts)).upper())
    return found[0] if found else None


class SentFiles:
    """The archived files, each read when it is first needed."""

    def __init__(self, store: Store, lookups: LateLookups) -> None:
        self._store = store
        self._lookups = lookups
        self._read: dict[Batch, SentFile] = {}

    @cached_property
    def made_on(self) -> dict[Batch, Date]:
        """The day of each batch, the newest first."""
        names = self._store.names(ArchivedFile)
        found = [
            Batch(kind, int(name.removeprefix(prefix).removesuffix(".xml")))
            for kind, prefix in FILE_PREFIXES.items()
            for name in names
            if re.fullmatch(rf"{prefix}[0-9]+\.xml", name)
        ]
        entries = self._store.load_all(ArchivedFile, (batch.file for batch in found))
        found.sort(key=lambda batch: -batch.number)
        return {batch: entries[batch.file].archived_on or EVER for batch in found}

    def file(self, batch: Batch) -> SentFile:
        """Return a batch's file."""
        if batch not in self._read:
            self._read[batch] = _parsed(batch, archived(self._store, [batch.file])[batch.file])
        return self._read[batch]

    def blocks_named(self, ids: Sequence[str]) -> list[Block]:
        """Return the blocks that some ids name or, if they name none, all of the file that they name."""
        blocks = []
        for block_id in filter(_BLOCK_ID.fullmatch, map(str.lower, ids)):
            earlier = (batch for batch, day in self.made_on.items() if str(day) <= block_id[:10])
            all_blocks = (block for batch in earlier for block in self.file(batch).blocks)
            if block := next((block for block in all_blocks if block.id == block_id), None):
                blocks.append(block)
        for found in filter(None, map(_MESSAGE_ID.fullmatch, ids)):
            batch = _batch_of(found)
            if not blocks and batch in self.made_on and self.file(batch).message_id == found[0]:
                blocks += self.file(batch).blocks
        return blocks

    def orders(self, end_to_end_ids: Iterable[str]) -> dict[str, OrderName]:
        """Return the order behind each of these ids that is one of ours."""
        ids = set(end_to_end_ids)
        orders = {key: OrderName(names[0], key) for key, names in self._store.find(By.ORDER, ids).items()}
        unknown = filter(None, map(_END_TO_END_ID.fullmatch, ids - orders.keys()))
        in_our_files = (found[0] for found in unknown if _batch_of(found) in self.made_on)
        older = self._lookups.find(By.ORDER_OF_FORMAT_1, in_our_files, self._orders_of_format_1)
        return orders | {key: OrderName(*json.loads(names[0])) for key, names in older.items()}

    def states(self, orders: Iterable[OrderName]) -> dict[OrderName, State]:
        """Return what has become of some orders."""
        wanted = set(orders)
        return {
            OrderName(contract.name, key): order.state
            for contract in self._contracts(sorted({order.contract for order in wanted}))
            for key, order in bank_orders(contract).items()
            if (contract.name, key) in wanted
        }

    def _orders_of_format_1(self) -> Iterator[Lookup]:
        """Format 1 kept no ids. It numbered a file's debits by their contracts' names, then as recorded."""
        positions: Counter[str] = Counter()
        by_file = {batch.file: batch for batch in self.made_on}
        for contract in self._contracts(self._store.names(Contract)):
            for debit in contract.debits:
                if not (debit.end_to_end_id or debit.replaces) and (batch := by_file.get(debit.source.file)):
                    positions[batch.file] += 1
                    name = json.dumps(OrderName(contract.name, order_key(debit)))
                    yield Lookup(By.ORDER_OF_FORMAT_1, batch.end_to_end_id(positions[batch.file]), name)

    def _contracts(self, names: Sequence[str]) -> Iterator[Contract]:
        for part in batches(names):
            yield from self._store.load_all(Contract, part).values()


def _batch_of(found: re.Match[str]) -> Batch:
    return Batch("debits" if found[1] == "L" else "refunds", int(found[2]))


def _parsed(batch: Batch, content: bytes) -> SentFile:
    sign = 1 if batch.kind == "debits" else -1
    blocks: list[Block] = []
    latest: dict[bytes, str] = {}
    for found in _FIELD.finditer(content):
        text = found[2].decode()
        latest[found[1]] = text
        if found[1] == b"PmtInfId":
            blocks.append(Block(text, Date.fromisoformat(text[:10])))
        elif found[1] == b"InstdAmt":
            blocks[-1].amounts[latest[b"EndToEndId"]] = sign * Decimal(text)
    return SentFile(batch, latest[b"MsgId"], blocks)
