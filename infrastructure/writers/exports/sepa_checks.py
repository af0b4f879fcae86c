"""The last check of a SEPA file. A run has held back each contract with such a fault before it comes to this."""

from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal

from stdnum import bic, iban
from stdnum.eu import at_02 as creditor_id

from waermekonto.application.ports.bank_orders import DebitOrder, FileHeader, Order, RefundOrder
from waermekonto.application.ports.parties import Seller
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message, column
from waermekonto.domain.kernel.sepa import LARGEST_AMOUNT, is_identifier
from waermekonto.infrastructure.writers.exports.spelling import in_sepa

_CENT = Decimal("0.01")
_ID_RULE = Message("exports.id-rule")


def require_sound_debits(debits: Sequence[DebitOrder], header: FileHeader) -> None:
    """Refuse a file of debits with everything that a bank would reject."""
    faults = list(_file_faults(debits, header.message_id))
    if not creditor_id.is_valid(header.seller.creditor_id or ""):
        faults.append(Message("exports.invalid-creditor-id"))
    faults += _seller_faults(header.seller)
    for debit in debits:
        about = Message("exports.debit", id=debit.end_to_end_id)
        faults += [*_order_faults(debit, about), *_mandate_faults(debit, about)]
    _refuse_any(faults)


def require_sound_refunds(refunds: Sequence[RefundOrder], header: FileHeader) -> None:
    """Refuse a file of refunds with everything that a bank would reject."""
    faults = [*_file_faults(refunds, header.message_id), *_seller_faults(header.seller)]
    for refund in refunds:
        about = Message("refunds.refund", id=refund.end_to_end_id)
        faults += _order_faults(refund, about)
        if not iban.is_valid(refund.iban, check_country=False):
            faults.append(Message("refunds.invalid-iban", about=about))
    _refuse_any(faults)


def _refuse_any(faults: Sequence[Message]) -> None:
    if faults:
        raise RefusedError(Message("exports.debits-refused", faults=faults))


def _file_faults(orders: Sequence[Order], message_id: str) -> Iterator[Message]:
    if not orders:
        yield Message("exports.nothing-to-collect")
    if not is_identifier(message_id):
        yield Message("exports.invalid-message-id", id=message_id, rule=_ID_RULE)
    for end_to_end_id, uses in Counter(order.end_to_end_id for order in orders).items():
        if uses > 1:
            yield Message("exports.debit-repeated", id=end_to_end_id, times=uses)


def _seller_faults(seller: Seller) -> Iterator[Message]:
    if not iban.is_valid(seller.iban, check_country=False):
        yield Message("exports.invalid-supplier-iban", iban=seller.iban)
    if seller.bic and not bic.is_valid(seller.bic):
        yield Message("exports.invalid-supplier-bic", bic=seller.bic)
    if not in_sepa(seller.name, 70):
        yield Message("exports.no-supplier-name")


def _order_faults(order: Order, about: Message) -> Iterator[Message]:
    amount = order.amount
    if not is_identifier(order.end_to_end_id):
        yield Message("exports.invalid-end-to-end-id", about=about, rule=_ID_RULE)
    if not (amount.is_finite() and _CENT <= amount <= LARGEST_AMOUNT) or amount % _CENT:
        yield Message("exports.amount-not-collectable", about=about, amount=amount, least=_CENT, most=LARGEST_AMOUNT)
    if not in_sepa(order.name, 70):
        yield Message("exports.no-payer-name", about=about, column=column("name"))


def _mandate_faults(debit: DebitOrder, about: Message) -> Iterator[Message]:
    mandate = debit.mandate
    if not is_identifier(mandate.id):
        yield Message("exports.invalid-mandate-id", about=about, mandate=mandate.id, rule=_ID_RULE)
    if not iban.is_valid(mandate.iban, check_country=False):
        yield Message("exports.invalid-mandate-iban", about=about, mandate=mandate.id)
    if mandate.signed_on > debit.day:
        yield Message(
            "exports.mandate-signed-later",
            about=about,
            mandate=mandate.id,
            signed_on=mandate.signed_on,
            due_on=debit.day,
        )
