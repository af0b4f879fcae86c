"""Deciding which payments, charges and conditions a contract takes."""

from collections.abc import Hashable, Iterable, Iterator, Sequence, Set

from attrs import evolve

from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.supply.payments import Payment
from waermekonto.domain.supply.terms import Charge, Condition


def record_payments(contract: Contract, rows: Sequence[Payment], recording: Recording) -> None:
    new = recording.new_facts(contract.payments, rows, describe_conflict=_payment_clash)
    if recording.replace:
        new = tuple(_in_place_of_namesakes(contract, new, {row.key for row in rows}, recording))
    deducted, bills, supply = contract.deducted, contract.bills, contract.supply_known_by()
    for payment in new:
        for number in {deducted[serial] for serial in payment.replaces if serial in deducted}:
            recording.refuse(
                payment.source,
                f"bill {number} has deducted the payment that this row would replace. "
                "Record the difference as a payment of its own.",
            )
        day = supply.nearest_day(payment.for_date)
        for billed in bills if payment.kind == "advance" else ():
            if day in billed.invoice.period:
                recording.warn(
                    payment.source,
                    f"{payment.for_date} is already billed, so this advance counts as a payment of {billed.number}.",
                )
    contract.receive(new, recording.stamp)


def _in_place_of_namesakes(
    contract: Contract, new: Iterable[Payment], offered: Set[Hashable], recording: Recording
) -> Iterator[Payment]:
    """Without an id, a row replaces the recorded payment of its day that the import no longer holds."""
    stale = [p for p in contract.payments.known_by() if p.id is None and p.key not in offered]
    for payment in new:
        rivals = [rival for rival in stale if payment.id is None and rival.day == payment.day]
        if len(rivals) > 1:
            recording.refuse(
                payment.source, f"{payment.day} has several payments. Record the difference as a payment of its own."
            )
        elif rivals:
            stale.remove(rivals[0])
        yield evolve(payment, replaces=(*payment.replaces, *(rival.serial for rival in rivals)))


def _payment_clash(row: Payment, rival: Payment) -> str:
    def words(payment: Payment) -> str:
        rate = "" if payment.vat_rate is None else f" at {payment.vat_rate} %"
        return f"{payment.amount} on {payment.day} ({payment.kind} for {payment.for_date}{rate})"

    return f"payment {row.id or 'without id'} is {words(row)} here, but {words(rival)} before"


def record_charges(contract: Contract, rows: Iterable[Charge], recording: Recording) -> None:
    def words(charge: Charge) -> str:
        rate = "" if charge.vat_rate is None else f" at {charge.vat_rate} %"
        return f"{charge.quantity} × {charge.price or charge.amount} on {charge.day}{rate}"

    def describe_conflict(row: Charge, rival: Charge) -> str:
        return f"the charge {row.id or row.text or row.price!r} is {words(row)} here, but {words(rival)} before"

    remedy = "Give a further charge its own id, or import with --replace if the recorded one is wrong."
    contract.charge(
        recording.new_facts(contract.charges, rows, describe_conflict=describe_conflict, remedy=remedy), recording.stamp
    )


def record_conditions(contract: Contract, rows: Iterable[Condition], recording: Recording) -> None:
    def describe_conflict(row: Condition, _: Condition) -> str:
        return f"contract {contract.name} has another condition for {row.price} from {row.valid_from or 'its start'}"

    remedy = "Give the change its own valid_from, or import with --replace if the recorded entry is wrong."
    for condition in recording.new_facts(contract.conditions, rows, describe_conflict=describe_conflict, remedy=remedy):
        contract.grant(condition, recording.stamp)
