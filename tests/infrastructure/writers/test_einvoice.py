from base64 import b64decode
from decimal import ROUND_HALF_UP, Decimal

import pytest
from attrs import evolve
from lxml import etree

from support.addressed import AWKWARD, BUYER, MANDATE, SELLER, SHAPES, issued, named
from support.einvoice_rules import RULES, checked_file, findings
from support.office import amounts
from waermekonto import RefusedError, UsageError
from waermekonto.domain.kernel.units import UNITS
from waermekonto.infrastructure.writers.einvoice import invoice_xml, missing_for

PROFILES = ["zugferd", "xrechnung"]
LINE = "IncludedSupplyChainTradeLineItem"
TAX = "ApplicableHeaderTradeSettlement/ApplicableTradeTax"


def every(tree, path):
    return tree.findall(".//" + "/".join(f"{{*}}{tag}" for tag in path.split("/")))


def texts(tree, path):
    return [element.text for element in every(tree, path)]


def numbers(tree, *paths):
    return [Decimal(text) for path in paths for text in texts(tree, path)]


def valid(data, profile="xrechnung", **options):
    xml = invoice_xml(data, profile, **options)
    assert findings(xml, profile) == []
    return etree.fromstring(xml)


def totals(tree):
    (sums,) = every(tree, "SpecifiedTradeSettlementHeaderMonetarySummation")
    names = ("LineTotal", "TaxBasisTotal", "TaxTotal", "GrandTotal", "TotalPrepaid", "DuePayable")
    return numbers(sums, *(f"{name}Amount" for name in names))


def priced(tree):
    return [
        (
            *numbers(line, "BilledQuantity", "ChargeAmount", "BasisQuantity"),
            every(line, "BilledQuantity")[0].get("unitCode"),
        )
        for line in every(tree, LINE)
    ]


@pytest.mark.parametrize("profile", PROFILES)
@pytest.mark.parametrize("shape", SHAPES)
def test_every_invoice_passes_the_rules_and_states_its_own_amounts(shape, profile):
    for data in issued(shape):
        tree, invoice = valid(data, profile), data.invoice
        code, sign = {"bill": ("380", 1), "correction": ("384", 1), "cancellation": ("381", -1)}[invoice.kind]
        assert texts(tree, "ExchangedDocument/TypeCode") == [code]
        assert texts(tree, "InvoiceReferencedDocument/IssuerAssignedID") == [invoice.corrects] * (code != "380")
        vat = sum(total.vat for total in invoice.vat)
        expected = (invoice.net, invoice.net, vat, invoice.gross, invoice.paid, invoice.due)
        assert totals(tree) == [sign * amount for amount in expected]

        stated = [numbers(tax, "RateApplicablePercent", "BasisAmount", "CalculatedAmount") for tax in every(tree, TAX)]
        assert [row for row in stated if any(row[1:])] == [
            [total.rate, sign * total.net, sign * total.vat] for total in invoice.vat if total.net or total.vat
        ]
        nets = [sign * line.net for line in invoice.lines] or [0]
        assert numbers(tree, "SpecifiedTradeSettlementLineMonetarySummation/LineTotalAmount") == nets
        # The rules tolerate two cents here.
        worked = [(quantity * price / base) for quantity, price, base, _ in priced(tree)]
        assert [amount.quantize(Decimal("0.01"), ROUND_HALF_UP) for amount in worked] == nets


def test_the_shapes_hold_what_is_rare():
    invoices = [data.invoice for shape in SHAPES for data in issued(shape)]
    assert {line.unit for invoice in invoices for line in invoice.lines} == set(UNITS)
    assert [(t.net, t.vat) for data in issued("cent_off")[1:3] for t in data.invoice.vat] == [
        tuple(amounts("0.01", "0.01")),
        tuple(amounts("-0.01", "-0.01")),
    ]
    assert any(not invoice.lines for invoice in invoices)
    assert any(invoice.provisional for invoice in invoices)
    assert any(invoice.kind == "bill" and invoice.gross < 0 for invoice in invoices)


