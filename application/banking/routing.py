"""Finding each transaction's contract: by end-to-end id, then by batch, then by mandate, and only then by text."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence, Set

from attrs import Factory, define, evolve, frozen

from waermekonto.application.banking.batch_sums import shares_of
from waermekonto.application.banking.sent_files import OrderName, SentFiles, end_to_end_id_in
from waermekonto.application.billing.numbering import number_range, old_invoices
from waermekonto.application.storage.late_lookups import LateLookups
from waermekonto.application.storage.lookups import By, Lookup, mandate_lookups
from waermekonto.application.storage.store import Store, batches
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.receivables.bank import Transaction
from waermekonto.domain.receivables.bank_days import BankDay
from waermekonto.domain.receivables.matching import Matcher, invoice_numbers_in, possible_numbers_in
from waermekonto.domain.receivables.named_numbers import spellings_in


@frozen
class Routed:
    """A transaction, or its part of a sum, on the way to a contract."""

    transaction: Transaction
    order: str | None = None
    under_mandate: bool = False
    is_share: bool = False


@define
class Routes:
    """Where the transactions of an import go."""

    to_contracts: defaultdict[str, list[Routed]] = Factory(lambda: defaultdict(list))
    waiting: list[Transaction] = Factory(list)
    resolved: list[Transaction] = Factory(list)
    """Sums whose payments are known."""

    def let_wait(self, transaction: Transaction, why: Message) -> None:
        """Leave a transaction to a clerk."""
        self.waiting.append(evolve(transaction, why_waiting=why))


def orders_named(transactions: Sequence[Transaction], files: SentFiles) -> dict[str, OrderName]:
    """Return the debit or refund that each transaction names, by the transaction's id."""
    named = {
        each.id: key
        for each in transactions
        if not each.is_sum and (key := end_to_end_id_in(each.end_to_end_id, each.reference))
    }
    orders = files.orders(named.values())
    return {transaction: orders[key] for transaction, key in named.items() if key in orders}


@frozen
class Router:
    """Routes the transactions that name no order of ours."""

    store: Store
    lookups: LateLookups
    files: SentFiles
    days: Mapping[str, BankDay]
    rejected: Set[OrderName]

    def route(self, transactions: Sequence[Transaction], routes: Routes) -> None:
        """Add the transactions to the routes."""
        singles = [each for each in transactions if not self.route_as_sum(each, routes)]
        if not singles:
            return
        withdrawn = self.store.closed_contracts()
        matcher = Matcher(
            (name for name in self.store.names(Contract) if name not in withdrawn),
            {number: name for number, name in self._invoices_named(singles).items() if name not in withdrawn},
            ((number, name) for number, name in self._old_numbers(singles) if name not in withdrawn),
        )
        holders = self._holders({mandate for each in singles if (mandate := _own_mandate(each))})
        for each in singles:
            by_text = matcher.contract_in(each.reference)
            by_mandate = holders[_own_mandate(each) or ""] - withdrawn
            if by_text in by_mandate or len(by_mandate) == 1:
                name = str(by_text) if by_text in by_mandate else min(by_mandate)
                routes.to_contracts[name].append(Routed(each, under_mandate=True))
            elif by_mandate:
                routes.let_wait(each, Message("matching.shared-mandate", contracts=", ".join(sorted(by_mandate))))
            elif isinstance(by_text, Message):
                routes.let_wait(each, by_text)
            else:
                routes.to_contracts[by_text].append(Routed(each))

    def route_as_sum(self, booking: Transaction, routes: Routes) -> bool:
        """Add a booking to the routes if it is a sum, and return whether it is."""
        # Not every format marks a sum, but a sum has no other party.
        has_no_party = not (booking.iban or booking.counterparty or booking.mandate or booking.end_to_end_id)
        is_batch = booking.is_sum or (has_no_party and (booking.batch_ids or "sammel" in booking.reference.casefold()))
        shares = shares_of(booking, self.files, self.rejected) if is_batch else None
        breakdowns = self.days[str(booking.day)].breakdowns if is_batch or has_no_party else ()
        if isinstance(shares, dict):
            for order, share in shares.items():
                routes.to_contracts[order.contract].append(Routed(share, order.key, is_share=True))
        elif not any(breakdown.explains(booking) for breakdown in breakdowns):
            if shares or (booking.is_sum and booking.count != 1):
                routes.let_wait(booking, shares or Message("matching.unknown-batch"))
                return True
            return False
        routes.resolved.append(booking)
        return True

    def _invoices_named(self, transactions: Sequence[Transaction]) -> dict[str, str]:
        """Return the contract of each invoice, and of each item taken over, that the transactions may name."""
        series = number_range(self.store).series
        spellings = {spelling for each in transactions for spelling in spellings_in(each.reference)}
        numbers = {number for each in transactions for number in invoice_numbers_in(each.reference)}
        numbers |= {series.number(place) for spelling in spellings if (place := series.place_of(spelling))}
        issued = {number: names[0] for number, names in self.store.find(By.INVOICE, numbers).items()}
        return issued | dict(old_invoices(self.store, spellings | numbers))

    def _old_numbers(self, transactions: Sequence[Transaction]) -> Iterator[tuple[str, str]]:
        """Yield each number of an earlier system that the transactions may name, with its contract."""
        words = (word for each in transactions for word in possible_numbers_in(each.reference))
        found = self.store.find(By.OLD_NUMBER, words)
        for names in batches(sorted(set().union(*found.values()))):
            for name, customer in self.store.load_all(Customer, names).items():
                # A number that was put right is still in the look-ups.
                yield from ((each.old_number, name) for each in customer.addressees.known_by() if each.old_number)

    def _holders(self, mandates: Set[str]) -> defaultdict[str, set[str]]:
        """Return the contracts that have or had each mandate."""
        holders: defaultdict[str, set[str]] = defaultdict(set)
        found = self.lookups.find(By.MANDATE, mandates, self._all_mandates)
        for name, customer in self._customers(sorted({name for names in found.values() for name in names})):
            # A look-up stays when its entry is withdrawn.
            for entry in customer.addressees.known_by():
                if entry.mandate and entry.mandate.casefold() in mandates:
                    holders[entry.mandate.casefold()].add(name)
        return holders

    def _all_mandates(self) -> Iterator[Lookup]:
        for _, customer in self._customers(self.store.names(Customer)):
            yield from mandate_lookups(customer)

    def _customers(self, names: Sequence[str]) -> Iterator[tuple[str, Customer]]:
        for part in batches(names):
            yield from self.store.load_all(Customer, part).items()


def _own_mandate(transaction: Transaction) -> str | None:
    """Return the mandate of a debit that we have drawn. Money that others draw from us names theirs."""
    is_ours = (transaction.amount > 0) != transaction.undoes
    return transaction.mandate.casefold() if transaction.mandate and is_ours else None
