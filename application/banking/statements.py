"""Recording what the bank reports: bookings, returns and rejections."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal

from attrs import evolve

from waermekonto.application import results
from waermekonto.application.banking.batch_sums import report_unbooked
from waermekonto.application.banking.bookers import bookers_for, record
from waermekonto.application.banking.known_later import KnownLater, withdrawn_only_later
from waermekonto.application.banking.routing import Routed, Router, Routes, orders_named
from waermekonto.application.banking.sent_files import OrderName, SentFiles
from waermekonto.application.banking.waiting import view_of
from waermekonto.application.ledgers.checkpointing import writes_with_checkpoints
from waermekonto.application.shortcuts.accounts import Account, load_accounts
from waermekonto.application.shortcuts.later_events import complete_for
from waermekonto.application.storage.late_lookups import LateLookups
from waermekonto.application.storage.lookups import By
from waermekonto.application.storage.store import Store, batches
from waermekonto.application.storage.writes import Writes
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.kernel.messages import NOTHING, Message
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.kernel.streams import Stream
from waermekonto.domain.receivables.bank import BankInbox, Rejection, Transaction
from waermekonto.domain.receivables.bank_days import BankDay, breakdowns_in
from waermekonto.domain.receivables.booking import Booker, bank_orders, came_back
from waermekonto.domain.receivables.withdrawing import withdraw_orders
from waermekonto.domain.supply.payments import Debit, Payment
from waermekonto.domain.takeover.record import TakeoverBook


class StatementImport:
    """One import of bank files. A city's contracts are not held at once, but decided and encoded batch by batch."""

    def __init__(
        self, store: Store, transactions: Sequence[Transaction], rejections: Sequence[Rejection], recording: Recording
    ) -> None:
        self._store = store
        self._recording = recording
        self._lookups = LateLookups(store)
        self._files = SentFiles(store, self._lookups)
        self._inbox = store.load(BankInbox, BankInbox.NAME)
        self._transactions = list({each.id: each for each in transactions}.values())
        self._rejected = self._orders_rejected(rejections)
        self._dealt_with: set[OrderName] = set()
        self._first_shown: dict[object, str] = {}
        self._days: dict[str, BankDay] = {}
        self._routes = Routes()
        recording.unchanged += len(transactions) - len(self._transactions)
        self._pass_over_old_days()
        self._route()
        self._known_later = KnownLater(store, self._inbox, self._shown_again(), recording)

    @property
    def contracts(self) -> set[str]:
        """The contracts that the files concern."""
        return {*self._routes.to_contracts, *(order.contract for order in self._rejected), *self._known_later.contracts}

    @property
    def new_lookups(self) -> list[Writes]:
        """What spares the next import a scan of all contracts. It is complete after `finish`."""
        return self._lookups.writes

    def decide(self, before: Callable[[Mapping[str, Account]], None]) -> Iterator[Writes]:
        """Decide all that concerns a contract, and yield each batch's writes. `before` may record in a batch first."""
        on = self._recording.stamp.on
        rejected = defaultdict(list)
        for order, rejection in self._rejected.items():
            rejected[order.contract].append((order, rejection))
        for names in batches(sorted(self.contracts)):
            contracts = load_accounts(self._store, names, on)
            before(contracts)
            for account in contracts.values():
                self._known_later.bring_forward(account)
            for name, booker in bookers_for(self._store, contracts.values(), on).items():
                for order, rejection in rejected[name]:
                    contracts[name].complete()
                    self._reject(booker.contract, order, rejection)
                routes = self._routes.to_contracts[name]
                for routed in sorted(routes, key=lambda routed: (routed.transaction.day, routed.transaction.undoes)):
                    complete_for(contracts[name], routed.transaction, routed.order)
                    self._book(booker, routed)
            yield writes_with_checkpoints(self._store, contracts.values(), on)

    def finish(self) -> tuple[list[Stream], tuple[results.Transaction, ...]]:
        """Return the bank's own streams with their changes, and those of the transactions that wait."""
        inbox = self._inbox
        recording = self._recording
        offered = {each.id for each in self._transactions}
        waiting = [each for each in self._routes.waiting if each.id in offered]
        inbox.keep(waiting, recording)
        for each in waiting:
            self._note_fee(each, each.fee)
        standing = inbox.transactions.current()
        for each in self._routes.resolved:
            if each.id in standing:
                inbox.withdraw(inbox.transactions, standing[each.id], recording.stamp)
        if self._transactions:
            day = max(each.day for each in self._transactions)
            finished = report_unbooked(self._files, day, inbox.finished_files, self._dealt_with, recording)
            inbox.note_statement(day, finished, recording.stamp)
        return [inbox, *self._days.values()], tuple(view_of(each) for each in waiting if each.id in standing)

    def _pass_over_old_days(self) -> None:
        """Leave out the bookings up to a takeover's cut-off, which the old system has recorded."""
        cut_off = self._store.load(TakeoverBook, TakeoverBook.NAME).cut_off
        if cut_off and (old := [each for each in self._transactions if each.day <= cut_off]):
            self._transactions = [each for each in self._transactions if each.day > cut_off]
            self._recording.passed_over += len(old)
            self._recording.warn(old[0].source, Message("takeover.passed-over", count=len(old), cut_off=cut_off))

    def _route(self) -> None:
        # A sum that waits may add up now, with a rejection or a list of its payments.
        standing = self._inbox.transactions.current()
        offered = {each.id for each in self._transactions}
        known_on = self._recording.stamp.on
        sums = [
            evolve(each, known_on=known_on)
            for each in standing.values()
            if each.id not in offered and (each.is_sum or not (each.iban or each.counterparty or each.why_unmatched))
        ]
        # What a clerk has assigned, sent back or dismissed stays as it is, whatever the reference says.
        recorded = self._store.find(By.PAYMENT, (each.id for each in (*self._transactions, *sums)))
        dismissed = {each.id for each in self._inbox.transactions} - standing.keys()
        orders = orders_named(self._transactions, self._files)
        self._note_days(orders, sums)
        new = [
            each
            for each in self._transactions
            if not (recorded[each.id] or each.id in dismissed or each.id in self._days[str(each.day)].repeats)
        ]
        self._recording.unchanged += len(self._transactions) - len(new)
        for each in new:
            if order := orders.get(each.id):
                self._routes.to_contracts[order.contract].append(Routed(each, order.key))
        router = Router(self._store, self._lookups, self._files, self._days, self._rejected.keys())
        router.route(self._undoubted([each for each in new if each.id not in orders]), self._routes)
        shared = {routed.transaction.id for routes in self._routes.to_contracts.values() for routed in routes}
        self._recording.unchanged += sum(each.id not in shared for each in self._routes.resolved)
        for each in sums:
            if not recorded[each.id]:
                router.route_as_sum(each, self._routes)

    def _shown_again(self) -> dict[str, Place]:
        """Return the place of each booking that is not being booked now, by the id that it may be on record with."""
        booked = {routed.transaction.id for routes in self._routes.to_contracts.values() for routed in routes}
        booked |= {each.id for each in self._routes.resolved}
        return {
            self._days[str(each.day)].repeats.get(each.id, each.id): each.source
            for each in self._transactions
            if each.id not in booked
        }

    def _undoubted(self, transactions: Sequence[Transaction]) -> list[Transaction]:
        """Let those wait that another kind of file may have shown in other words, and return the others."""
        standing = self._inbox.transactions.current()
        unseen = [each for each in transactions if each.id not in standing]
        doubts = {
            key: Message("matching.possible-repeat", source=first.source)
            for day in self._days.values()
            for key, first in day.possible_repeats(unseen).items()
        }
        for each in standing.values():
            if each.why_waiting and each.why_waiting.code == "matching.possible-repeat":
                doubts[each.id] = each.why_waiting
        for each in transactions:
            if each.id in doubts:
                self._routes.let_wait(each, doubts[each.id])
        return [each for each in transactions if each.id not in doubts]

    def _note_days(self, orders: Mapping[str, OrderName], sums: Sequence[Transaction]) -> None:
        by_day = defaultdict(list)
        for each in self._transactions:
            by_day[str(each.day)].append(each)
        self._days = self._store.load_all(BankDay, [*by_day, *(str(each.day) for each in sums)])
        for day, transactions in by_day.items():
            others = [each for each in transactions if each.id not in orders]
            self._days[day].report(others, breakdowns_in(transactions), self._recording.stamp)

    def _orders_rejected(self, rejections: Sequence[Rejection]) -> dict[OrderName, Rejection]:
        rejected: dict[OrderName, Rejection] = {}
        for rejection in rejections:
            if rejection.end_to_end_id:
                ids = [rejection.end_to_end_id]
            else:
                ids = [key for block in self._files.blocks_named(rejection.batch_ids) for key in block.amounts]
            orders = self._files.orders(ids)
            rejected |= dict.fromkeys(orders.values(), rejection)
            if not orders:
                named = rejection.end_to_end_id or ", ".join(rejection.batch_ids)
                self._recording.warn(rejection.place, Message("matching.rejection-not-ours", id=named))
        return rejected

    def _reject(self, contract: Contract, name: OrderName, rejection: Rejection) -> None:
        recording = self._recording
        order = bank_orders(contract)[name.key]
        amount = order.fact.amount
        reason = _reason(rejection.reason)
        if later := withdrawn_only_later(contract, order, recording.stamp.on):
            warning = Message("matching.withdrawn-only-later", contract=contract.name, amount=amount, recorded=later)
            recording.warn(rejection.place, warning)
        if order.state != "sent":
            recording.unchanged += 1
            if order.state == "booked":
                recording.warn(
                    rejection.place,
                    Message("matching.rejected-but-booked", contract=contract.name, amount=amount, reason=reason),
                )
            return
        stamp = evolve(recording.stamp, reason=f"pain.002 {rejection.reason or 'RJCT'}")
        withdraw_orders(contract, [order], stamp)
        recording.warn(
            rejection.place,
            Message(
                "matching.debit-rejected" if isinstance(order.fact, Debit) else "matching.refund-rejected",
                contract=contract.name,
                amount=amount,
                reason=reason,
            ),
        )
        recording.new += 1
        self._dealt_with.add(name)

    def _book(self, booker: Booker, routed: Routed) -> None:
        transaction = routed.transaction
        name = booker.contract.name
        cut_off = booker.contract.cut_off
        if routed.order is None and cut_off and transaction.day <= cut_off:
            self._recording.passed_over += 1
            self._recording.warn(transaction.source, Message("takeover.passed-over", count=1, cut_off=cut_off))
            return
        if routed.order is None:
            outcome = booker.by_text(transaction, under_mandate=routed.under_mandate)
        elif self._stands_twice(name, routed):
            outcome = Message("matching.booked-before", contract=name, day=transaction.day)
        else:
            outcome = booker.for_order(transaction, routed.order)
        if isinstance(outcome, Message):
            # Only this part of a sum waits, under an id of its own.
            if routed.is_share:
                own_id = f"{transaction.id}-{name}-{routed.order}".replace(" ", "-")
                transaction = evolve(transaction, id=own_id, count=None, batch_ids=(), counterparty=name)
                self._transactions.append(transaction)
            self._routes.let_wait(transaction, outcome)
        elif outcome:
            self._warn_of(booker.contract, transaction, outcome)
            record(booker.contract, outcome, self._recording)
            self._dealt_with |= {OrderName(name, each.order) for each in outcome if each.order}
        else:
            self._recording.unchanged += 1

    def _stands_twice(self, contract: str, routed: Routed) -> bool:
        """Return whether one file books an order a second time, which is other money and no repetition."""
        each = routed.transaction
        shown = (contract, routed.order, each.amount > 0, each.source.file, each.file_kind, routed.is_share)
        return self._first_shown.setdefault(shown, each.id) != each.id

    def _note_fee(self, transaction: Transaction, fee: Decimal) -> None:
        self._days[str(transaction.day)].note_fee(transaction.id, fee, self._recording.stamp)

    def _warn_of(self, contract: Contract, transaction: Transaction, payments: Sequence[Payment]) -> None:
        amount = came_back(payments)
        reason = _reason(transaction.return_reason)
        if amount:
            # A fee that the bank does not state is what the return exceeds its debit by.
            fee = transaction.fee + amount - transaction.amount
            self._note_fee(transaction, fee)
            taken = Message("matching.bank-fee", fee=fee) if fee else NOTHING
            self._recording.warn(
                transaction.source,
                Message(
                    "matching.debit-returned" if amount < 0 else "matching.refund-returned",
                    contract=contract.name,
                    amount=abs(amount),
                    reason=reason,
                    fee=taken,
                ),
            )
        elif payments[0].order and bank_orders(contract)[payments[0].order].is_withdrawn:
            warning = Message("matching.withdrawn-but-booked", contract=contract.name, amount=abs(transaction.amount))
            self._recording.warn(transaction.source, warning)


def _reason(code: str | None) -> str | Message:
    return code or Message("matching.no-reason")
