"""Working out what an erasure changes: in events, look-ups, archived files and the record of runs."""

import json
from collections.abc import Iterator, Sequence
from hashlib import sha256

from eventsourcing.persistence import StoredEvent
from pendulum import Date

from waermekonto.application.banking.sent_files import SentFiles
from waermekonto.application.documents.archive import archived
from waermekonto.application.personal_data.bank_texts import BankTexts
from waermekonto.application.personal_data.person import Person
from waermekonto.application.personal_data.redacting import Redactor, everything, without_orders
from waermekonto.application.storage.late_lookups import LateLookups
from waermekonto.application.storage.lookups import Lookup, lookups_of
from waermekonto.application.storage.personal_texts import PLACEHOLDER
from waermekonto.application.storage.rewrites import Rewrites
from waermekonto.application.storage.store import Store
from waermekonto.application.storage.writes import EventRow, RunRow
from waermekonto.domain.archive import ArchivedFile
from waermekonto.domain.billing.numbers import NumberRange
from waermekonto.domain.books.closing import Books, InvoicePlaced
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.contracts.events import InvoiceIssued
from waermekonto.domain.erasure.reach import has_known_owner, is_bank_file, is_file_of, may_redact, neighbours_among
from waermekonto.domain.erasure.record import Erasure, Redaction
from waermekonto.domain.erasure.retention import YEARS_KEPT
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.streams import CommandStamp, FactWithdrawn
from waermekonto.domain.receivables.bank import BankInbox, TransactionAssigned, TransactionsLeftOver
from waermekonto.domain.receivables.bank_days import BookingsReported
from waermekonto.domain.receivables.batches import Batch

_ALL_RUNS = 2**31 - 1
_LONGEST_NOISE = 4
"""A text up to this length would be found anywhere."""


