"""Reminding a batch of contracts. The task is given a store, so it can run in a worker process."""

from collections.abc import Sequence
from decimal import Decimal

from attrs import Factory, define
from pendulum import Date

from waermekonto.application import results
from waermekonto.application.arrears.named_claims import claim_amounts, last_day_on_record
from waermekonto.application.documents.archive import archived
from waermekonto.application.documents.document_context import DocumentContext
from waermekonto.application.documents.missing_facts import MissingFacts
from waermekonto.application.documents.reminder_letter import reminder_file_name, reminder_letter
from waermekonto.application.ledgers.loading import Ledgers
from waermekonto.application.ports.writers import Writers
from waermekonto.application.shortcuts.accounts import load_accounts
from waermekonto.application.storage.store import Store, until_saved
from waermekonto.domain.archive import ArchivedFile
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.errors import Place, RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.streams import CommandStamp, Stream
from waermekonto.domain.receivables.deferral import Deferral
from waermekonto.domain.receivables.mandates import Mandates
from waermekonto.domain.receivables.reminders import Demand, Dunning
from waermekonto.domain.supply.collection import Reminder


@define
class Reminded:
    """What a batch has come to."""

    reminders: list[results.Reminder] = Factory(list)
    written_again: list[str] = Factory(list)
    skipped: list[results.Notice] = Factory(list)
    refused: list[results.Notice] = Factory(list)
    warnings: list[Message] = Factory(list)
    rates_missing_from: set[Date] = Factory(set)
    barred_this_year: int = 0
    payment_days: set[Date] = Factory(set)
    """The day of each contract's last payment."""


def remind_batch(
    store: Store, names: Sequence[str], *, writers: Writers, folder: str | None, stamp: CommandStamp, today: Date
) -> Reminded:
    """Save some contracts' reminders with their letters, and then write the day's letters. A dry run has no folder."""

    def attempt() -> _Batch:
        batch = _Batch(store, names, writers, stamp, today, dry_run=folder is None)
        for contract in batch.contracts:
            batch.remind(contract)
        if batch.changed:
            store.commit(batch.changed, files=batch.letters)
        return batch

    saved = until_saved(attempt)
    if folder is not None:
        for name, content in (saved.letters | archived(store, saved.outcome.written_again)).items():
            writers.write_file(folder, name, content)
    return saved.outcome


class _Batch:
    def __init__(
        self, store: Store, names: Sequence[str], writers: Writers, stamp: CommandStamp, today: Date, *, dry_run: bool
    ) -> None:
        self.contracts = [each for each in load_accounts(store, names, stamp.on).values() if each.is_known_by(stamp.on)]
        self.ledgers = Ledgers(store, self.contracts, stamp.on)
        self.document_context = DocumentContext(store, stamp.on)
        self.writers = writers
        self.stamp = stamp
        self.today = today
        self.dry_run = dry_run
        self.outcome = Reminded()
        self.changed: list[Stream] = []
        self.letters: dict[str, bytes] = {}

    def remind(self, contract: Contract) -> None:
        """Decide on a contract's reminder. A letter that cannot be made holds back only its own contract."""
        dunning = self._dunning(contract)
        self._take_notes(contract, dunning)
        demand = dunning.demand(Decimal(self.ledgers.settings.reminder_fee_cents).scaleb(-2))
        if demand is None:
            return
        try:
            file = self._record(contract, demand)
        except RefusedError as error:
            self.outcome.refused.append(results.Notice(contract=contract.name, reason=error.message))
            return
        self.outcome.rates_missing_from.update(filter(None, (item.claim.rate_missing_from for item in demand.items)))
        self.outcome.reminders.append(
            results.Reminder(
                contract=contract.name,
                level=demand.level,
                claims=tuple(claim_amounts(contract.name, item.claim, item.asked) for item in demand.items),
                fee=demand.fee,
                total=demand.total,
                pay_by=demand.pay_by,
                file=file,
            )
        )

    def _dunning(self, contract: Contract) -> Dunning:
        on = self.stamp.on
        last_day = last_day_on_record(contract, max(on, self.today))
        ledger = self.ledgers.of(contract, known_by=last_day, expecting=True)
        is_behind = last_day > on and ledger.open_claims
        mandate = Mandates(self.ledgers.customers[contract.name], contract).usable_for(on, on)
        return Dunning(
            ledger=ledger,
            latest=self.ledgers.of(contract, on=last_day, expecting=True) if is_behind else ledger,
            reminders=contract.reminders.known_by(),
            is_debited=mandate is not None and "creditor_id" in self.document_context.supplier.details,
        )

    def _take_notes(self, contract: Contract, dunning: Dunning) -> None:
        """Note what a clerk should hear of, whether or not a letter is due."""
        on = self.stamp.on
        outcome = self.outcome
        ledger = dunning.ledger
        if not self.dry_run:
            outcome.written_again += [reminder.file for reminder in dunning.reminders if reminder.day == on]
        outcome.skipped += [results.Notice(contract=contract.name, reason=reason) for reason in dunning.left_out()]
        agreements = contract.agreements.known_by(on)
        outcome.warnings += filter(None, (Deferral(each, ledger).proposal(contract.name) for each in agreements))
        outcome.barred_this_year += sum(claim.barred_after.year == on.year for claim in ledger.open_claims)
        days = [each.day for each in contract.payments.known_by() if each.day <= on and each.origin != "offset"]
        outcome.payment_days.update(sorted(days)[-1:])

    def _record(self, contract: Contract, demand: Demand) -> str | None:
        """Record a reminder and archive its letter, and return the file. A dry run only checks the letter's facts."""
        missing = MissingFacts()
        letter = reminder_letter(self.ledgers.customers[contract.name], demand, self.document_context, missing)
        missing.require_none()
        if self.dry_run:
            return None
        content = self.writers.pdf(letter)
        file = ArchivedFile.replayed(reminder_file_name(contract.name, demand.day, len(contract.reminders) + 1))
        file.keep(content, self.stamp)
        reminder = Reminder(
            known_on=demand.day,
            source=Place(file.name),
            day=demand.day,
            levels={item.claim.key: item.level for item in demand.items},
            total=demand.total,
            file=file.name,
            fee=demand.fee,
            fee_claim=demand.fee_claim,
        )
        contract.note(reminder, self.stamp)
        self.changed += [contract, file]
        self.letters[file.name] = content
        return file.name
