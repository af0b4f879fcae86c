"""Small files as a bank writes them: camt statements and pain.002 status reports.

An entry is a pair of its signed amount and its XML. Amounts are signed: money that comes in is positive.
"""

from decimal import Decimal
from xml.sax.saxutils import escape

from attrs import frozen

ACCOUNT = "DE00000000000000000000"
_KINDS = {
    "052": ("BkToCstmrAcctRpt", "Rpt"),
    "053": ("BkToCstmrStmt", "Stmt"),
    "054": ("BkToCstmrDbtCdtNtfctn", "Ntfctn"),
}
_OPENING_BALANCE = Decimal(100000)


@frozen
class Detail:
    """One payment in an entry. `amount` is what was booked, so for a returned debit it contains the fee."""

    amount: Decimal
    xml: str


def tag(path, content):
    """Wrap XML in the elements of a path such as `Refs/MndtId`. Without content there are no elements."""
    if content in (None, ""):
        return ""
    for name in reversed(path.split("/")):
        content = f"<{name}>{content}</{name}>"
    return content


def _euros(amount):
    return f'<Amt Ccy="EUR">{abs(Decimal(amount))}</Amt>'


def _signed(amount):
    return _euros(amount) + tag("CdtDbtInd", "DBIT" if amount < 0 else "CRDT")


def _detail(booked, more, role, *, text="", end_to_end_id=None, mandate=None, name=None, iban=None, block=None):
    references = tag("PmtInfId", block) + tag("EndToEndId", end_to_end_id) + tag("MndtId", mandate)
    party = tag(f"{role}/Nm", escape(name or "")) + tag(f"{role}Acct/Id/IBAN", iban)
    parts = [tag("Refs", references), _signed(booked), more, tag("RltdPties", party), tag("RmtInf/Ustrd", escape(text))]
    return Detail(booked, tag("TxDtls", "".join(parts)))


def payment(amount, text="", **particulars):
    """A transfer, a collected debit or a refund. It may name `end_to_end_id`, `mandate`, `name`, `iban` and `block`."""
    booked = Decimal(amount)
    return _detail(booked, "", "Cdtr" if booked < 0 else "Dbtr", text=text, **particulars)


def returned(amount, text="", *, fee="0.00", reason="MS03", states_amounts=True, **particulars):
    """The return of the `payment` of that amount: of a debit if it is positive, and else of a refund."""
    original = Decimal(amount)
    stated = tag("AmtDtls/InstdAmt", _euros(original)) if states_amounts else ""
    more = stated + tag("RtrInf/Rsn/Cd", reason)
    return _detail(-original - Decimal(fee), more, "Cdtr" if original < 0 else "Dbtr", text=text, **particulars)


def _entry(day, amount, content, *, reference=None, reversal=False, status="BOOK"):
    head = _signed(amount) + tag("RvslInd", "true" if reversal else None) + tag("Sts", status)
    xml = tag("Ntry", head + tag("BookgDt/Dt", str(day)) + tag("AcctSvcrRef", reference) + tag("NtryDtls", content))
    return (amount if status == "BOOK" else Decimal(0)), xml + "\n"


def entry(day, *details, block=None, message=None, **marks):
    """An entry with one payment, or a batch with all of its payments.

    `block` and `message` are the batch's PmtInfId and MsgId. The marks are `reference`, `reversal` and `status`.
    """
    batch = _batch(message, block, len(details)) if block or message or len(details) > 1 else ""
    return _entry(day, sum(each.amount for each in details), batch + "".join(each.xml for each in details), **marks)


def batch_sum(day, amount, *, count=None, block=None, message=None, **marks):
    """A batch that is booked as one sum, without its payments."""
    return _entry(day, Decimal(amount), _batch(message, block, count), **marks)


def _batch(message, block, count):
    return f"<Btch>{tag('MsgId', message)}{tag('PmtInfId', block)}{tag('NbOfTxs', count)}</Btch>"


def reversal(day, amount, text="", *, reference=None, **particulars):
    """The entry by which the bank takes back the `payment` of that amount."""
    original = Decimal(amount)
    detail = _detail(-original, "", "Cdtr" if original < 0 else "Dbtr", text=text, **particulars)
    return entry(day, detail, reference=reference, reversal=True)


def transfer(day, amount, text, *, returned_with_fee=None):
    """One booked entry; `amount` is what was paid or, for a returned debit, what had been collected."""
    if returned_with_fee is None:
        return entry(day, payment(amount, text))
    return entry(day, returned(amount, text, fee=returned_with_fee))


def statement(entries, *, kind="053", account=ACCOUNT):
    """A camt file of kind 052, 053 or 054, whose balances fit its entries."""
    message, part = _KINDS[kind]
    closing = _OPENING_BALANCE + sum(amount for amount, _ in entries)
    balances = "" if kind == "054" else _balance("OPBD", _OPENING_BALANCE) + _balance("CLBD", closing)
    content = f"\n{tag('Acct/Id/IBAN', account)}\n{balances}{''.join(xml for _, xml in entries)}"
    return _document(f"camt.{kind}.001.02", tag(f"{message}/{part}", content))


def _balance(code, amount):
    return tag("Bal", tag("Tp/CdOrPrtry/Cd", code) + _signed(amount)) + "\n"


def status_report(message, *, block=None, end_to_end_ids=(), status="RJCT", reason="AC01", version=10):
    """A pain.002 about some orders of a payment block, else about that block, else about the whole file."""
    why = tag("StsRsnInf/Rsn/Cd", reason if status == "RJCT" else None)
    group = tag("OrgnlMsgId", message) + tag("OrgnlMsgNmId", "pain.008")
    orders = "".join(
        "\n" + tag("TxInfAndSts", tag("OrgnlEndToEndId", each) + tag("TxSts", status) + why) for each in end_to_end_ids
    )
    if orders:
        blocks = tag("OrgnlPmtInfId", block or "NOTPROVIDED") + orders
    elif block:
        blocks = tag("OrgnlPmtInfId", block) + tag("PmtInfSts", status) + why
    else:
        blocks = ""
        group += tag("GrpSts", status) + why
    content = f"\n{tag('OrgnlGrpInfAndSts', group)}\n{tag('OrgnlPmtInfAndSts', blocks)}"
    return _document(f"pain.002.001.{version:02}", tag("CstmrPmtStsRpt", content))


def _document(schema, content):
    return f'<Document xmlns="urn:iso:std:iso:20022:tech:xsd:{schema}">{content}</Document>'
