"""Recording what is decided about a transaction in a loaded contract."""

from collections.abc import Iterable, Sequence
from functools import partial

from attrs import evolve
from pendulum import Date

from waermekonto.application.ledgers.loading import Ledgers
from waermekonto.application.storage.store import Store
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.receivables.batches import latest_day
from waermekonto.domain.receivables.booking import Booker
from waermekonto.domain.receivables.ledger import Ledger
from waermekonto.domain.supply.payments import Payment
from waermekonto.domain.vat import VatRates, VatSchedule


def bookers_for(store: Store, contracts: Iterable[Contract], on: Date) -> dict[str, Booker]:
    """Return a booker for each contract, by its name."""
    contracts = list(contracts)
    ledgers = Ledgers(store, contracts, on)
    rates = VatRates(store.load(VatSchedule, VatSchedule.NAME).changes.current().values())

    def ledger_on(contract: Contract, day: Date) -> Ledger:
        return ledgers.of(contract, on=day, known_by=latest_day(contract, max(day, on)))

    return {contract.name: Booker(contract, partial(ledger_on, contract), rates) for contract in contracts}


def record(contract: Contract, payments: Sequence[Payment], recording: Recording, *, after_part: int = 0) -> None:
    """Record the payments of one transaction as one row, numbered after the parts that it has had."""
    payment_id = payments[-1].id
    last = max([after_part, *(each.part for each in contract.payments if each.id == payment_id)])
    parts = [evolve(each, part=last + each.part) if each.id == payment_id else each for each in payments]
    own = Recording(recording.stamp)
    with own.one_row():
        contract.receive_payments(parts, own)
    recording.add(own)
