import io
import zipfile
from datetime import date
from decimal import Decimal

import pytest

from support.bank import status_report
from waermekonto.infrastructure.readers import files
from waermekonto.infrastructure.readers.camt import Return, elements, read_camt
from waermekonto.infrastructure.readers.files import File

OURS, THEIRS = "DE00100000000000000001", "DE00100000000000000002"
KINDS = {"052": "BkToCstmrAcctRpt Rpt", "053": "BkToCstmrStmt Stmt", "054": "BkToCstmrDbtCdtNtfctn Ntfctn"}


def tag(path, content):
    for name in reversed(path.split("/")):
        content = f"<{name}>{content}</{name}>"
    return content


def euros(amount):
    return f'<Amt Ccy="EUR">{amount}</Amt>'


def signed(amount):
    return euros(amount.lstrip("-")) + tag("CdtDbtInd", "DBIT" if amount.startswith("-") else "CRDT")


def party(role, name, iban, version=2):
    return tag(f"{role}/Nm" if version < 7 else f"{role}/Pty/Nm", name) + tag(f"{role}Acct/Id/IBAN", iban)


def details(*more, text="Vertrag 4711", end_to_end="NOTPROVIDED", version=2, roles=("Dbtr", "Cdtr")):
    references = tag("Refs", tag("EndToEndId", end_to_end) + tag("MndtId", "M-1"))
    parties = party(roles[0], "Musterkunde", THEIRS, version) + party(roles[1], "Musterwerk", OURS, version)
    return "\n" + tag("TxDtls", references + tag("RltdPties", parties) + tag("RmtInf/Ustrd", text) + "".join(more))


def entry(amount, *parts, reference="NONREF", status="BOOK", day="<Dt>2025-01-03</Dt>"):
    head = signed(amount) + tag("Sts", status) + tag("BookgDt", day) + tag("AcctSvcrRef", reference)
    return "\n" + tag("Ntry", head + tag("NtryDtls", "".join(parts)))


def document(*entries, kind="053", version=2, balances=()):
    message, part = KINDS[kind].split()
    codes = zip(("PRCD", "CLBD"), balances, strict=False)
    head = tag("Acct/Id/IBAN", OURS) + "".join(tag("Bal", tag("Tp/CdOrPrtry/Cd", c) + signed(a)) for c, a in codes)
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.{kind}.001.{version:02}">'
        f"{tag(f'{message}/{part}', head + ''.join(entries))}</Document>"
    )


def read(content):
    return read_camt(File("bank.xml", content.encode() if isinstance(content, str) else content))


def ids(*entries, **options):
    return [transaction.id for transaction in read(document(*entries, **options)).transactions]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("version", [2, 4, 8])
def test_a_payment_in_each_kind_and_version(kind, version):
    paid = entry(
        "85.5", details(end_to_end="E-1", version=version), status=tag("Cd", "BOOK") if version > 6 else "BOOK"
    )
    statement = read(document(paid, kind=kind, version=version, balances=("-10.00", "75.50")))
    (payment,) = statement.transactions
    assert (str(payment.place), payment.booked_on, str(payment.amount)) == (
        "bank.xml line 3",
        date(2025, 1, 3),
        "85.50",
    )
    assert (payment.counterparty, payment.counterparty_iban, payment.returned) == ("Musterkunde", THEIRS, None)
    assert (payment.remittance, payment.end_to_end_id, payment.mandate_id) == ("Vertrag 4711", "E-1", "M-1")
    assert statement.warnings == ()


def test_money_paid_out_is_negative_and_goes_to_the_creditor():
    (refund,) = read(document(entry("-20.00", details(roles=("Cdtr", "Dbtr"))))).transactions
    assert (refund.amount, refund.counterparty, refund.end_to_end_id) == (-20, "Musterkunde", None)


def test_a_booking_time_counts_in_german_time():
    (payment,) = read(document(entry("1.00", day=tag("DtTm", "2024-12-31T23:30:00Z")))).transactions
    assert payment.booked_on == date(2025, 1, 1)


def test_pending_entries_are_left_out():
    statement = read(document(entry("5.00", status="PDNG"), entry("7.00"), balances=("0", "7")))
    assert [transaction.amount for transaction in statement.transactions] == [7]
    assert ["not yet booked" in warning for warning in statement.warnings] == [True]


def test_balances_that_do_not_fit_give_a_warning():
    (warning,) = read(document(entry("7.00"), balances=("1.00", "9.00"))).warnings
    assert "make 8.00, but the closing balance is 9.00" in warning


@pytest.mark.parametrize("path", ["AmtDtls/TxAmt", "AmtDtls/InstdAmt", None])
def test_a_batch_is_split(path):
    parts = [details(tag(path, euros(amount)) if path else euros(amount)) for amount in ("3.50", "2.50")]
    transactions = read(document(entry("6.00", *parts))).transactions
    assert [(t.place.line, t.amount) for t in transactions] == [(4, Decimal("3.50")), (5, Decimal("2.50"))]