class Traces:
    """What a store holds of a person, and what takes its place. Nothing is written here."""

    def __init__(self, store: Store, person: Person, on: Date) -> None:
        self._store = store
        self._person = person
        self._contract = person.contract
        self._redactor = Redactor(person.contract)
        self.warnings: list[Message] = []
        self.own = [_with_state(row, self._redactor.of_own_event(row)) for row in person.rows]
        """The events of the contract and its customer, as they will be."""
        pairs = [*zip(person.rows, self.own, strict=True), *self._of_neighbours(), *self._of_books()]
        pairs += self._of_numbers()
        pairs += self._of_bank(on)
        self.events = [(old, new) for old, new in pairs if old.state != new.state]
        self._entries = self._archive_entries()
        self.files = dict(self._files())

    def rewrites(self, stamp: CommandStamp) -> Rewrites:
        """Return all changes, with the events that record them."""
        name = self._contract.name
        redactions = tuple(
            Redaction(
                stream=str(old.originator_id),
                version=old.originator_version,
                before=sha256(old.state).hexdigest(),
                after=sha256(new.state).hexdigest(),
            )
            for old, new in self.events
        )
        erasure = Erasure.replayed(name)
        erasure.note(redactions, tuple(self.files), stamp)
        self._contract.note_erasure(stamp)
        for file, entry in self._entries.items():
            entry.erase(name, self.files[file], stamp)
        texts = {*self._person.identifiers, *self._redactor.erased, *self._contract.invoices}
        return Rewrites(
            contract=name,
            position=self._person.position,
            events=[
                (old.state, EventRow(str(new.originator_id), new.originator_version, new.topic, new.state))
                for old, new in self.events
            ],
            lookups=self._lookups(),
            files=self.files,
            runs=list(self._runs()),
            traces=[f'"{name}"', *(text for text in texts if len(text) > _LONGEST_NOISE)],
            record=self._store.writes_of([self._contract, erasure, *self._entries.values()]),
        )

    def streams_still_naming(self) -> list[str]:
        """Return the streams that will still hold the person's whole name, account or e-mail address."""
        texts = self._person.said("name", "account_holder", "iban", "email")
        needles = [json.dumps(text, ensure_ascii=False)[1:-1].encode() for text in texts if len(text) > _LONGEST_NOISE]
        states = {(new.originator_id, new.originator_version): new.state for _, new in self.events}
        found = set()
        for row in self._store.everything():
            state = states.get((row.originator_id, row.originator_version), row.state)
            if any(needle in state for needle in needles):
                found.add(str(row.originator_id))
        return sorted(found)

    def _of_neighbours(self) -> Iterator[tuple[StoredEvent, StoredEvent]]:
        """A successor names the contract that it follows, and a move's reason may name both customers."""
        name = self._contract.name
        names = self._person.linked_contracts(self._store)
        neighbours = neighbours_among(self._store.load_all(Contract, names).values(), self._contract)

        def is_personal(key: str, text: str) -> bool:
            return text == name if key == "follows" else key in ("reason", "file") and self._person.is_named_in(text)

        ids = [kind.id_for(neighbour) for neighbour in neighbours for kind in (Contract, Customer)]
        for row in self._store.recorder.select_streams(ids) if ids else ():
            if may_redact(str(row.originator_id), row.topic, neighbours):
                yield row, _with_state(row, self._redactor.replaced(row.topic, row.state, is_personal))

    def _of_books(self) -> Iterator[tuple[StoredEvent, StoredEvent]]:
        for row in self._store.recorder.select_streams([Books.id_for(Books.NAME)]):
            event = self._store.decode(row)
            if isinstance(event, InvoicePlaced) and event.contract == self._contract.name:
                yield row, _with_state(row, self._redactor.replaced(row.topic, row.state, everything))

    def _of_numbers(self) -> Iterator[tuple[StoredEvent, StoredEvent]]:
        """A cancellation's reason is also recorded with its number."""
        stamps = {(event.timestamp, event.reason) for event in self._person.events if isinstance(event, InvoiceIssued)}
        for row in self._store.recorder.select_streams([NumberRange.id_for(NumberRange.NAME)]):
            event = self._store.decode(row)
            if (event.timestamp, event.reason) in stamps:
                yield row, _with_state(row, self._redactor.replaced(row.topic, row.state, everything))

    def _of_bank(self, on: Date) -> Iterator[tuple[StoredEvent, StoredEvent]]:
        """A transaction is a record with a term of its own, and stays while another contract needs it."""
        until = Date(on.year - YEARS_KEPT - 1, 12, 31)
        texts = BankTexts(self._store, self._person, until)
        kept = texts.of_others() | texts.waiting() | {id for id, each in texts.transactions.items() if each.day > until}
        if kept:
            self.warnings.append(Message("erasure.transactions-kept", count=len(kept), ids=sorted(kept)))
        ids = texts.transactions.keys() - kept
        for stream in sorted({*texts.streams, BankInbox.id_for(BankInbox.NAME)}):
            for row in self._store.recorder.select_streams([stream]):
                match event := self._store.decode(row):
                    case TransactionsLeftOver() | BookingsReported() if any(t.id in ids for t in event.transactions):
                        yield row, _with_state(row, self._redactor.of_transactions(row, ids))
                    case TransactionAssigned() if event.contract == self._contract.name or event.transaction in ids:
                        yield row, _with_state(row, self._redactor.replaced(row.topic, row.state, everything))
                    case FactWithdrawn() if texts.inbox.transactions[event.serial].id in ids:
                        yield row, _with_state(row, self._redactor.replaced(row.topic, row.state, everything))

    def _archive_entries(self) -> dict[str, ArchivedFile]:
        names = self._store.names(ArchivedFile)
        if unknown := next((name for name in names if not has_known_owner(name)), None):
            raise RefusedError(Message("erasure.unknown-file", file=unknown))
        return self._store.load_all(ArchivedFile, (name for name in names if is_file_of(self._contract, name)))

    def _files(self) -> Iterator[tuple[str, bytes | None]]:
        sent = SentFiles(self._store, LateLookups(self._store))
        for name in self._entries:
            if not is_bank_file(name):
                yield name, None
                continue
            ids = (id for block in sent.file(Batch.named(name)).blocks for id in block.amounts)
            theirs = {id for id, order in sent.orders(ids).items() if order.contract == self._contract.name}
            yield name, without_orders(archived(self._store, [name])[name], theirs.__contains__)

    def _lookups(self) -> Sequence[Lookup]:
        def of(rows: Iterator[StoredEvent]) -> set[Lookup]:
            return {lookup for row in rows for lookup in lookups_of(self._store.decode(row))}

        replaced = {(old.originator_id, old.originator_version) for old, _ in self.events}
        untouched = (row for row in self.own if (row.originator_id, row.originator_version) not in replaced)
        return sorted(of(old for old, _ in self.events) - of(new for _, new in self.events) - of(untouched))

    def _runs(self) -> Iterator[RunRow]:
        """A run keeps why it held or refused a contract, and the reason that a clerk gave."""
        recorder = self._store.recorder
        placeholder = PLACEHOLDER.replace(" {}", "")
        for row in (row for run in recorder.select_runs(_ALL_RUNS) for row in recorder.select_run(run)):
            state = json.loads(row.state)
            notices = [*state.get("held", ()), *state.get("refused", ())]
            theirs = [notice for notice in notices if notice["contract"] == self._contract.name]
            if "order" in state and state["order"]["act"]["reason"] in self._redactor.erased:
                theirs.append(state["order"]["act"])
            for entry in theirs:
                entry["reason"] = placeholder
            if theirs:
                yield row._replace(state=json.dumps(state, separators=(",", ":")).encode())


def _with_state(row: StoredEvent, state: bytes) -> StoredEvent:
    return StoredEvent(row.originator_id, row.originator_version, row.topic, state)
