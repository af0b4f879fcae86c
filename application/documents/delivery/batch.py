"""Sending the letters of a batch of contracts. The task is given a store, so it can run in a worker process.

A letter's dispatch is saved before the letter leaves. Of two senders only one can save it, so only one sends.
"""

from collections.abc import Sequence

from attrs import Factory, define, evolve, frozen
from eventsourcing.persistence import PersistenceError
from pendulum import Date

from waermekonto.application.documents.archive import NewDocument, entries_for, note_terms
from waermekonto.application.documents.delivery.due import DueLetter, DueLetters
from waermekonto.application.documents.delivery.enclosures import Enclosures
from waermekonto.application.documents.delivery.routes import Route, route_for
from waermekonto.application.documents.document_context import DocumentContext
from waermekonto.application.documents.sending import lateness
from waermekonto.application.documents.tasks import problem_of
from waermekonto.application.ledgers.loading import Ledgers
from waermekonto.application.ports.mail import InDoubtError, MailConnection, MailServer
from waermekonto.application.ports.writers import Writers
from waermekonto.application.results import Failure, OutgoingLetter
from waermekonto.application.storage.store import Store, until_saved
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.errors import Place, RefusedError
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.kernel.messages import Message, Worded
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.receivables.arising import Requests
from waermekonto.domain.supply.collection import Dispatch


@frozen(kw_only=True)
class Orders:
    """What all batches of one run are told."""

    writers: Writers
    stamp: CommandStamp
    since: Date
    posted_on: Date
    print_run: str | None
    """None if there is no folder to print to."""
    server: MailServer | Message
    """The mail server, or why none can be used."""
    dry_run: bool


@define
class Sent:
    """What a batch has come to."""

    letters: list[OutgoingLetter] = Factory(list)
    to_print: list[bytes] = Factory(list)
    failures: list[Failure] = Factory(list)
    in_doubt: list[Failure] = Factory(list)
    warnings: list[Message | Worded] = Factory(list)
    print_runs: set[str] = Factory(set)
    """The earlier print runs that hold letters of these contracts."""
    older_invoices: int = 0
    unread: list[str] = Factory(list)
    """The contracts whose monthly information lacks a reading."""


def send_batch(store: Store, names: Sequence[str], *, orders: Orders) -> Sent:
    """E-mail what is due of some contracts, and return what is to be printed. Both are recorded as sent."""
    loaded = store.load_all(Contract, names).values()
    # The bills of a withdrawn contract are cancelled, and a customer who has one must be told so.
    contracts = [each for each in loaded if each.is_known_by(orders.stamp.on) or (each.is_withdrawn and each.invoices)]
    sender = _Sender(store, Ledgers(store, contracts, orders.stamp.on), orders)
    try:
        for contract in contracts:
            sender.send_all(contract)
    finally:
        sender.hang_up()
    return sender.outcome


