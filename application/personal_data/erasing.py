"""Erasing a contract's customer from the store."""

from attrs import field, frozen
from pendulum import Date

from waermekonto.application import arguments, results
from waermekonto.application.arguments import Day
from waermekonto.application.audit.verify import chain_problems
from waermekonto.application.audit.verify_contracts import check_contracts, invoice_problems
from waermekonto.application.context import Context
from waermekonto.application.ledgers.loading import Ledgers
from waermekonto.application.personal_data.person import Person
from waermekonto.application.personal_data.traces import Traces
from waermekonto.application.storage.lookups import words_of
from waermekonto.application.storage.store import Store, until_saved
from waermekonto.application.use_case import use_case
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.erasure.retention import open_matters, term_obstacles
from waermekonto.domain.kernel.errors import RefusedError, UsageError
from waermekonto.domain.kernel.messages import Message, several
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.receivables.ledger import Ledger

_MOST_STREAMS_NAMED = 20


@frozen
class ErasePerson:
    """The request to erase a contract's personal data. Only a dry run may name another day than today."""

    contract: str
    reason: str = field(kw_only=True)
    dry_run: bool = field(default=False, kw_only=True)
    on: Day | None = field(default=None, kw_only=True)


@use_case(ErasePerson)
def erase(context: Context, request: ErasePerson) -> results.ErasureResult:
    """Remove a person for good, all or nothing. Raises RefusedError, saying until when and why, if that is too early.

    For a contract that is erased already, it only clears the database's free space again.
    """
    store = context.store
    name = store.require(Contract, arguments.name(request.contract, "contract")).name
    stamp = context.stamp(request.on, arguments.name(request.reason, "reason"))
    if stamp.on != context.today() and not request.dry_run:
        raise UsageError(Message("erasure.only-today"))
    erased_on, traces = until_saved(lambda: _attempt(store, name, stamp, dry_run=request.dry_run))
    warnings = traces.warnings if traces else [Message("erasure.contract-erased", contract=name, day=erased_on)]
    if not request.dry_run and not store.recorder.clear_free_space():
        warnings.append(Message("erasure.free-space-left", contract=name))
    return results.ErasureResult(
        contract=name,
        day=erased_on,
        dry_run=request.dry_run,
        events=len(traces.events) if traces else 0,
        files=tuple(traces.files if traces else ()),
        warnings=warnings,
    )


def _attempt(store: Store, name: str, stamp: CommandStamp, *, dry_run: bool) -> tuple[Date, Traces | None]:
    person = Person(store, name)
    contract = person.contract
    if contract.erased_on:
        return contract.erased_on, None
    ledger = Ledgers(store, [contract], stamp.on, {name: person.customer}).of(contract)
    if obstacles := [*term_obstacles(contract, stamp.on), *open_matters(contract, ledger)]:
        raise RefusedError(several([Message("erasure.too-early", contract=name), *obstacles]))
    if person.is_named_in(str(stamp.reason)):
        raise UsageError(Message("erasure.reason-names-person"))
    traces = Traces(store, person, stamp.on)
    # The chain comes last, so that it vouches for the bytes that were read.
    if problems := check_contracts(store, [contract.id], today=stamp.on).problems or chain_problems(store):
        raise RefusedError(Message("erasure.does-not-verify", contract=name, problem=problems[0].message))
    _require_same_amounts(store, traces, contract, ledger)
    if _is_left(person):
        traces.warnings.append(Message("erasure.name-left", contract=name))
    if streams := traces.streams_still_naming():
        traces.warnings.append(Message("erasure.still-named", streams=streams[:_MOST_STREAMS_NAMED]))
    if not dry_run:
        store.recorder.rewrite(traces.rewrites(stamp))
    return stamp.on, traces


def _require_same_amounts(store: Store, traces: Traces, contract: Contract, ledger: Ledger) -> None:
    """Refuse if an amount has come to depend on a personal text. There would be no way back."""
    events = [store.decode(row) for row in traces.own]
    after = Contract.replayed(contract.name, (event for event in events if event.originator_id == contract.id))
    customer = Customer.replayed(contract.name, (event for event in events if event.originator_id != contract.id))
    again = Ledgers(store, [after], ledger.on, {contract.name: customer}).of(after)
    figures = [(each.balance, each.open, [posting.parts for posting in each.postings]) for each in (ledger, again)]
    if any(invoice_problems(after)) or figures[0] != figures[1]:
        raise RefusedError(Message("erasure.would-change-amounts", contract=contract.name))


def _is_left(person: Person) -> bool:
    """Tell whether users have put the name into something that stays, such as the contract's number."""
    contract = person.contract
    ids = (fact.id or "" for log in (contract.payments, contract.charges) for fact in log)
    own_words = set(words_of(contract.name))
    return any(map(person.is_named_in, ids)) or any(name <= own_words for name in person.names)
