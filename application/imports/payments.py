"""Importing payments, from a table or from the bank's files."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import partial

from attrs import evolve, frozen

from waermekonto.application.banking.bookers import bookers_for
from waermekonto.application.banking.statements import StatementImport
from waermekonto.application.imports.entries import Entry, by_contract
from waermekonto.application.imports.importing import PreparedImport, grouped
from waermekonto.application.imports.offered import OfferedRows, Part
from waermekonto.application.ledgers.checkpointing import writes_with_checkpoints
from waermekonto.application.shortcuts.accounts import Account, load_accounts
from waermekonto.application.shortcuts.payment_rows import PaymentRow, with_payments
from waermekonto.application.storage.lookups import By
from waermekonto.application.storage.spool import Spooled
from waermekonto.application.storage.store import Executor, Store, batches, in_turn
from waermekonto.application.storage.writes import Writes
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.receivables.bank import Rejection, Transaction
from waermekonto.domain.receivables.paid_out import kind_of_paid_out
from waermekonto.domain.supply.payments import Payment

_Claim = tuple[str, str, str, int | None]
"""A payment's id and its contract, with the file and line of its row."""


@frozen
class _PreparedPart:
    recording: Recording
    writes: Writes
    claims: list[_Claim]


class _ClaimedIds:
    """The contract of each payment's id in the parts so far. No two contracts share one."""

    def __init__(self, store: Store) -> None:
        self._spool = store.recorder.open_spool()

    def add(self, claims: Sequence[_Claim], recording: Recording) -> None:
        """Note a part's ids, and refuse those that an earlier part has given to another contract."""
        owners = {key: name.decode() for key, name in self._spool.read(claim[0] for claim in claims)}
        self._spool.add({key: name.encode() for key, name, _, _ in claims if key not in owners}.items())
        for key, name, file, line in claims:
            if owners.get(key, name) != name:
                recording.refuse(Place(file, line), _of_other_contract(key, owners[key]))


def import_payments(
    store: Store,
    rows: OfferedRows[PaymentRow | Transaction | Rejection],
    recording: Recording,
    executor: Executor = in_turn,
) -> PreparedImport:
    """Record a table's payments, and what the bank reports."""
    written = Spooled[Writes](store.recorder.open_spool)
    claimed = _ClaimedIds(store)
    prepared = PreparedImport((), written=written)
    if reported := rows.unkeyed:
        transactions = [row for row in reported if isinstance(row, Transaction)]
        rejections = [row for row in reported if isinstance(row, Rejection)]
        statements = StatementImport(store, transactions, rejections, recording)

        # A contract is written once, so the rows of those that the bank names go along with its bookings.
        def receive_rows(contracts: Mapping[str, Account]) -> None:
            claimed.add(_receive(store, contracts, _table_rows(rows.part(list(contracts))), recording), recording)

        named = statements.contracts
        for writes in statements.decide(receive_rows):
            written.append(writes)
        streams, waiting = statements.finish()
        for writes in statements.new_lookups:
            written.append(writes)
        prepared = PreparedImport(streams, unmatched=waiting, written=written)
        rows = rows.only(name for name in rows.keys if name not in named)
    task = partial(_prepare_part, stamp=recording.stamp, replace=recording.replace)
    for part in executor(store, task, rows.parts()):
        recording.add(part.recording)
        claimed.add(part.claims, recording)
        written.append(part.writes)
    return prepared


def _table_rows(part: Iterable[object]) -> list[PaymentRow]:
    return [row for row in part if isinstance(row, PaymentRow)]


def _prepare_part(
    store: Store, part: Part[PaymentRow | Transaction | Rejection], *, stamp: CommandStamp, replace: bool
) -> _PreparedPart:
    recording = Recording(stamp, replace)
    rows = _table_rows(part)
    contracts = load_accounts(store, (row.contract for row in rows), stamp.on)
    claims = _receive(store, contracts, rows, recording)
    return _PreparedPart(
        evolve(recording, recorded=[]), writes_with_checkpoints(store, contracts.values(), stamp.on), claims
    )


def _receive(
    store: Store, contracts: Mapping[str, Account], rows: Sequence[PaymentRow], recording: Recording
) -> list[_Claim]:
    """Record rows in their contracts, and return the ids that these have claimed."""
    entries = _with_kinds(store, contracts, rows, recording)
    owners = _payment_owners(store, contracts, (row.id for row in rows if row.id))
    claims = []
    part = Recording(recording.stamp, recording.replace)
    for name, payments in by_contract(contracts, entries, part).items():
        own = []
        for payment in payments:
            if payment.id and owners.setdefault(payment.id, name) != name:
                part.refuse(payment.source, _of_other_contract(payment.id, owners[payment.id]))
                continue
            own.append(payment)
            if payment.id:
                claims.append((payment.id, name, payment.source.file, payment.source.line))
        contracts[name].receive_payments(own, part)
    recording.add(part)
    return claims


def _of_other_contract(payment_id: str, owner: str) -> Message:
    return Message("payments.id-of-other-contract", id=payment_id, contract=owner)


def _payment_owners(store: Store, loaded: Mapping[str, Account], ids: Iterable[str]) -> dict[str, str]:
    """Return the contract of each of these payments that is recorded and not withdrawn.

    An account that has had one of the ids gets its past, so that it knows the payment again.
    """
    holders = store.find(By.PAYMENT, ids)
    names = set().union(*holders.values())
    for name in names & loaded.keys():
        loaded[name].complete()
    standing = {name: set(loaded[name].payments.current()) for name in names if name in loaded}
    for others in batches(list(names - loaded.keys())):
        standing |= {name: set(each.payments.current()) for name, each in store.load_all(Contract, others).items()}
    return {key: name for key, own in holders.items() for name in own if key in standing[name]}


def _with_kinds(
    store: Store, contracts: Mapping[str, Account], rows: Sequence[PaymentRow], recording: Recording
) -> list[Entry[Payment]]:
    """Return the rows' payments. Each negative one without a kind is read against what is open on its day."""
    entries = [Entry(payment.source, row.contract, payment) for row, payment in with_payments(rows)]
    unclear = grouped((row.contract, position) for position, row in enumerate(rows) if row.is_unclear)
    if not unclear:
        return entries
    beside = defaultdict(list)
    for row, entry in zip(rows, entries, strict=True):
        if not row.is_unclear:
            beside[row.contract].append(entry.value)
    known = [contracts[name] for name in unclear if contracts[name].version]
    for account in known:
        account.complete()
    for name, booker in bookers_for(store, known, recording.stamp.on).items():
        for position in sorted(unclear[name], key=lambda position: rows[position].day):
            payment = entries[position].value
            kind = kind_of_paid_out(payment, booker.contract, booker.ledger_on(payment.day), beside[name])
            if isinstance(kind, Message):
                recording.refuse(payment.source, kind)
            else:
                entries[position] = Entry(payment.source, name, evolve(payment, kind=kind))
                beside[name].append(entries[position].value)
    return entries
