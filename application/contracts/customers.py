"""Changing the address or the account of a customer in all of their contracts at once, and taking that back."""

from collections.abc import Mapping, Sequence

from attrs import field, frozen

from waermekonto.application import arguments
from waermekonto.application.arguments import Day
from waermekonto.application.context import Context
from waermekonto.application.imports.contracts import import_contracts
from waermekonto.application.imports.importing import at_once, run_import
from waermekonto.application.imports.offered import Offer
from waermekonto.application.ports.readers import Options
from waermekonto.application.results import CustomerChange
from waermekonto.application.storage.lookups import By
from waermekonto.application.storage.store import Store, until_saved
from waermekonto.application.use_case import use_case
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.contracts.particulars import PERSONAL
from waermekonto.domain.kernel.errors import NotFoundError, UsageError
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.kernel.messages import Message, column
from waermekonto.domain.kernel.recording import Recording

_SOURCE = "change-customer"


@frozen
class ChangeCustomer:
    """The request to change what all contracts of a customer have in common."""

    customer: str
    valid_from: Day
    details: Mapping[str, str]
    replace: bool = field(default=False, kw_only=True)
    reason: str | None = field(default=None, kw_only=True)
    on: Day | None = field(default=None, kw_only=True)


@frozen
class WithdrawCustomerChange:
    """The request to take back what was changed for all contracts of a customer from one day on."""

    customer: str
    valid_from: Day
    reason: str = field(kw_only=True)
    on: Day | None = field(default=None, kw_only=True)


@use_case(ChangeCustomer)
def change_customer(context: Context, request: ChangeCustomer) -> CustomerChange:
    """Change the name, address or bank details in every contract with a customer's number, or in none.

    The keys of `details` are columns of the contracts table. Contracts that have ended change too.
    """
    stamp = context.stamp(request.on, arguments.optional_name(request.reason, "reason"))
    since = arguments.day(request.valid_from, Message("arguments.first-day"))
    if not request.details:
        raise UsageError(Message("cli.name-a-change"))
    for key in request.details:
        arguments.one_of(key, PERSONAL, "details")
    names = list(contracts_of(context.store, request.customer))
    rows = [{"contract": name, "valid_from": since, **request.details} for name in names]
    parsed = context.readers.rows("contracts", _SOURCE, rows, Options(stamp.on, context.today()))
    offer = Offer.of(context.store, parsed)
    result = run_import(context.store, offer, at_once(import_contracts), stamp, replace=request.replace)
    return CustomerChange(contracts=tuple(names), warnings=result.warnings)


@use_case(WithdrawCustomerChange)
def withdraw_customer_change(context: Context, request: WithdrawCustomerChange) -> CustomerChange:
    """Take back what `change_customer` recorded for a day. What a single contract had for that day holds again."""
    stamp = context.stamp(request.on, arguments.name(request.reason, "reason"))
    since = arguments.day(request.valid_from, Message("arguments.first-day"))

    def attempt() -> Sequence[str]:
        recording = Recording(stamp, replace=True)
        customers = contracts_of(context.store, request.customer)
        changed = [name for name, each in customers.items() if each.take_back(since, _SOURCE, recording)]
        if not changed:
            raise NotFoundError(Message("customers.no-change", customer=request.customer, day=since))
        context.store.commit(list(customers.values()))
        return changed

    return CustomerChange(contracts=tuple(until_saved(attempt)), warnings=())


def contracts_of(store: Store, number: str) -> dict[str, Customer]:
    """Return the addressees of the contracts that have a customer's number."""
    number = arguments.name(number, "customer")
    found = {}
    for name, customer in store.load_all(Customer, store.find(By.CUSTOMER, [number])[number]).items():
        # The look-ups also hold the numbers that a contract once had.
        addressee = customer.addressee(customer.serials_on(EVER))
        if addressee and addressee.customer == number:
            found[name] = customer
    for name, contract in store.load_all(Contract, list(found)).items():
        if contract.is_withdrawn:
            del found[name]
    if not found:
        raise NotFoundError(Message("customers.unknown", customer=number, column=column("customer")))
    return found
