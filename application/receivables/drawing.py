"""Deciding the debits of one part of a run."""

from collections.abc import Iterator
from decimal import Decimal

from attrs import Factory, define, field, frozen
from pendulum import Date

from waermekonto.application import results
from waermekonto.application.ledgers.loading import Ledgers
from waermekonto.application.ports.bank_orders import DebitOrder
from waermekonto.application.ports.parties import Mandate
from waermekonto.application.receivables.bank_runs import DecidedPart, Part, address_for_bank
from waermekonto.application.shortcuts.accounts import load_accounts
from waermekonto.application.storage.store import Store
from waermekonto.application.wording import german
from waermekonto.domain.contracts.bank_accounts import BankAccount
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.disclosures.supplier import SupplierBook
from waermekonto.domain.kernel.errors import Place, RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.sepa import LARGEST_AMOUNT
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.receivables.batches import Batch, latest_day
from waermekonto.domain.receivables.debits import Draw, collectable
from waermekonto.domain.receivables.mandates import Amendment, Mandates
from waermekonto.domain.receivables.withdrawing import is_missed
from waermekonto.domain.supply.payments import Debit


@frozen
class DebitRun:
    """What all parts of a run have in common."""

    batch: Batch
    stamp: CommandStamp
    until: Date
    creditor_id: str
    retry: bool = field(kw_only=True)
    old_arrears: bool = field(kw_only=True)
    dry_run: bool = field(kw_only=True)


@define
class DrawnPart(DecidedPart[DebitOrder]):
    """A part's debits, and what a clerk should hear of."""

    debits: list[results.Debit] = Factory(list)
    unsent: list[str] = Factory(list)
    """The invoices that are collected without a document or a day of sending."""
    came_back: dict[str, Decimal] = Factory(dict)
    """What is left out after a return, by contract."""
    awaiting_word: dict[str, Decimal] = Factory(dict)
    """What is left out because another system may have collected it, by contract."""
    old_mandates: list[str] = Factory(list)
    """The contracts whose mandate may have lapsed before we learnt of it."""
    unbooked: list[str] = Factory(list)
    """The file of each earlier debit that the bank should have booked by now."""


def draw_part(store: Store, part: Part, run: DebitRun) -> DrawnPart:
    """Decide the debits of some contracts. One that cannot be debited holds back only itself."""
    customers = store.load_all(Customer, part.names)
    names = [name for name, customer in customers.items() if any(entry.mandate for entry in customer.addressees)]
    contracts = [each for each in load_accounts(store, names, run.stamp.on).values() if each.is_known_by(run.stamp.on)]
    suppliers = store.load(SupplierBook, SupplierBook.NAME)
    drawing = _Drawing(
        run, Ledgers(store, contracts, run.stamp.on, customers), suppliers, part.end_to_end_ids(run.batch)
    )
    for contract in contracts:
        try:
            drawing.draw_from(Mandates(customers[contract.name], contract))
        except RefusedError as error:
            drawing.part.refused.append(results.Notice(contract.name, error.message))
    if not run.dry_run:
        drawing.part.writes = store.writes_of(contracts)
    return drawing.part


@frozen
class _Drawing:
    run: DebitRun
    ledgers: Ledgers
    suppliers: SupplierBook
    ids: Iterator[str]
    part: DrawnPart = Factory(DrawnPart)

    def draw_from(self, mandates: Mandates) -> None:
        run = self.run
        contract = mandates.contract
        ledger = self.ledgers.of(contract, on=latest_day(contract, run.stamp.on), expecting=True)
        missed = (order.fact for order in ledger.orders if is_missed(order, run.stamp.on))
        self.part.unbooked += (fact.source.file for fact in missed if isinstance(fact, Debit))
        due = collectable(ledger, run.until, run.stamp.on, retry=run.retry, old_arrears=run.old_arrears)
        if due.awaiting_word and self._account_for(mandates, run.stamp.on):
            self.part.awaiting_word[contract.name] = due.awaiting_word
        if due.came_back and self._account_for(mandates, run.stamp.on):
            self.part.came_back[contract.name] = due.came_back
        draws = [(draw, account) for draw in due.draws if (account := self._account_for(mandates, draw.collected_on))]
        for draw, account in draws:
            _require_collectable(draw, account, mandates)
        if any(mandates.may_have_lapsed(account, run.stamp.on) for _, account in draws):
            self.part.old_mandates.append(contract.name)
        debits = [self._debit(draw, account) for draw, account in draws]
        for debit, (draw, account) in zip(debits, draws, strict=True):
            amendment = mandates.amendment(account, ledger.orders, run.creditor_id, self._creditor_on)
            self.part.orders.append(_order(contract, debit, account, amendment))
            self.part.debits.append(self._view(contract, debit))
            if not draw.claim.was_sent and draw.claim.key not in self.part.unsent[-1:]:
                self.part.unsent.append(draw.claim.key)
        contract.collect(debits, run.stamp)

    def _account_for(self, mandates: Mandates, day: Date) -> BankAccount | None:
        """A run that is dated back still heeds a revocation or a new account that was recorded since."""
        if mandates.given_for(day, self.run.stamp.on) is None:
            return None
        return mandates.given_for(max(day, mandates.customer.addressees.last_change))

    def _creditor_on(self, day: Date) -> str:
        supplier = self.suppliers.on(day)
        return supplier.details.get("creditor_id", "") if supplier else ""

    def _debit(self, draw: Draw, account: BankAccount) -> Debit:
        return Debit(
            known_on=self.run.stamp.on,
            source=Place(self.run.batch.file),
            due_on=draw.due_on,
            amount=draw.amount,
            number=draw.claim.number,
            end_to_end_id=next(self.ids),
            batch=self.run.batch.number,
            collected_on=draw.collected_on,
            addressee=account.serials,
            creditor_id=self.run.creditor_id,
            retried=draw.retried,
        )

    def _view(self, contract: Contract, debit: Debit) -> results.Debit:
        return results.Debit(
            contract=contract.name,
            invoice=debit.number,
            due_on=debit.due_on,
            collected_on=debit.bank_day,
            amount=debit.amount,
            end_to_end_id=None if self.run.dry_run else debit.end_to_end_id,
        )


def _require_collectable(draw: Draw, account: BankAccount, mandates: Mandates) -> None:
    if fault := next(mandates.faults(account, draw.collected_on), None):
        raise RefusedError(fault)
    if draw.amount > LARGEST_AMOUNT:
        raise RefusedError(Message("debits.too-much", amount=draw.amount, most=LARGEST_AMOUNT))


def _order(contract: Contract, debit: Debit, account: BankAccount, amendment: Amendment | None) -> DebitOrder:
    assert account.signed_on, "only an account with a mandate is drawn on"
    what = f"Rechnung {debit.number}" if debit.number else f"Abschlag {german.day(debit.due_on)}"
    return DebitOrder(
        end_to_end_id=str(debit.end_to_end_id),
        name=account.holder or f"Vertrag {contract.name}",
        address=address_for_bank(account),
        amount=debit.amount,
        day=debit.bank_day,
        remittance=f"{what} Vertrag {contract.name}",
        mandate=Mandate(id=str(account.mandate), signed_on=account.signed_on, iban=account.iban),
        amendment=amendment,
    )
