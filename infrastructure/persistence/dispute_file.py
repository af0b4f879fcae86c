"""One contract's events as a file that can be checked without a store."""

import json
from collections.abc import Iterable
from typing import Any

import msgspec
from eventsourcing.persistence import StoredEvent

from waermekonto.application import arguments
from waermekonto.application.audit.verify_contracts import invoice_problems, refuse_newer_rules, unreadable
from waermekonto.application.ports.readers import Source
from waermekonto.application.results import Problem, Verification
from waermekonto.application.storage.chain import whole_digest
from waermekonto.application.use_case import guarded
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.errors import Fault, InputError
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.persistence.mapper import EventMapper
from waermekonto.infrastructure.readers.files import File, UnreadableError, load_files

_FORMAT = "waermekonto-dispute-1"


class _Entry(msgspec.Struct):
    version: int
    topic: str
    state: dict[str, Any]
    digest: str

    def stored(self, contract: str) -> StoredEvent:
        # One spelling for any layout, so that indenting the file otherwise does not break its chain.
        state = json.dumps(self.state, separators=(",", ":")).encode()
        return StoredEvent(Contract.id_for(contract), self.version, self.topic, state)


class _File(msgspec.Struct):
    format: str
    contract: str
    seal: str
    events: list[_Entry]


def dispute_file(name: str, events: Iterable[StoredEvent]) -> bytes:
    """Return the dispute file of a contract's events, which have a hash chain of their own in it."""
    entries = []
    digest = ""
    for event in events:
        entry = _Entry(event.originator_version, event.topic, json.loads(event.state), "")
        digest = entry.digest = whole_digest(digest, entry.stored(name))
        entries.append(entry)
    content = msgspec.json.encode(_File(_FORMAT, name, f"{len(entries)}:{digest}", entries))
    return msgspec.json.format(content, indent=1) + b"\n"


@guarded
def verify_dispute_file(file: Source | bytes, *, seal: str | None = None) -> Verification:
    """Check a dispute file's chain and recompute each of its invoices. No store is needed.

    `seal` is the one that the file had when it was exported, if that was kept elsewhere.
    Raises RefusedError if the file is intact but holds a bill of newer rules.
    """
    content = _read(file)
    problems = []
    digest = ""
    stream = Contract.id_for(content.contract)
    for position, entry in enumerate(content.events, start=1):
        if entry.version != position or whole_digest(digest, entry.stored(content.contract)) != entry.digest:
            message = Message("audit.file-event-edited", version=entry.version)
            problems.append(Problem(kind="edited", message=message, stream=stream, version=entry.version))
        digest = entry.digest
    head = f"{len(content.events)}:{digest}"
    for expected in dict.fromkeys([content.seal, arguments.seal(seal)]):
        if expected not in (None, head):
            problems.append(Problem(kind="seal", message=Message("audit.file-seal-differs", seal=expected)))
    invoices = 0
    try:
        events = (EventMapper().to_domain_event(entry.stored(content.contract)) for entry in content.events)
        contract = Contract.replayed(content.contract, events)
        invoices = len(contract.invoices)
        problems += invoice_problems(contract)
    except Exception as error:
        problems.append(unreadable(stream, error))
    problems = refuse_newer_rules(problems)
    return Verification(
        ok=not problems, events=len(content.events), invoices=invoices, seal=head, problems=tuple(problems)
    )


def _read(file: Source | bytes) -> _File:
    faults: list[Fault] = []
    for loaded in [File("dispute file", file)] if isinstance(file, bytes) else load_files([file], faults):
        try:
            content = msgspec.json.decode(loaded.text(), type=_File)
            if content.format != _FORMAT:
                raise UnreadableError(Message("audit.other-format", format=content.format))
            return content
        except (UnreadableError, msgspec.DecodeError, RecursionError) as error:
            faults.append(Fault(loaded.name, None, Message("audit.no-dispute-file", cause=error)))
    raise InputError(faults)
