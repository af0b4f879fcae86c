"""The contracts whose term of retention is over."""

from collections.abc import Sequence
from functools import partial

from pendulum import Date

from waermekonto.application import results
from waermekonto.application.ledgers.loading import Ledgers
from waermekonto.application.storage.store import Executor, Store, batches
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.erasure.record import Erasure
from waermekonto.domain.erasure.retention import is_term_over, kept_until, open_matters


def past_their_term(store: Store, on: Date, executor: Executor) -> list[results.ErasableContract]:
    """Return the contracts that are not erased though their term is over, each with what is still open."""
    erased = set(store.names(Erasure))
    parts = list(batches([name for name in store.names(Contract) if name not in erased]))
    return [each for found in executor(store, partial(_of_part, on=on), parts) for each in found]


def _of_part(store: Store, names: Sequence[str], *, on: Date) -> list[results.ErasableContract]:
    contracts = [contract for contract in store.load_all(Contract, names).values() if is_term_over(contract, on)]
    ledgers = Ledgers(store, contracts, on)
    return [
        results.ErasableContract(
            contract=contract.name,
            kept_until=kept_until(contract),
            obstacles=list(open_matters(contract, ledgers.of(contract))),
        )
        for contract in contracts
    ]
