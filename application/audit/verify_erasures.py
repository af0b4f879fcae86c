"""Checking that each erasure was allowed on its day, and kept to its contract."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from pendulum import Date

from waermekonto.application.audit.verify_contracts import unreadable
from waermekonto.application.ledgers.loading import Ledgers
from waermekonto.application.results import Problem
from waermekonto.application.storage.redactions import CheckedLink, Proof
from waermekonto.application.storage.store import Store
from waermekonto.domain.archive import ArchivedFile
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.erasure.reach import is_file_of, may_redact, neighbours_among
from waermekonto.domain.erasure.record import Erasure, PersonErased
from waermekonto.domain.erasure.retention import open_matters, term_obstacles
from waermekonto.domain.kernel.messages import Message


class Unproved:
    """The events that a seal covers, but has not been able to prove since an erasure."""

    def __init__(self, seal: str | None) -> None:
        self._sealed = int(seal.partition(":")[0]) if seal else 0
        self._versions: defaultdict[str | None, defaultdict[str, list[int]]] = defaultdict(lambda: defaultdict(list))

    def add(self, checked: CheckedLink) -> None:
        """Take note of the chain's next link."""
        link = checked.link
        if link.position > self._sealed or link.event is None:
            return
        # That the erased person's own entries are gone is no news.
        if checked.proof is Proof.PINNED and link.stream != Customer.id_for(str(checked.erasure)):
            self._versions[checked.erasure][link.stream].append(link.version)
        elif link.event.topic == PersonErased.TOPIC:
            # The seal is the younger, and proves these events as the erasure left them.
            self._versions.pop(link.stream.partition(":")[2], None)

    def warnings(self) -> Iterator[Message]:
        """Yield the events of each stream."""
        for contract, streams in self._versions.items():
            for stream, versions in streams.items():
                numbers = list(map(str, versions))
                yield Message("erasure.unproved", contract=contract, stream=stream, versions=numbers)


def check_erasures(store: Store, ids: Sequence[str], *, today: Date) -> list[Problem]:
    """Return what is wrong with some erasures."""
    problems = []
    for id in ids:
        try:
            erasure = store.load(Erasure, id.partition(":")[2])
            assert erasure.record is not None
            for cause in _faults(store, store.require(Contract, erasure.name), erasure.record, today):
                message = Message("erasure.not-allowed", contract=erasure.name, cause=cause)
                problems.append(Problem(kind="erasure", message=message, stream=id))
        except Exception as error:
            problems.append(unreadable(id, error))
    return problems


def is_recorded(store: Store, file: ArchivedFile) -> bool:
    """Return whether each erasure that a file claims is on record, and names the file."""
    erasures = store.load_all(Erasure, file.erased_for).values()
    return all(erasure.record and file.name in erasure.record.files for erasure in erasures)


def _faults(store: Store, contract: Contract, record: PersonErased, today: Date) -> Iterator[Message]:
    if record.on > today or contract.erased_on != record.on:
        yield Message("erasure.wrong-day", day=record.on)
    yield from term_obstacles(contract, record.on)
    ledger = Ledgers(store, [contract], record.on).of(contract)
    # Interest moves with a base rate that is put right later. Store format 1 has none, so there the chain suffices.
    if not any(claim.stretches or claim.rate_missing_from for claim in ledger.claims):
        yield from open_matters(contract, ledger)
    streams = {each.stream for each in record.redactions}
    others = {stream.partition(":")[2] for stream in streams if stream.startswith(("contract:", "customer:"))}
    neighbours = neighbours_among(store.load_all(Contract, others - {contract.name}).values(), contract)
    for each in record.redactions:
        if each.stream.partition(":")[2] == contract.name and each.stream.startswith(("contract:", "customer:")):
            continue
        rows = store.recorder.select_events(each.stream, gt=each.version - 1, lte=each.version)
        if not all(may_redact(each.stream, row.topic, neighbours) for row in rows):
            yield Message("erasure.foreign-event", stream=each.stream, version=each.version)
    for name in record.files:
        if not is_file_of(contract, name):
            yield Message("erasure.foreign-file", file=name)
