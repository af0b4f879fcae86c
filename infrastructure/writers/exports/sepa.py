"""SEPA core direct debits as a pain.008.001.08 file."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from hashlib import sha256
from itertools import groupby
from xml.etree.ElementTree import Element

from attrs import frozen
from stdnum import bic, iban
from stdnum.eu import at_02 as creditor_id

from waermekonto.application.ports.parties import Mandate, Seller
from waermekonto.domain.kernel.amounts import euros
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message, column
from waermekonto.infrastructure.writers.exports.spelling import SEPA_CHARACTERS, in_sepa
from waermekonto.infrastructure.writers.xml_writing import document, leaf, node, optional

_NAMESPACE = "urn:iso:std:iso:20022:tech:xsd:pain.008.001.08"
_CENT = Decimal("0.01")
_MOST = Decimal("999999999.99")
_ID_RULE = Message("exports.id-rule")


@frozen
class Debit:
    """One transaction of the file. `due_on` is the day on which the bank collects it."""

    end_to_end_id: str
    """The bank reports it back with the payment or its return."""
    name: str
    mandate: Mandate
    amount: Decimal
    due_on: date
    remittance: str


def debit_file(debits: Sequence[Debit], seller: Seller, *, message_id: str, created: datetime) -> bytes:
    """Return one file with a batch for each due day, or refuse it with everything that a bank would reject."""
    faults = [*_file_faults(debits, message_id), *_seller_faults(seller)]
    faults += [fault for debit in debits for fault in _debit_faults(debit)]
    if faults:
        raise RefusedError(Message("exports.debits-refused", faults=faults))
    by_day = groupby(sorted(debits, key=lambda debit: debit.due_on), key=lambda debit: debit.due_on)
    header = node(
        "GrpHdr",
        leaf("MsgId", message_id),
        leaf("CreDtTm", created.isoformat(timespec="seconds")),
        *_totals(debits),
        leaf("InitgPty/Nm", in_sepa(seller.name, 70)),
    )
    batches = (_batch(list(batch), day, seller, message_id) for day, batch in by_day)
    return document(node("Document/CstmrDrctDbtInitn", header, *batches), {"": _NAMESPACE})


def _batch(debits: list[Debit], day: date, seller: Seller, message_id: str) -> Element:
    # The message id may fill all 35 characters by itself.
    batch_id = f"{day.isoformat()}-{sha256(message_id.encode()).hexdigest()[:20]}"
    return node(
        "PmtInf",
        leaf("PmtInfId", batch_id),
        leaf("PmtMtd", "DD"),
        *_totals(debits),
        # RCUR serves for a mandate's first debit too.
        node("PmtTpInf", leaf("SvcLvl/Cd", "SEPA"), leaf("LclInstrm/Cd", "CORE"), leaf("SeqTp", "RCUR")),
        leaf("ReqdColltnDt", day.isoformat()),
        leaf("Cdtr/Nm", in_sepa(seller.name, 70)),
        leaf("CdtrAcct/Id/IBAN", iban.compact(seller.iban)),
        _bank("CdtrAgt", seller.bic),
        leaf("ChrgBr", "SLEV"),
        node(
            "CdtrSchmeId/Id/PrvtId/Othr",
            leaf("Id", creditor_id.compact(str(seller.creditor_id))),
            leaf("SchmeNm/Prtry", "SEPA"),
        ),
        *map(_transaction, debits),
    )


def _transaction(debit: Debit) -> Element:
    mandate = debit.mandate
    return node(
        "DrctDbtTxInf",
        leaf("PmtId/EndToEndId", debit.end_to_end_id),
        leaf("InstdAmt", f"{debit.amount:.2f}", Ccy="EUR"),
        node("DrctDbtTx/MndtRltdInf", leaf("MndtId", mandate.id), leaf("DtOfSgntr", mandate.signed_on.isoformat())),
        _bank("DbtrAgt", None),
        leaf("Dbtr/Nm", in_sepa(debit.name, 70)),
        leaf("DbtrAcct/Id/IBAN", iban.compact(mandate.iban)),
        optional("RmtInf/Ustrd", in_sepa(debit.remittance, 140)),
    )


def _bank(role: str, code: str | None) -> Element:
    if code:
        return leaf(f"{role}/FinInstnId/BICFI", bic.compact(code))
    return leaf(f"{role}/FinInstnId/Othr/Id", "NOTPROVIDED")


def _totals(debits: Sequence[Debit]) -> tuple[Element, Element]:
    return leaf("NbOfTxs", str(len(debits))), leaf("CtrlSum", f"{euros(debit.amount for debit in debits):.2f}")


def _file_faults(debits: Sequence[Debit], message_id: str) -> Iterator[Message]:
    if not debits:
        yield Message("exports.nothing-to-collect")
    if not _is_identifier(message_id):
        yield Message("exports.invalid-message-id", id=message_id, rule=_ID_RULE)
    for end_to_end_id, uses in Counter(debit.end_to_end_id for debit in debits).items():
        if uses > 1:
            yield Message("exports.debit-repeated", id=end_to_end_id, times=uses)


def _seller_faults(seller: Seller) -> Iterator[Message]:
    if not creditor_id.is_valid(seller.creditor_id or ""):
        yield Message("exports.invalid-creditor-id")
    if not iban.is_valid(seller.iban, check_country=False):
        yield Message("exports.invalid-supplier-iban", iban=seller.iban)
    if seller.bic and not bic.is_valid(seller.bic):
        yield Message("exports.invalid-supplier-bic", bic=seller.bic)
    if not in_sepa(seller.name, 70):
        yield Message("exports.no-supplier-name")


def _debit_faults(debit: Debit) -> Iterator[Message]:
    mandate = debit.mandate
    about = Message("exports.debit", id=debit.end_to_end_id)
    if not _is_identifier(debit.end_to_end_id):
        yield Message("exports.invalid-end-to-end-id", about=about, rule=_ID_RULE)
    if not _is_identifier(mandate.id):
        yield Message("exports.invalid-mandate-id", about=about, mandate=mandate.id, rule=_ID_RULE)
    if not (debit.amount.is_finite() and _CENT <= debit.amount <= _MOST) or debit.amount % _CENT:
        yield Message("exports.amount-not-collectable", about=about, amount=debit.amount, least=_CENT, most=_MOST)
    if not iban.is_valid(mandate.iban, check_country=False):
        yield Message("exports.invalid-mandate-iban", about=about, mandate=mandate.id)
    if mandate.signed_on > debit.due_on:
        yield Message(
            "exports.mandate-signed-later",
            about=about,
            mandate=mandate.id,
            signed_on=mandate.signed_on,
            due_on=debit.due_on,
        )
    if not in_sepa(debit.name, 70):
        yield Message("exports.no-payer-name", about=about, column=column("name"))


def _is_identifier(text: str) -> bool:
    """Return whether SEPA allows an id as it is.

    An id is never transliterated, since it would no longer match the mandate or the bank's answer.
    """
    well_formed = re.fullmatch(f"[{SEPA_CHARACTERS}]{{1,35}}", text)
    return bool(well_formed) and text == text.strip("/ ") and "//" not in text
