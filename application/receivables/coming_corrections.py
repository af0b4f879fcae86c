"""What the corrections that are owed or held would add to some contracts' bills."""

from collections.abc import Sequence
from decimal import Decimal

from pendulum import Date

from waermekonto.application.shortcuts.reference_data import ReferenceData
from waermekonto.application.shortcuts.reviewed_marks import owed_nothing
from waermekonto.application.storage.store import Store
from waermekonto.domain.billing.corrections import review_bills
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.amounts import euros
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.receivables.batches import latest_day


def coming_demands(store: Store, accounts: Sequence[Contract], on: Date) -> dict[str, Decimal]:
    """Return the gross that corrections would add, for those of a batch's contracts where they add something.

    Only a contract without a reviewed mark is loaded whole and settled again.
    """
    if not accounts:
        return {}
    reference_data = ReferenceData.for_contracts(store, accounts)
    reviewed = owed_nothing(store, accounts, reference_data, on)
    contracts = store.load_all(Contract, [each.name for each in accounts if each.name not in reviewed]).values()
    demands = {}
    for contract in contracts:
        day = max(latest_day(contract, on), contract.last_change)
        try:
            reviews = list(review_bills(contract, reference_data.on(day), day, requested=False))
        except RefusedError:
            # Nothing is known of a bill that cannot be settled again. `correct` and the tasks name it.
            continue
        gross = euros(total.net + total.vat for review in reviews for total in review.difference.vat)
        if gross > 0:
            demands[contract.name] = gross
    return demands
