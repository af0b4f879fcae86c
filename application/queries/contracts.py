"""A contract at a glance."""

from collections.abc import Sequence

from attrs import frozen
from pendulum import Date

from waermekonto.application import results
from waermekonto.application.queries.metering import ReadingWithUse, stands
from waermekonto.application.queries.search import addressee_on
from waermekonto.application.results.views import invoice_view
from waermekonto.application.storage.lookups import By
from waermekonto.application.storage.store import Store
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Addressee, Customer
from waermekonto.domain.kernel.errors import NotFoundError
from waermekonto.domain.supply.meters import Meter
from waermekonto.domain.supply.terms import Supply, Terms


@frozen(kw_only=True)
class ContractOverview:
    name: str
    addressee: Addressee | None
    supply: Supply
    terms: Terms
    successors: Sequence[str]
    meters: Sequence[Meter]
    stands: Sequence[ReadingWithUse]
    invoices: Sequence[results.Invoice]

    @property
    def installed(self) -> list[Meter]:
        return [meter for meter in self.meters if meter.last_day is None]


def glance(store: Store, name: str, on: Date) -> ContractOverview:
    contract, customer = store.load(Contract, name), store.load(Customer, name)
    if not contract.version:
        # `require` would read the names of all contracts to suggest one.
        raise NotFoundError(f"There is no contract {name!r}.")
    facts = contract.metering_known_by(on)
    return ContractOverview(
        name=name,
        addressee=addressee_on(customer, on),
        supply=facts.supply,
        terms=facts.terms_on(facts.supply.nearest_day(on)),
        successors=store.find(By.FOLLOWS, [name])[name] if facts.supply.end else (),
        meters=sorted(facts.meters, key=lambda meter: meter.slot),
        stands=list(stands(facts)),
        invoices=[invoice_view(i, contract, customer, on) for i in contract.invoices.values() if i.issued_on <= on],
    )
