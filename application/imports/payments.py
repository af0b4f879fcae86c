"""Importing payments."""

from collections.abc import Sequence

from attrs import frozen

from waermekonto.application.imports.importing import Decided, grouped
from waermekonto.application.lookups import By
from waermekonto.application.store import Store
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.entries import record_payments
from waermekonto.domain.contracts.facts import Payment
from waermekonto.domain.intake import Intake


@frozen
class PaymentRow:
    contract: str
    payment: Payment


def import_payments(store: Store, rows: Sequence[PaymentRow], intake: Intake) -> Decided:
    holders = store.find(By.PAYMENT, (row.payment.id for row in rows if row.payment.id))
    contracts = store.load_all(Contract, sorted({row.contract for row in rows}.union(*holders.values())))
    owners = {
        key: name for key, names in holders.items() for name in names if key in contracts[name].payments.current()
    }
    accepted = []
    for row in rows:
        place, key = row.payment.source, row.payment.id
        if not contracts[row.contract].version:
            intake.refuse(place, f"there is no contract {row.contract!r}. Check the number, or import it first.")
        elif key and owners.setdefault(key, row.contract) != row.contract:
            intake.refuse(place, f"payment {key} belongs to contract {owners[key]}. Give each payment its own id.")
        else:
            accepted.append((row.contract, row.payment))
    for name, payments in grouped(accepted).items():
        record_payments(contracts[name], payments, intake)
    return Decided(list(contracts.values()))
