"""Importing contracts."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from waermekonto.application.imports.importing import Decided, billed_and_changed, grouped
from waermekonto.application.lookups import By
from waermekonto.application.store import Store
from waermekonto.domain.billing.lines import charged_tiers
from waermekonto.domain.contracts.agreements import ContractRow, record_agreements
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.contracts.facts import Terms
from waermekonto.domain.errors import RefusedError
from waermekonto.domain.intake import Intake
from waermekonto.domain.tariffs.tariff import Tariff


def import_contracts(store: Store, rows: Sequence[ContractRow], intake: Intake) -> Decided:
    tariffs = store.load_all(Tariff, {row.cells["tariff"] for row in rows if row.cells.get("tariff")})
    unknown = {name: store.unknown(Tariff, name) for name, tariff in tariffs.items() if not tariff.version}
    for row in rows:
        if row.cells.get("tariff") in unknown:
            intake.refuse(row.place, unknown[row.cells["tariff"]])
    by_contract = grouped((row.contract, row) for row in rows)
    contracts, customers = store.load_all(Contract, by_contract), store.load_all(Customer, by_contract)
    for name, own_rows in by_contract.items():
        record_agreements(contracts[name], customers[name], own_rows, intake)
    for terms in intake.recorded:
        if isinstance(terms, Terms) and terms.tariff in tariffs:
            _warn_if_unpriced(terms, tariffs[terms.tariff], intake)
    _warn_of_shared_meters(store, {name: c for name, c in contracts.items() if c.pending_events}, intake)
    return Decided([*contracts.values(), *customers.values()], billed_and_changed(contracts))


def _warn_if_unpriced(terms: Terms, tariff: Tariff, intake: Intake) -> None:
    latest = max(tariff.clauses.known_by(), key=lambda clause: clause.valid_from, default=None)
    try:
        for rule in latest.prices.values() if latest else ():
            charged_tiers(rule, terms)
    except RefusedError as error:
        intake.warn(terms.source, f"this contract cannot be billed yet. {error}")


def _warn_of_shared_meters(store: Store, changed: Mapping[str, Contract], intake: Intake) -> None:
    supplies = {name: contract.supply_known_by() for name, contract in changed.items()}
    holders = store.find(By.METER, (supply.meter for supply in supplies.values()))
    others = store.load_all(Contract, {name for names in holders.values() for name in names} - changed.keys())
    supplies |= {name: contract.supply_known_by() for name, contract in others.items()}
    for meter, names in grouped((supply.meter, name) for name, supply in supplies.items()).items():
        names.sort(key=lambda name: supplies[name].start)
        for earlier, later in pairwise(names):
            if supplies[earlier].period.overlap(supplies[later].period):
                intake.warn(
                    supplies[later if later in changed else earlier].source,
                    f"meter {meter} belongs to both {earlier} and {later} on {supplies[later].start}. "
                    f"If the customer changed, give {earlier} its end.",
                )