def test_a_cancellation_is_a_credit_note_over_the_bills_own_amounts():
    bill, cancellation = map(valid, issued("plain"))
    assert totals(bill) == totals(cancellation) == [100, 100, 19, 119, 50, 69]
    assert priced(cancellation) == [(1000, Decimal("0.10"), 1, "KWH")]
    assert texts(cancellation, "FormattedIssueDateTime/DateTimeString") == ["20260110"]
    assert "Grund der Stornierung: Falscher Empfänger" in texts(cancellation, "Content")


@pytest.mark.parametrize(
    ("count", "expected", "calculation"),
    [
        ("actual", (45, Decimal("15468.685"), 365, "DAY"), "45/365"),
        ("months", (Decimal("1.4666666667"), Decimal("15468.685"), 12, "MON"), "(1 + 14/30)/12"),
    ],
)
def test_a_price_per_kw_and_year_is_billed_by_time(count, expected, calculation):
    """1,250.5 kW at 12.37 are 15,468.685 a year, here from 17 November to 31 December."""
    data = issued(f"every-unit-{count}")[0]
    index = [line.unit for line in data.invoice.lines].index("EUR/kW/a")
    tree = valid(data)
    assert priced(tree)[index] == expected
    assert texts(tree, "SpecifiedTradeProduct/Description")[index] == (
        f"17.11.2023 – 31.12.2023: 1.250,5 kW × 12,37 €/kW/Jahr × {calculation}"
    )


def test_relief_is_a_negative_quantity_in_category_e():
    bill, kulanz, *_ = map(valid, issued("charges"))
    assert priced(bill)[texts(bill, "SpecifiedTradeProduct/Name").index("Soforthilfe")] == (-1, 500, 1, "C62")
    assert texts(bill, f"{TAX}/CategoryCode") == ["E", "S"]
    assert texts(kulanz, f"{TAX}/CategoryCode") == ["S"]


def test_advances_are_listed_with_their_vat():
    """100.10 hold 6.55 at 7 %, paid three times, and 15.98 at 19 %, paid nine times."""
    tree = valid(issued("two_rates")[0], "zugferd")
    assert texts(tree, "Content")[-2:] == [
        "Angerechnete Abschläge zu 7 %: netto 280,65 €, Umsatzsteuer 19,65 €, brutto 300,30 €",
        "Angerechnete Abschläge zu 19 %: netto 757,08 €, Umsatzsteuer 143,82 €, brutto 900,90 €",
    ]
    rows = b64decode(texts(tree, "AttachmentBinaryObject")[0]).decode().splitlines()
    assert (len(rows), rows[1]) == (13, "05.01.2024;93,55;7;6,55;100,10")


@pytest.mark.parametrize("profile", PROFILES)
def test_only_what_is_owed_is_collected(profile):
    owed, cancelled, credit = (*issued("plain"), issued("charges")[0])
    paths = ("SpecifiedTradeSettlementPaymentMeans/TypeCode", "IBANID", "DirectDebitMandateID", "CreditorReferenceID")

    def means(data, mandate):
        tree = valid(evolve(data, buyer=evolve(BUYER, mandate=mandate)), profile)
        return [text for path in paths for text in texts(tree, path)]

    assert means(owed, None) == ["58", "DE89370400440532013000"]
    assert means(owed, MANDATE) == ["59", "DE02120300000000202051", "M-1", "DE98ZZZ09999999999"]
    assert means(cancelled, MANDATE) == means(credit, MANDATE) == ["1"]


def test_an_xrechnung_carries_its_pdf_and_is_reproducible():
    data, pdf = issued("plain")[0], b"%PDF-1.7 \x00\xff"
    (attached,) = every(valid(data, attachment=pdf), "AttachmentBinaryObject")
    assert (b64decode(attached.text), attached.get("filename")) == (pdf, "WK-000001.pdf")
    assert invoice_xml(data, "xrechnung", attachment=pdf) == invoice_xml(data, "xrechnung", attachment=pdf)
    with pytest.raises(UsageError, match="Leave the attachment out"):
        invoice_xml(data, "zugferd", attachment=pdf)


