"""A contract's overview: its terms, meters, readings and invoices."""

from collections.abc import Sequence

from attrs import frozen

from waermekonto.application import arguments, results
from waermekonto.application.context import Context
from waermekonto.application.contracts.customers import contracts_of
from waermekonto.application.queries.metering import ReadingWithUse, readings_with_use
from waermekonto.application.queries.search import addressee_on
from waermekonto.application.results.views import invoice_view
from waermekonto.application.storage.lookups import By
from waermekonto.application.use_case import use_case
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Addressee, Customer
from waermekonto.domain.kernel.errors import NotFoundError
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.supply.meters import Meter
from waermekonto.domain.supply.terms import Charge, Supply, Terms


@frozen(kw_only=True)
class ContractOverview:
    """What a clerk sees of a contract on one page."""

    name: str
    addressee: Addressee | None
    supply: Supply
    terms: Terms
    successors: Sequence[str]
    meters: Sequence[Meter]
    readings: Sequence[ReadingWithUse]
    invoices: Sequence[results.Invoice]
    charges: Sequence[Charge]
    changes: Sequence[Terms | Addressee]
    """What was agreed from a later day than the first, the earliest first."""
    is_withdrawn: bool

    @property
    def installed(self) -> list[Meter]:
        """The meters that have not been removed."""
        return [meter for meter in self.meters if meter.last_day is None]

    @property
    def removed_alone(self) -> list[Meter]:
        """The meters that have been removed, with none in their place."""
        followed = {meter.follows for meter in self.meters}
        return [meter for meter in self.meters if meter.last_day and meter.slot not in followed]


@frozen
class AboutContract:
    """A request that names a contract."""

    contract: str


@use_case(AboutContract)
def contract_exists(context: Context, request: AboutContract) -> bool:
    """Return whether a contract's name is taken."""
    return bool(context.store.load(Contract, arguments.name(request.contract, "contract")).version)


@use_case(AboutContract)
def contract_overview(context: Context, request: AboutContract) -> ContractOverview:
    """Return a contract as it is known today."""
    store = context.store
    name = arguments.name(request.contract, "contract")
    on = context.today()
    contract = store.load(Contract, name)
    if not contract.version:
        # `require` would read the names of all contracts to suggest one.
        raise NotFoundError(Message("queries.no-contract", name=name))
    customer = store.load(Customer, name)
    facts = contract.metering_known_by(on)
    dated: list[Terms | Addressee] = [*facts.terms, *customer.addressees.current(on).values()]
    return ContractOverview(
        name=name,
        addressee=addressee_on(customer, on),
        supply=facts.supply,
        terms=facts.terms_on(facts.supply.nearest_day(on)),
        successors=store.find(By.FOLLOWS, [name])[name] if facts.supply.end else (),
        meters=sorted(facts.meters, key=lambda meter: meter.slot),
        readings=list(readings_with_use(facts)),
        invoices=[invoice_view(i, contract, customer, on) for i in contract.invoices.values() if i.issued_on <= on],
        charges=sorted(contract.charges.known_by(on), key=lambda charge: charge.day),
        changes=sorted((each for each in dated if each.valid_from and each.said), key=lambda each: str(each.key)),
        is_withdrawn=contract.is_withdrawn,
    )


@use_case(AboutContract)
def customers_contracts(context: Context, request: AboutContract) -> dict[str, Supply]:
    """Return the contracts that share a contract's customer number, or nothing if it has none."""
    store = context.store
    name = arguments.name(request.contract, "contract")
    addressee = addressee_on(store.load(Customer, name), EVER)
    contract = store.load(Contract, name)
    if addressee is None or addressee.customer is None or contract.is_withdrawn or contract.erased_on:
        return {}
    contracts = store.load_all(Contract, sorted(contracts_of(store, addressee.customer)))
    return {each.name: each.supply_known_by() for each in contracts.values()}
