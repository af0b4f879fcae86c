import re
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from attrs import evolve
from lxml import etree

from support.addressed import AWKWARD, MANDATE, SELLER
from support.einvoice_rules import schema_findings
from waermekonto import RefusedError
from waermekonto.application.ports.bank_orders import DebitOrder, FileHeader, RefundOrder
from waermekonto.domain.contracts.bank_accounts import PostalAddress
from waermekonto.domain.receivables.mandates import Amendment
from waermekonto.infrastructure.writers.exports.sepa import debit_file, refund_file

DEBIT = DebitOrder(
    end_to_end_id="WK-000001",
    name="Musterkunde",
    mandate=MANDATE,
    amount=Decimal("69.00"),
    day=date(2026, 2, 2),
    remittance="Rechnung WK-000001",
)
REFUND = RefundOrder(
    end_to_end_id="R-1",
    name="Müller & Söhne",
    iban=MANDATE.iban,
    amount=Decimal("106.76"),
    day=date(2026, 1, 22),
    remittance="Guthaben",
)
HEADER = FileHeader(seller=SELLER, message_id="WK-2026-01", created=datetime(2026, 1, 20, 9, 30, 0, 5, UTC))
ZURICH = PostalAddress(street="Musterweg 2", postcode="8001", city="Zürich", country="CH")


def transferred(refunds, **header):
    xml = refund_file(refunds, evolve(HEADER, **header))
    assert schema_findings(xml, "sepaxml", "sepaxml/schemas/pain.001.001.09.xsd") == []
    return xml


def written(debits, seller=SELLER, **header):
    xml = debit_file(debits, evolve(HEADER, seller=seller, **header))
    assert schema_findings(xml, "sepaxml", "sepaxml/schemas/pain.008.001.08.xsd") == []
    return xml


def texts(xml, tag):
    return [element.text for element in etree.fromstring(xml).iter(f"{{*}}{tag}")]


def test_debits_are_batched_by_day_and_add_up():
    debits = [
        evolve(DEBIT, end_to_end_id="A", amount=Decimal("0.1"), day=date(2026, 3, 2)),
        DEBIT,
        evolve(DEBIT, end_to_end_id="B", amount=Decimal("1200.20"), remittance=""),
    ]
    xml = written(debits, message_id="M" * 35)
    assert texts(xml, "ReqdColltnDt") == ["2026-02-02", "2026-03-02"]
    assert texts(xml, "EndToEndId") == ["WK-000001", "B", "A"]
    assert texts(xml, "InstdAmt") == ["69.00", "1200.20", "0.10"]
    assert (texts(xml, "NbOfTxs"), texts(xml, "CtrlSum")) == (["3", "2", "1"], ["1269.30", "1269.20", "0.10"])
    assert len(set(texts(xml, "PmtInfId"))) == 2
    assert xml == written(debits, message_id="M" * 35)


def test_a_debit_names_its_parties_and_its_mandate():
    xml = written([DEBIT], evolve(SELLER, bic=None))
    assert texts(xml, "IBAN") == ["DE89370400440532013000", "DE02120300000000202051"]
    assert texts(xml, "Nm") == ["Musterwaerme GmbH", "Musterwaerme GmbH", "Musterkunde"]
    assert texts(xml, "Cd") + texts(xml, "MndtId") + texts(xml, "DtOfSgntr") == ["SEPA", "CORE", "M-1", "2023-01-02"]
    assert "DE98ZZZ09999999999" in texts(xml, "Id")


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Muster & So\u0308hne, Größe", "Muster + Soehne, Groesse"),
        ("Łódź Żółć", "Lodz Zolc"),
        ("İğdır Şişli", "Igdir Sisli"),
        ("Đà Nẵng Huế", "Da Nang Hue"),
        ("Muster" * 90, "Muster" * 11 + "Must"),
    ],
)
def test_a_name_is_transliterated(name, expected):
    assert texts(written([evolve(DEBIT, name=name)]), "Nm")[-1] == expected


