"""Deciding which readings and payments a contract takes."""

from collections.abc import Iterable

from waermekonto.domain.billing.metering import falls, ordered_readings
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.facts import Payment, Reading
from waermekonto.domain.intake import Intake


def record_readings(contract: Contract, rows: Iterable[Reading], intake: Intake) -> None:
    supply = contract.supply_known_by()
    first, unit = supply.first_reading, supply.meter_unit
    readings = []
    for row in rows:
        if row.day > first.day:
            readings.append(row)
        elif row.day < first.day:
            intake.refuse(
                row.source,
                f"contract {contract.name} starts on {supply.start}, after this reading of {row.day}. "
                "Correct the date or remove the row.",
            )
        elif row.kwh(unit) != first.kwh(unit):
            intake.refuse(
                row.source,
                f"contract {contract.name} starts at {first.value} {unit}, but this reading for the same moment "
                f"is {row.value}. Correct the row, or the contract's start_reading with --replace.",
            )
        else:
            intake.unchanged += 1
    new = intake.sift(
        contract.readings,
        readings,
        same=lambda one, other: one.kwh(unit) == other.kwh(unit),
        clash=lambda row, rival: (
            f"meter {supply.meter} reads {row.kwh(unit):,f} kWh on {row.day} here, but {rival.kwh(unit):,f} before"
        ),
    )
    if not new:
        return
    fell_before = {words for _, words in falls(supply, ordered_readings(supply, contract.readings.known_by()))}
    contract.record_readings(new, intake.act)
    # A falling meter holds up its own bill only, not the other contracts' readings in the same file.
    for reading, words in falls(supply, ordered_readings(supply, contract.readings.known_by())):
        if words not in fell_before:
            intake.warn(reading.source, f"{words} Until then, these days of {contract.name} are not billed.")


def record_payments(contract: Contract, rows: Iterable[Payment], intake: Intake) -> None:
    new = intake.sift(contract.payments, rows, clash=_payment_clash)
    deducted = contract.deducted
    for payment in new:
        for number in {deducted[serial] for serial in payment.replaces if serial in deducted}:
            intake.refuse(
                payment.source,
                f"bill {number} has deducted the payment that this row would replace. "
                "Record the difference as a payment of its own.",
            )
        for billed in contract.bills:
            if payment.kind == "advance" and payment.for_date in billed.invoice.period:
                intake.warn(
                    payment.source,
                    f"{payment.for_date} is already billed, so this advance counts as a payment of {billed.number}.",
                )
    contract.receive(new, intake.act)


def _payment_clash(row: Payment, rival: Payment) -> str:
    def words(payment: Payment) -> str:
        rate = "" if payment.vat_rate is None else f" at {payment.vat_rate} %"
        return f"{payment.amount} on {payment.day} ({payment.kind} for {payment.for_date}{rate})"

    return f"payment {row.id or 'without id'} is {words(row)} here, but {words(rival)} before"
