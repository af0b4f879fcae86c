"""A later day of limitation for the bill of the contract H1."""

from pendulum import Date

from support.office import NOW
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.supply.collection import Limitation


def live(office):
    store = office._context.store
    contract = store.load(Contract, "H1")
    day, number = Date(2025, 3, 3), contract.bills[0].number
    fact = Limitation(known_on=day, source=Place("story"), claim=number, day=day, barred_after=Date(2040, 12, 31))
    contract.note(fact, CommandStamp(day, "tester", NOW))
    store.commit([contract])
