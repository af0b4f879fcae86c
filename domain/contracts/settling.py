"""The facts that `settle` is given from a contract: those known on a day, or those that a bill names."""

from attrs import evolve
from pendulum import Date

from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.settlement.bill import Bill
from waermekonto.domain.settlement.fixed_values import with_standing
from waermekonto.domain.settlement.settle import Settlement, settle
from waermekonto.domain.supply.facts import PAYMENTS_LOG, ContractFacts


def facts_known_by(contract: Contract, day: Date, *, rebilling: str | None = None) -> ContractFacts:
    """Return the facts of a day. The advances that the bill `rebilling` deducted count as free."""
    own = contract.invoices[rebilling].bill.inputs.get(PAYMENTS_LOG, ()) if rebilling else ()
    deducted = contract.deducted.keys() - own
    billed_periods = [billed.invoice.period for billed in contract.heat_bills if billed.standing_on(day)]
    facts = evolve(
        contract.metering_known_by(day),
        conditions=list(contract.conditions.current(day).values()),
        charges=list(contract.charges.current(day).values()),
        cuts=[end for period in billed_periods for end in (period.start, period.stop)],
        advances=[
            payment
            for payment in contract.payments.current(day).values()
            if payment.kind == "advance" and payment.day <= day and payment.serial not in deducted
        ],
    )
    in_order = sorted(contract.billed.values(), key=lambda billed: billed.invoice.period)
    standing = filter(None, (billed.standing_on(day) for billed in in_order))
    return with_standing(facts, (end for bill in standing for end in bill.ends))


def facts_named_by(contract: Contract, bill: Bill) -> ContractFacts:
    """Return the facts that a bill rests on."""
    return ContractFacts(
        supply=contract.supply.named_in(bill.inputs)[0],
        terms=contract.terms.named_in(bill.inputs),
        meters=contract.meters.named_in(bill.inputs),
        readings=contract.readings.named_in(bill.inputs),
        conditions=contract.conditions.named_in(bill.inputs),
        charges=contract.charges.named_in(bill.inputs),
        advances=contract.payments.named_in(bill.inputs),
        earlier_use=contract.earlier_use.named_in(bill.inputs),
        fixed=bill.fixed,
        one_off=bill.one_off,
        cuts=[bill.year_began] if bill.year_began else [],
        estimate=bill.closes_estimated,
    )


def recompute(contract: Contract, bill: Bill) -> Settlement:
    """Settle a bill again from the inputs it names, whatever has been recorded since."""
    return settle(facts_named_by(contract, bill), contract.applied.book_for(bill.inputs), bill.period, rules=bill.rules)