def test_any_text_ends_in_the_sepa_character_set():
    xml = written([evolve(DEBIT, end_to_end_id=str(n), name=text, remittance=text) for n, text in enumerate(AWKWARD)])
    for text in texts(xml, "Nm") + texts(xml, "Ustrd"):
        assert re.fullmatch(r"[a-zA-Z0-9/\-?:().,'+ ]{1,140}", text)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        *(({"amount": Decimal(amount)}, "whole cents") for amount in ("0", "-5", "1.005", "1E+9", "NaN")),
        *(({"end_to_end_id": name}, "end-to-end id") for name in ("", "Süd", "x" * 36, "/a", "a//b")),
        ({"mandate": evolve(MANDATE, id="M_1")}, "mandate id"),
        ({"mandate": evolve(MANDATE, iban="DE03120300000000202051")}, "IBAN"),
        ({"day": date(2023, 1, 1)}, "signed on 2023-01-02"),
        ({"name": "<=>"}, "no name"),
    ],
)
def test_a_debit_that_the_bank_would_reject_is_refused(changes, words):
    with pytest.raises(RefusedError, match=words):
        written([evolve(DEBIT, **changes)])


def test_every_fault_of_a_file_is_named():
    with pytest.raises(RefusedError, match=r"(?s)message id.*collected 2 times.*creditor_id.*`iban`.*`bic`"):
        written([DEBIT, DEBIT], evolve(SELLER, creditor_id=None, iban="DE", bic="X"), message_id="ä")
    with pytest.raises(RefusedError, match="nothing to collect"):
        written([])


def test_an_amendment_names_what_has_changed():
    assert texts(written([DEBIT]), "AmdmntInd") == []
    xml = written([evolve(DEBIT, amendment=Amendment(new_account=True, former_creditor_id="DE79ZZZ01234567890"))])
    assert texts(xml, "AmdmntInd") == ["true"]
    assert re.search(rb"<OrgnlDbtrAcct>\s*<Id>\s*<Othr>\s*<Id>SMNDA<", xml)
    assert re.search(rb"<OrgnlCdtrSchmeId>\s*<Id>\s*<PrvtId>\s*<Othr>\s*<Id>DE79ZZZ01234567890<", xml)


def test_an_address_is_structured_and_a_transfer_abroad_has_the_suppliers_too():
    xml = written([evolve(DEBIT, address=ZURICH)])
    assert texts(xml, "PstCd") + texts(xml, "TwnNm") + texts(xml, "Ctry") == ["8001", "Zuerich", "CH"]
    assert texts(transferred([evolve(REFUND, address=ZURICH)]), "Ctry") == ["DE", "CH"]
    assert texts(transferred([REFUND]), "Ctry") == []


def test_single_bookings_are_asked_for_only_on_request():
    assert texts(written([DEBIT]), "BtchBookg") == []
    assert texts(written([DEBIT], single_bookings=True), "BtchBookg") == ["false"]
    assert texts(transferred([REFUND], single_bookings=True), "BtchBookg") == ["false"]


def test_refunds_go_from_the_supplier_to_their_accounts_and_add_up():
    xml = transferred([REFUND, evolve(REFUND, end_to_end_id="R-2", amount=Decimal("0.3"))])
    assert texts(xml, "IBAN") == ["DE89370400440532013000", *["DE02120300000000202051"] * 2]
    assert texts(xml, "InstdAmt") + texts(xml, "CtrlSum") == ["106.76", "0.30", "107.06", "107.06"]
    assert (texts(xml, "Nm")[-1], texts(xml, "Dt")) == ("Mueller + Soehne", ["2026-01-22"])
    with pytest.raises(RefusedError, match=r"(?s)whole cents.*IBAN"):
        transferred([evolve(REFUND, amount=Decimal(-1), iban="DE00")])
