"""The entries by which a stream is found without reading all events.

They are written in the transaction of their event, so they never lag, and can be rebuilt from the log.
"""

from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

from waermekonto.domain.contracts import events
from waermekonto.domain.contracts.meters import meter_key
from waermekonto.domain.streams import Event


class By(StrEnum):
    KIND = "kind"
    ISSUED = "issued"
    """Leads from a day to invoice numbers, not to streams."""
    FOLLOWS = "follows"
    INVOICE = "invoice"
    METER = "meter"
    PAYMENT = "payment"
    TARIFF = "tariff"


class Lookup(NamedTuple):
    by: str
    key: str
    name: str


def lookups_of(event: Event) -> Iterator[Lookup]:
    kind, _, name = event.originator_id.partition(":")
    if event.originator_version == 1:
        yield Lookup(By.KIND, kind, name)
    match event:
        case events.SupplyAgreed() if event.supply.follows:
            yield Lookup(By.FOLLOWS, event.supply.follows, name)
        case events.MeterRecorded():
            yield Lookup(By.METER, meter_key(event.meter.number), name)
        case events.TermsAgreed() if event.terms.tariff:
            yield Lookup(By.TARIFF, event.terms.tariff, name)
        case events.PaymentsReceived():
            yield from (Lookup(By.PAYMENT, payment.id, name) for payment in event.payments if payment.id)
        case events.InvoiceIssued():
            yield Lookup(By.INVOICE, str(event.invoice.number), name)
            yield Lookup(By.ISSUED, str(event.invoice.issued_on), str(event.invoice.number))
