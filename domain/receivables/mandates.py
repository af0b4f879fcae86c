"""Direct debit mandates."""

from pendulum import Date

from waermekonto.domain.contracts.customer import Addressee, Customer
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.facts import ALWAYS, EVER


def has_mandate(addressee: Addressee | None) -> bool:
    """Return whether an addressee has given a mandate and not revoked it."""
    if addressee is None or addressee.direct_debit is False:
        return False
    return bool(addressee.iban and addressee.mandate and addressee.mandate_date)


def mandate_days(customer: Customer, known_by: Date) -> list[Period]:
    """Return the days on which the supplier knew of a mandate that it could have used."""
    changes = (day for entry in customer.addressees for day in (entry.known_on, entry.valid_from) if day)
    pieces = Period(ALWAYS, EVER).split(day for day in changes if day <= known_by)
    return [piece for piece in pieces if has_mandate(customer.addressee(customer.serials_on(piece.start)))]