def test_a_batch_without_details_is_nobody_s_payment():
    statement = read(document(entry("600.00", tag("Btch/NbOfTxs", "12"), details()), balances=("0", "600")))
    assert [(t.amount, t.counterparty, t.remittance) for t in statement.transactions] == [(600, None, "")]
    assert statement.transactions[0].count == 12


def test_a_sum_keeps_the_block_that_only_its_details_name():
    named = tag("TxDtls/Refs/PmtInfId", "B-1")
    for batch, count in ((tag("Btch/NbOfTxs", "12"), 12), ("", 0)):
        (whole,) = read(document(entry("600.00", batch, named))).transactions
        assert (whole.batch_ids, whole.count) == (("B-1",), count)


def test_a_batch_may_state_its_fees_beside_its_amounts():
    parts = details(euros("1000.00"), tag("Chrgs/Rcrd", euros("26.00"))), details(euros("500.00"))
    statement = read(document(entry("-1526.00", *parts), balances=("1526", "0")))
    assert ([each.amount for each in statement.transactions], statement.warnings) == ([-1026, -500], ())


@pytest.mark.parametrize("second", [euros("2.00"), "", '<Amt Ccy="USD">2.50</Amt>'])
def test_a_batch_that_cannot_be_split_stays_one_sum(second):
    statement = read(document(entry("6.00", details(euros("3.50")), details(second)), entry("1.00"), kind="054"))
    assert [(each.amount, each.count, each.counterparty) for each in statement.transactions] == [
        (6, 2, None),
        (1, None, None),
    ]
    assert ["one sum" in warning for warning in statement.warnings] == [True]


def test_an_entry_in_another_currency_is_left_out():
    statement = read(document(entry("5.00").replace("EUR", "CHF"), entry("7.00"), kind="054"))
    assert [each.amount for each in statement.transactions] == [7]
    assert ["line 3: the amount is in CHF" in warning for warning in statement.warnings] == [True]


@pytest.mark.parametrize("original", [euros("60.00"), '<Amt Ccy="USD">50.00</Amt>'])
def test_a_return_whose_original_cannot_be_followed_keeps_its_booked_amount(original):
    returned = entry("-53.00", details(tag("AmtDtls/InstdAmt", original), tag("RtrInf/Rsn/Cd", "AM04")))
    (transaction,) = read(document(returned)).transactions
    assert transaction.returned == Return(original=Decimal(53), fee=Decimal(0), reason="AM04", fee_known=False)


def rejections(report):
    return [(each.batch_ids, each.end_to_end_id, each.reason) for each in read(report).rejections]


@pytest.mark.parametrize("version", [3, 10])
def test_a_status_report_rejects_a_file_a_block_or_single_orders(version):
    assert rejections(status_report("F", version=version)) == [(("F",), None, "AC01")]
    assert rejections(status_report("F", block="B", version=version)) == [(("B",), None, "AC01")]
    assert rejections(status_report("F", block="B", end_to_end_ids=["1", "2"], version=version)) == [
        (("B",), "1", "AC01"),
        (("B",), "2", "AC01"),
    ]
    assert rejections(status_report("F", end_to_end_ids=["1"], version=version)) == [(("F",), "1", "AC01")]


def test_a_rejected_block_is_rejected_whole_unless_one_of_its_orders_is_accepted():
    report = status_report("F", block="B", end_to_end_ids=["1", "2"])
    report = report.replace("</OrgnlPmtInfId>", "</OrgnlPmtInfId>" + tag("PmtInfSts", "RJCT"))
    assert rejections(report) == [(("B",), None, "AC01")]
    assert rejections(report.replace("<TxSts>RJCT", "<TxSts>ACCP", 1)) == [(("B",), "2", "AC01")]


@pytest.mark.parametrize(
    ("report", "warning"),
    [
        (status_report("F", status="ACCP"), "rejects nothing"),
        (status_report("F", status="PART"), "does not say which"),
        (status_report("F", block="B", end_to_end_ids=["NOTPROVIDED"]), "does not say which"),
    ],
    ids=["accepted", "partly", "no id"],
)
def test_a_status_report_that_names_no_rejected_order_says_so(report, warning):
    statement = read(report)
    assert statement.rejections == ()
    assert [warning in each for each in statement.warnings] == [True]


@pytest.mark.parametrize("roles", [("Dbtr", "Cdtr"), ("Cdtr", "Dbtr")])
@pytest.mark.parametrize(
    "amounts",
    [
        tag("AmtDtls/InstdAmt", euros("50.00")) + tag("Chrgs", euros("1.00")) + tag("Chrgs", euros("2.00")),
        tag("AmtDtls/InstdAmt", euros("50.00")),
        tag("Chrgs", '<TtlChrgsAndTaxAmt Ccy="EUR">3.00</TtlChrgsAndTaxAmt>' + tag("Rcrd", euros("3.00"))),
    ],
    ids=["both", "original", "fee"],
)
def test_a_returned_debit_has_its_original_amount_fee_and_reason(amounts, roles):
    returned = entry("-53.00", details(amounts, tag("RtrInf/Rsn/Cd", "AM04"), roles=roles))
    statement = read(document(returned, balances=("53", "0")))
    (transaction,) = statement.transactions
    assert (transaction.amount, transaction.counterparty) == (-53, "Musterkunde")
    assert transaction.returned == Return(original=Decimal(50), fee=Decimal(3), reason="AM04")
    assert statement.warnings == ()