class _Sender:
    def __init__(self, store: Store, ledgers: Ledgers, orders: Orders) -> None:
        self.store = store
        self.ledgers = ledgers
        self.orders = orders
        self.enclosures = Enclosures(orders.writers, DocumentContext(store, orders.stamp.on), ledgers)
        self.outcome = Sent()
        self._connection: MailConnection | None = None
        self._at_hand: dict[str, Contract] = {}
        """The contract as it is stored. An attempt takes it out, and puts it back once its changes are saved."""

    def hang_up(self) -> None:
        if self._connection:
            self._connection.close()

    def send_all(self, contract: Contract) -> None:
        """Send a contract's letters. One that fails stops no other."""
        if contract.erased_on:
            return
        for dispatch in contract.dispatches.current().values():
            if dispatch.in_doubt:
                self._doubt(dispatch)
            if dispatch.print_run:
                self.outcome.print_runs.add(dispatch.print_run)
        due = DueLetters(contract, self.ledgers, self.orders.since)
        self.outcome.older_invoices += due.older_invoices
        if due.misses_a_reading:
            self.outcome.unread.append(contract.name)
        self._at_hand = {contract.name: contract}
        for letter in list(due):
            try:
                self._send(contract.name, letter)
            except PersistenceError:
                raise
            except Exception as error:
                problem = problem_of(error)
                # Most meters are read once a year. The run's warning names those that lack a monthly reading.
                if problem.code != "documents.meter-not-read":
                    self.outcome.failures.append(Failure(subject=letter.subject, reason=problem))

    def _send(self, name: str, letter: DueLetter) -> None:
        orders = self.orders
        customer = self.ledgers.customers[name]
        addressee = customer.addressee(customer.serials_on(orders.stamp.on))
        route = route_for(name, addressee, orders.posted_on, is_invoice=letter.is_invoice)
        dispatch = Dispatch(
            known_on=orders.stamp.on,
            source=Place("send"),
            subject=letter.subject,
            day=orders.stamp.on if route.email else orders.posted_on,
            way=route.way,
            in_doubt=route.way == "email",
            print_run=None if route.email else orders.print_run,
        )
        if not until_saved(lambda: self._prepare(name, letter, route, dispatch)):
            return
        if route.email and not orders.dry_run and not self._transmit(name, dispatch):
            return
        self.outcome.letters.append(
            OutgoingLetter(subject=letter.subject, contract=name, way=route.way, format=route.format, day=dispatch.day)
        )

    def _prepare(self, name: str, letter: DueLetter, route: Route, dispatch: Dispatch) -> bool:
        """Make a letter's file, and save it with its dispatch. Return False if it is no longer due."""
        orders = self.orders
        contract = self._contract(name)
        if all(each.subject != letter.subject for each in DueLetters(contract, self.ledgers, orders.since)):
            return False
        # A new document counts its due day from this dispatch.
        contract.note(dispatch, orders.stamp)
        made = self.enclosures.of(contract, letter, route.format)
        document = made.document if isinstance(made, NewDocument) else made
        if route.email:
            mail = self.enclosures.mail(name, letter.title, document, route.format, route.email, orders.stamp.at)
            connection = self._connected()
            if not orders.dry_run:
                connection.announce(mail)
        elif not (orders.print_run or orders.dry_run):
            raise RefusedError(Message("delivery.no-folder"))
        files = {}
        if isinstance(made, NewDocument):
            note_terms(contract, made, orders.stamp)
            files[document.name] = document.content
        if not orders.dry_run:
            self.store.commit([*entries_for(files, orders.stamp), contract], files=files)
            self.outcome.to_print += [] if route.email else [document.content]
        self._at_hand[name] = contract
        invoice = contract.invoices.get(letter.subject)
        due_on = Requests(contract, self.ledgers.terms(contract), EVER).due_on(invoice) if invoice else None
        self.outcome.warnings += [*document.warnings, *lateness(contract, dispatch, due_on)]
        return True

    def _transmit(self, name: str, dispatch: Dispatch) -> bool:
        """Hand the announced e-mail over, and record what the server says. Return whether it has taken it."""
        try:
            self._connected().transmit()
        except InDoubtError as error:
            self.outcome.warnings.append(error.message)
            self._doubt(dispatch)
            return False
        except RefusedError:
            until_saved(lambda: self._settle(name, dispatch, was_taken=False))
            raise
        until_saved(lambda: self._settle(name, dispatch, was_taken=True))
        return True

    def _settle(self, name: str, dispatch: Dispatch, *, was_taken: bool) -> None:
        contract = self._contract(name)
        recorded = contract.dispatches.current().get(dispatch.key)
        if was_taken:
            contract.note(evolve(dispatch, in_doubt=False), self.orders.stamp)
        elif recorded and recorded.in_doubt:
            stamp = evolve(self.orders.stamp, reason="Vom Mailserver abgelehnt")
            contract.withdraw(contract.dispatches, recorded, stamp)
        self.store.commit([contract])
        self._at_hand[name] = contract

    def _contract(self, name: str) -> Contract:
        return self._at_hand.pop(name, None) or self.store.load(Contract, name)

    def _connected(self) -> MailConnection:
        if isinstance(self.orders.server, Message):
            raise RefusedError(self.orders.server)
        self._connection = self._connection or self.orders.server.connection()
        return self._connection

    def _doubt(self, dispatch: Dispatch) -> None:
        reason = Message("delivery.mail-in-doubt", day=dispatch.day)
        self.outcome.in_doubt.append(Failure(subject=dispatch.subject, reason=reason))
