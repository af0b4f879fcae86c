"""Deciding the refunds of one part of a run."""

from collections.abc import Iterator
from decimal import Decimal

from attrs import Factory, define, field, frozen

from waermekonto.application import results
from waermekonto.application.ledgers.loading import Ledgers
from waermekonto.application.ports.bank_orders import RefundOrder
from waermekonto.application.receivables.bank_runs import DecidedPart, Part, address_for_bank
from waermekonto.application.receivables.coming_corrections import coming_demands
from waermekonto.application.shortcuts.accounts import load_accounts
from waermekonto.application.storage.store import Store
from waermekonto.domain.contracts.bank_accounts import BankAccount
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.amounts import euros
from waermekonto.domain.kernel.errors import Place, RefusedError
from waermekonto.domain.kernel.messages import Message, column
from waermekonto.domain.kernel.sepa import LARGEST_AMOUNT
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.receivables.batches import Batch, first_bank_day, latest_day
from waermekonto.domain.receivables.ledger import Ledger
from waermekonto.domain.receivables.refunds import (
    came_back_from,
    offsets_for,
    recallable_until,
    record_offset,
    refundable,
)
from waermekonto.domain.supply.payments import Refund


@frozen
class RefundRun:
    """What all parts of a run have in common."""

    batch: Batch
    stamp: CommandStamp
    release: bool = field(kw_only=True)
    dry_run: bool = field(kw_only=True)


@define
class RefundedPart(DecidedPart[RefundOrder]):
    """A part's refunds, and what became of its other credits."""

    refunds: list[results.Refund] = Factory(list)
    offsets: list[results.CreditOffset] = Factory(list)
    held: list[results.Notice] = Factory(list)
    skipped: list[results.Notice] = Factory(list)


def refund_part(store: Store, part: Part, run: RefundRun) -> RefundedPart:
    """Decide the refunds of some contracts. One that cannot be paid holds back only itself."""
    contracts = [
        each for each in load_accounts(store, part.names, run.stamp.on).values() if each.is_known_by(run.stamp.on)
    ]
    refunding = _Refunding(run, Ledgers(store, contracts, run.stamp.on), part.end_to_end_ids(run.batch))
    in_credit = [(each, ledger) for each in contracts if (ledger := refunding.expected(each)).listed_credit > 0]
    free = [] if run.release else [contract for contract, ledger in in_credit if ledger.free_credit]
    demands = coming_demands(store, free, run.stamp.on)
    for contract, ledger in in_credit:
        try:
            refunding.refund(contract, ledger, demands.get(contract.name))
        except RefusedError as error:
            refunding.part.refused.append(results.Notice(contract.name, error.message))
    if not run.dry_run:
        refunding.part.writes = store.writes_of(contracts)
    return refunding.part


@frozen
class _Refunding:
    run: RefundRun
    ledgers: Ledgers
    ids: Iterator[str]
    part: RefundedPart = Factory(RefundedPart)

    def refund(self, contract: Contract, ledger: Ledger, coming_demand: Decimal | None) -> None:
        if ledger.awaits_bill or (ledger.used_credits and not ledger.free_credit):
            self._skip(contract, Message("refunds.awaits-bill", amount=ledger.listed_credit))
        if not ledger.free_credit:
            return
        if not self._credit(contract, ledger):
            self._skip(contract, Message("refunds.not-there-yet", amount=ledger.free_credit))
            return
        if coming_demand:
            reason = Message("refunds.correction-owed", amount=ledger.free_credit, demand=coming_demand)
            self.part.held.append(results.Notice(contract.name, reason))
            return
        ledger = self._set_off(contract, ledger)
        amount = self._credit(contract, ledger)
        if not amount:
            return
        customer = self.ledgers.customers[contract.name]
        account = customer.bank_account(max(self.run.stamp.on, customer.addressees.last_change))
        if account is None:
            self._skip(contract, Message("refunds.no-account", amount=amount, column=column("iban")))
            return
        _require_payable(amount, account)
        if not self.run.release and (hold := self._hold(contract, ledger, account, amount)):
            self.part.held.append(results.Notice(contract.name, hold))
            return
        self._pay(contract, ledger, account, amount)

    def expected(self, contract: Contract) -> Ledger:
        return self.ledgers.of(contract, on=latest_day(contract, self.run.stamp.on), expecting=True)

    def _credit(self, contract: Contract, expected: Ledger) -> Decimal:
        """A run that is dated back pays only what was there on its day and still is."""
        credit = refundable(self.ledgers.of(contract, on=expected.on), expected)
        if expected.on > self.run.stamp.on:
            return min(credit, self.ledgers.of(contract).free_credit)
        return credit

    def _set_off(self, contract: Contract, ledger: Ledger) -> Ledger:
        """Pay advances out of the credit, and return the ledger after that."""
        parts = offsets_for(self._credit(contract, ledger), ledger, self.run.stamp.on)
        if not parts:
            return ledger
        for advance, amount in parts:
            record_offset(contract, advance, amount, self.run.stamp)
        self.part.offsets.append(results.CreditOffset(contract=contract.name, amount=euros(part for _, part in parts)))
        return self.expected(contract)

    def _hold(self, contract: Contract, ledger: Ledger, account: BankAccount, amount: Decimal) -> Message | None:
        if last_day := recallable_until(ledger, self.run.stamp.on):
            return Message("refunds.recallable", amount=amount, day=last_day)
        if came_back_from(account, ledger, self.ledgers.customers[contract.name]):
            return Message("refunds.came-back", amount=amount)
        return None

    def _skip(self, contract: Contract, reason: Message) -> None:
        self.part.skipped.append(results.Notice(contract.name, reason))

    def _pay(self, contract: Contract, ledger: Ledger, account: BankAccount, amount: Decimal) -> None:
        run = self.run
        refund = Refund(
            known_on=run.stamp.on,
            source=Place(run.batch.file),
            amount=amount,
            end_to_end_id=next(self.ids),
            batch=run.batch.number,
            paid_on=first_bank_day(run.stamp.on),
            addressee=account.serials,
        )
        contract.note(refund, run.stamp)
        self.part.orders.append(
            RefundOrder(
                end_to_end_id=refund.end_to_end_id,
                name=str(account.holder),
                address=address_for_bank(account),
                amount=amount,
                day=refund.paid_on,
                remittance=" ".join(filter(None, ["Guthaben", ledger.credit_from, "Vertrag", contract.name])),
                iban=account.iban,
            )
        )
        end_to_end_id = None if run.dry_run else refund.end_to_end_id
        self.part.refunds.append(
            results.Refund(contract=contract.name, amount=amount, paid_on=refund.paid_on, end_to_end_id=end_to_end_id)
        )


def _require_payable(amount: Decimal, account: BankAccount) -> None:
    if fault := next(account.faults(), None):
        raise RefusedError(fault)
    if account.holder is None:
        raise RefusedError(Message("refunds.no-holder", amount=amount, column=column("account_holder")))
    if amount > LARGEST_AMOUNT:
        raise RefusedError(Message("debits.too-much", amount=amount, most=LARGEST_AMOUNT))