@pytest.mark.parametrize("text", AWKWARD, ids=range(len(AWKWARD)))
def test_customers_text_stays_text(text):
    data = issued("plain")[0]
    tree = valid(evolve(data, invoice=named(data.invoice, text), buyer=evolve(BUYER, name=text), notes=(text, "")))
    assert texts(tree, "BuyerTradeParty/Name") == texts(tree, "SpecifiedTradeProduct/Name") == [text]
    assert texts(tree, "Content")[-1] == text


def test_a_control_character_becomes_a_space():
    tree = valid(evolve(issued("plain")[0], buyer=evolve(BUYER, name="Muster\x0bkunde")))
    assert texts(tree, "BuyerTradeParty/Name") == ["Muster kunde"]


def test_zugferd_needs_less_than_xrechnung():
    seller = evolve(SELLER, contact="", phone="", email="", bic=None)
    data = evolve(issued("plain")[0], seller=seller, buyer=evolve(BUYER, email=None, reference=None))
    valid(data, "zugferd")
    remedies = [message.split("`")[1] for message in missing_for(data, "xrechnung")]
    assert remedies == ["buyer_reference", "email", "contact", "phone", "email"]
    with pytest.raises(RefusedError, match="buyer_reference"):
        invoice_xml(data, "xrechnung")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"buyer": evolve(BUYER, street=" ")}, "column `street`"),
        ({"seller": evolve(SELLER, vat_id="12/345/67890")}, "`vat_id`"),
        ({"seller": evolve(SELLER, iban="DE88370400440532013000")}, "`iban`"),
        ({"seller": evolve(SELLER, creditor_id=None), "buyer": evolve(BUYER, mandate=MANDATE)}, "`creditor_id`"),
        ({"buyer": evolve(BUYER, mandate=evolve(MANDATE, iban="DE00"))}, "valid IBAN"),
        ({"corrects_issued_on": None}, "date of its bill"),
    ],
)
def test_a_lacking_fact_is_named(changes, words):
    (message,) = missing_for(evolve(issued("plain")[1], **changes), "zugferd")
    assert words in message


def test_a_draft_an_unknown_profile_and_lines_that_do_not_add_up_are_refused():
    data = issued("plain")[0]
    with pytest.raises(RefusedError, match="Issue the invoice first"):
        invoice_xml(evolve(data, invoice=evolve(data.invoice, number=None)), "zugferd")
    with pytest.raises(UsageError, match="Choose zugferd or xrechnung"):
        invoice_xml(data, "ubl")
    lines = (evolve(data.invoice.lines[0], net=Decimal("100.01")),)
    with pytest.raises(RefusedError, match="do not add up"):
        invoice_xml(evolve(data, invoice=evolve(data.invoice, lines=lines)), "zugferd")


@pytest.mark.parametrize(
    ("profile", "old", "new", "rule"),
    [
        ("zugferd", b">69.00<", b">69.01<", "BR-CO-16"),
        ("zugferd", b">0.10<", b">-0.10<", "BR-27"),
        ("zugferd", b"ram:CityName", b"ram:Town", "XSD"),
        ("zugferd", b"</rsm:CrossIndustryInvoice>", b"", "XML"),
        ("zugferd", b":en16931:2017<", b":en16931:1999<", "FX-SCH"),
        ("xrechnung", b">04011000-12345-03<", b"> <", "BR-DE-15"),
        ("xrechnung", b">1000<", b">1001<", "PEPPOL-EN16931-R120"),
    ],
)
def test_the_harness_catches_a_wrong_invoice(profile, old, new, rule):
    xml = invoice_xml(issued("plain")[0], profile)
    assert old in xml
    assert any(finding.startswith(rule) for finding in findings(xml.replace(old, new), profile))


def test_the_harness_refuses_other_rules_than_the_pinned_ones():
    with pytest.raises(AssertionError, match="not the pinned file"):
        checked_file(*RULES["xrechnung"][:2], "0" * 64)
