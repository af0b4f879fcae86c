"""Each fact of collecting a claim, on the contract H1 and its bill."""

from decimal import Decimal

from pendulum import Date

from support.office import NOW
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.supply import collection
from waermekonto.domain.supply.payments import Refund


def live(office):
    store = office._context.store
    contract = store.load(Contract, "H1")
    number = contract.bills[0].number
    day, one = Date(2025, 3, 3), Decimal("1.00")
    origin = {"known_on": day, "source": Place("story")}
    claim = {"claim": number, "day": day, **origin}
    for fact in (
        Refund(amount=one, end_to_end_id="R-1", batch=99, paid_on=day, **origin),
        collection.Dispatch(subject=number, day=day, **origin),
        collection.PrintedTerms(number=number, due_on=day, asked=one, **origin),
        collection.Reminder(day=day, levels={number: 1}, total=one, file="mahnung.pdf", **origin),
        collection.Cost(amount=one, text="Rücklastschrift", **claim),
        collection.Objection(reason="Probe", **claim),
        collection.InstalmentAgreement(day=day, claims=(number,), total=one, first_due=day, months=2, **origin),
        collection.Waiver(**claim),
        collection.WriteOff(principal=one, **claim),
    ):
        contract.note(fact, CommandStamp(day, "tester", NOW))
    store.commit([contract])
