"""A contract at a glance."""

from collections.abc import Sequence

from attrs import frozen
from pendulum import Date

from waermekonto.application import results
from waermekonto.application.desk.metering import Stand, stands
from waermekonto.application.desk.search import addressee_on
from waermekonto.application.lookups import By
from waermekonto.application.store import Store
from waermekonto.application.views import invoice_view
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Addressee, Customer
from waermekonto.domain.contracts.facts import Supply, Terms
from waermekonto.domain.contracts.meters import Meter
from waermekonto.domain.errors import NotFoundError


@frozen(kw_only=True)
class Glance:
    name: str
    addressee: Addressee | None
    supply: Supply
    terms: Terms
    successors: Sequence[str]
    meters: Sequence[Meter]
    stands: Sequence[Stand]
    invoices: Sequence[results.Invoice]

    @property
    def installed(self) -> list[Meter]:
        return [meter for meter in self.meters if meter.last_day is None]


def glance(store: Store, name: str, on: Date) -> Glance:
    contract, customer = store.load(Contract, name), store.load(Customer, name)
    if not contract.version:
        # `require` would read the names of all contracts to suggest one.
        raise NotFoundError(f"There is no contract {name!r}.")
    facts = contract.metering_known_by(on)
    return Glance(
        name=name,
        addressee=addressee_on(customer, on),
        supply=facts.supply,
        terms=facts.terms_on(facts.supply.nearest_day(on)),
        successors=store.find(By.FOLLOWS, [name])[name] if facts.supply.end else (),
        meters=sorted(facts.meters, key=lambda meter: meter.slot),
        stands=list(stands(facts)),
        invoices=[invoice_view(i, contract, customer, on) for i in contract.invoices.values() if i.issued_on <= on],
    )
