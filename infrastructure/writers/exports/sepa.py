"""SEPA files: core direct debits as pain.008.001.08, and transfers as pain.001.001.09."""

from collections.abc import Callable, Sequence
from datetime import date
from hashlib import sha256
from itertools import groupby
from typing import TypeVar
from xml.etree.ElementTree import Element

from stdnum import bic, iban
from stdnum.eu import at_02 as creditor_id

from waermekonto.application.ports.bank_orders import DebitOrder, FileHeader, Order, RefundOrder
from waermekonto.domain.contracts.bank_accounts import PostalAddress
from waermekonto.domain.kernel.amounts import euros
from waermekonto.domain.receivables.mandates import Amendment
from waermekonto.infrastructure.writers.exports.sepa_checks import require_sound_debits, require_sound_refunds
from waermekonto.infrastructure.writers.exports.spelling import in_sepa
from waermekonto.infrastructure.writers.xml_writing import Child, Many, document, leaf, node, optional

AnOrder = TypeVar("AnOrder", bound=Order)

_NAMESPACE = "urn:iso:std:iso:20022:tech:xsd:"


def debit_file(debits: Sequence[DebitOrder], header: FileHeader) -> bytes:
    """Return one file with a block for each day of collection, or refuse it with all that a bank would reject."""
    require_sound_debits(debits, header)
    root = node("Document/CstmrDrctDbtInitn", *_contents(debits, header, _debit_block))
    return document(root, {"": f"{_NAMESPACE}pain.008.001.08"})


def refund_file(refunds: Sequence[RefundOrder], header: FileHeader) -> bytes:
    """Return one file with a block for each day of payment, or refuse it with all that a bank would reject."""
    require_sound_refunds(refunds, header)
    root = node("Document/CstmrCdtTrfInitn", *_contents(refunds, header, _refund_block))
    return document(root, {"": f"{_NAMESPACE}pain.001.001.09"})


def _contents(
    orders: Sequence[AnOrder], header: FileHeader, block: Callable[[list[AnOrder], date, FileHeader], Element]
) -> list[Element]:
    group_header = node(
        "GrpHdr",
        leaf("MsgId", header.message_id),
        leaf("CreDtTm", header.created.isoformat(timespec="seconds")),
        *_totals(orders),
        leaf("InitgPty/Nm", in_sepa(header.seller.name, 70)),
    )
    by_day = groupby(sorted(orders, key=lambda order: order.day), key=lambda order: order.day)
    return [group_header, *(block(list(group), day, header) for day, group in by_day)]


def _block_start(orders: Sequence[Order], day: date, header: FileHeader, method: str) -> list[Child]:
    # The message id may fill all 35 characters by itself.
    block_id = f"{day.isoformat()}-{sha256(header.message_id.encode()).hexdigest()[:20]}"
    single = leaf("BtchBookg", "false") if header.single_bookings else None
    return [leaf("PmtInfId", block_id), leaf("PmtMtd", method), single, *_totals(orders)]


def _debit_block(debits: list[DebitOrder], day: date, header: FileHeader) -> Element:
    seller = header.seller
    return node(
        "PmtInf",
        *_block_start(debits, day, header, "DD"),
        # RCUR serves for a mandate's first debit too.
        node("PmtTpInf", leaf("SvcLvl/Cd", "SEPA"), leaf("LclInstrm/Cd", "CORE"), leaf("SeqTp", "RCUR")),
        leaf("ReqdColltnDt", day.isoformat()),
        _party("Cdtr", seller.name, None),
        leaf("CdtrAcct/Id/IBAN", iban.compact(seller.iban)),
        _bank("CdtrAgt", seller.bic),
        leaf("ChrgBr", "SLEV"),
        _creditor("CdtrSchmeId", str(seller.creditor_id)),
        Many(map(_debit, debits)),
    )


def _debit(debit: DebitOrder) -> Element:
    mandate = debit.mandate
    return node(
        "DrctDbtTxInf",
        leaf("PmtId/EndToEndId", debit.end_to_end_id),
        leaf("InstdAmt", f"{debit.amount:.2f}", Ccy="EUR"),
        node(
            "DrctDbtTx/MndtRltdInf",
            leaf("MndtId", mandate.id),
            leaf("DtOfSgntr", mandate.signed_on.isoformat()),
            *_amendment(debit.amendment),
        ),
        _bank("DbtrAgt", None),
        _party("Dbtr", debit.name, debit.address),
        leaf("DbtrAcct/Id/IBAN", iban.compact(mandate.iban)),
        optional("RmtInf/Ustrd", in_sepa(debit.remittance, 140)),
    )


def _amendment(amendment: Amendment | None) -> list[Element]:
    if amendment is None:
        return []
    former_id = amendment.former_creditor_id
    details = node(
        "AmdmntInfDtls",
        _creditor("OrgnlCdtrSchmeId", former_id) if former_id else None,
        # "Same mandate, new debtor account" serves for any new account, at the same bank or another.
        leaf("OrgnlDbtrAcct/Id/Othr/Id", "SMNDA") if amendment.new_account else None,
    )
    return [leaf("AmdmntInd", "true"), details]


def _refund_block(refunds: list[RefundOrder], day: date, header: FileHeader) -> Element:
    seller = header.seller
    # A transfer that leaves the EEA must say where its payer is.
    leaves_eea = any(refund.address for refund in refunds)
    address = PostalAddress(street=seller.street, postcode=seller.postcode, city=seller.city) if leaves_eea else None
    return node(
        "PmtInf",
        *_block_start(refunds, day, header, "TRF"),
        leaf("PmtTpInf/SvcLvl/Cd", "SEPA"),
        leaf("ReqdExctnDt/Dt", day.isoformat()),
        _party("Dbtr", seller.name, address),
        leaf("DbtrAcct/Id/IBAN", iban.compact(seller.iban)),
        _bank("DbtrAgt", seller.bic),
        leaf("ChrgBr", "SLEV"),
        Many(map(_refund, refunds)),
    )


def _refund(refund: RefundOrder) -> Element:
    return node(
        "CdtTrfTxInf",
        leaf("PmtId/EndToEndId", refund.end_to_end_id),
        leaf("Amt/InstdAmt", f"{refund.amount:.2f}", Ccy="EUR"),
        _party("Cdtr", refund.name, refund.address),
        leaf("CdtrAcct/Id/IBAN", iban.compact(refund.iban)),
        optional("RmtInf/Ustrd", in_sepa(refund.remittance, 140)),
    )


def _party(role: str, name: str, address: PostalAddress | None) -> Element:
    return node(role, leaf("Nm", in_sepa(name, 70)), _address(address) if address else None)


def _address(address: PostalAddress) -> Element:
    return node(
        "PstlAdr",
        optional("StrtNm", in_sepa(address.street, 70)),
        optional("PstCd", in_sepa(address.postcode, 16)),
        optional("TwnNm", in_sepa(address.city, 35)),
        leaf("Ctry", address.country),
    )


def _creditor(role: str, identifier: str) -> Element:
    return node(f"{role}/Id/PrvtId/Othr", leaf("Id", creditor_id.compact(identifier)), leaf("SchmeNm/Prtry", "SEPA"))


def _bank(role: str, code: str | None) -> Element:
    if code:
        return leaf(f"{role}/FinInstnId/BICFI", bic.compact(code))
    return leaf(f"{role}/FinInstnId/Othr/Id", "NOTPROVIDED")


def _totals(orders: Sequence[Order]) -> tuple[Element, Element]:
    return leaf("NbOfTxs", str(len(orders))), leaf("CtrlSum", f"{euros(order.amount for order in orders):.2f}")