def test_a_return_without_amounts_is_pointed_out():
    returned = entry("-53.00", details(tag("BkTxCd/Prtry/Cd", "NRTI+109")))
    statement = read(document(returned, balances=("53", "0")))
    assert statement.transactions[0].returned == Return(
        original=Decimal(53), fee=Decimal(0), reason=None, fee_known=False
    )
    assert "neither its original amount nor a fee" in statement.warnings[0]


@pytest.mark.parametrize(
    ("lines", "text"),
    [
        (("Abschlag Januar 2025 zum Vertrag 47", "11"), "Abschlag Januar 2025 zum Vertrag 4711"),
        (("Vertrag 47", "11 Raten"), "Vertrag 47 11 Raten"),
    ],
)
def test_only_lines_that_were_cut_are_joined_without_a_space(lines, text):
    (payment,) = read(document(entry("1.00", details(text="</Ustrd><Ustrd>".join(lines))))).transactions
    assert payment.remittance == text


def test_two_equal_payments_are_two_and_keep_their_ids_in_an_overlapping_statement():
    payment, earlier = entry("85.00", details()), entry("85.00", details(), day=tag("Dt", "2025-01-02"))
    first = ids(payment, payment, kind="052")
    assert len(set(first)) == 2
    assert ids(earlier, payment, entry("85.00", details(text="Vertrag 4712")), payment)[1::2] == first


def test_the_bank_s_reference_tells_equal_payments_in_different_files_apart():
    assert ids(entry("85.00", details(), reference="A")) != ids(entry("85.00", details(), reference="B"))
    assert ids(entry("85.00", details(), reference="A")) == ids(
        entry("85", details(version=8), reference="A"), version=8
    )


def test_overlapping_statements_in_a_zip_double_nothing():
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("1.xml", document(entry("1.00")))
        archive.writestr("2.xml", document(entry("1.00"), entry("2.00")))
    assert [transaction.amount for transaction in read(buffer.getvalue()).transactions] == [1, 2]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_the_bytes_decide_the_encoding(encoding):
    (payment,) = read(document(entry("1.00", details(text="Wärme &amp; Wasser"))).encode(encoding)).transactions
    assert payment.remittance == "Wärme & Wasser"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (document(entry("1.00")).replace("EUR", "CHF"), "line 3: the amount is in CHF"),
        (document(entry("1,00")), "line 3: '1,00' is not an amount"),
        (document(entry("1.005")), "line 3: '1.005' is not an amount"),
        (document(entry("1.00", day="")), "line 3: the entry has no valid booking day"),
        (document(entry("1.00", status="")), "line 3: the entry's status '' is unknown"),
        (document(entry("1.00")).replace("CRDT", ""), "line 3: Ntry is marked neither as credit nor as debit"),
        (document(entry("1.00"))[:-30], "line 3: the XML is damaged"),
        (document("<a>" * 60 + "</a>" * 60), "nested more than 50"),
        (document(tag("AddtlStmtInf", "x" * 100_001)), "text has more than"),
        (document(f"<a b='{'x' * 3_000_000}'/>"), "text has more than"),
        (document(version=1), "version 01 is not read"),
        (document().replace("\n", '\n<!DOCTYPE Document [<!ENTITY a "b">]>'), "line 2: the file declares a DTD"),
    ],
    ids=lambda text: text[-30:],
)
def test_what_cannot_be_read_for_sure_is_refused(text, message):
    statement = read(text)
    assert statement.transactions == ()
    assert message in str(statement.faults[0])


@pytest.mark.parametrize("content", ["contract,date,amount\nA,2025-01-03,85\n", "<Document><Other/></Document>", b""])
def test_other_files_are_left_to_other_readers(content):
    assert read(content) is None


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_a_big_file_is_read_in_pieces_and_through_the_spool_like_a_small_one(monkeypatch, encoding):
    text = "Wärme" if encoding == "cp1252" else "Wa\u0308rme"
    batch = entry("60.00", *(details(euros(amount), text=text) for amount in ("10.00", "20.00", "30.00")))
    uneven = entry("5.00", details(euros("1.00")), details(euros("2.00")))
    file = File("a.xml", (document(entry("7.00", details(text=text)), batch, uneven) + "\x1a").encode(encoding))
    small = read_camt(file)
    monkeypatch.setattr(elements, "MOST_IN_MEMORY", 0)
    monkeypatch.setattr(elements, "_PIECE", 200)
    monkeypatch.setattr(files, "_BLOCK_BYTES", 1)
    assert read_camt(file) == small
    assert [(each.amount, each.remittance) for each in small.transactions] == [
        *((amount, "Wärme") for amount in (7, 10, 20, 30)),
        (5, ""),
    ]
