"""The way and the format in which a letter reaches its customer."""

from attrs import frozen
from pendulum import Date

from waermekonto.application.documents.formats import Format
from waermekonto.domain.contracts.bank_accounts import HOME_COUNTRY
from waermekonto.domain.contracts.customer import Addressee
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.mail_addresses import mail_address
from waermekonto.domain.kernel.messages import Message, column
from waermekonto.domain.receivables.due_days import Way

EINVOICES_FROM = Date(2027, 1, 1)
"""From this day of sending on, a business in Germany gets e-invoices (§§ 14 Abs. 2, 27 Abs. 38 UStG)."""


@frozen
class Route:
    """A format, and the e-mail address that it goes to. Without one it goes by post."""

    format: Format = "pdf"
    email: str | None = None

    @property
    def way(self) -> Way:
        return "email" if self.email else "post"


def route_for(contract: str, addressee: Addressee | None, day: Date, *, is_invoice: bool) -> Route:
    """Return how a letter is sent on a day. Raises RefusedError if it needs an e-mail address that is not known."""
    if addressee is None:
        return Route()
    is_business_invoice = is_invoice and bool(addressee.business)
    must_be_electronic = is_business_invoice and day >= EINVOICES_FROM and addressee.country in (None, HOME_COUNTRY)
    if not must_be_electronic and addressee.delivery != "email":
        return Route()
    if not addressee.email and must_be_electronic:
        raise RefusedError(Message("delivery.business-without-email", contract=contract, column=column("email")))
    if not addressee.email:
        raise RefusedError(Message("delivery.no-email", contract=contract, column=column("email")))
    email = mail_address(addressee.email)
    if is_business_invoice and addressee.buyer_reference:
        return Route("xrechnung", email)
    return Route("zugferd" if must_be_electronic else "pdf", email)
