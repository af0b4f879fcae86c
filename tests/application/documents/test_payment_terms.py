"""What a document asks for, and by when. The bill of 2026-01-10 comes to 1,285.20, of which 95.20 are left to pay."""

from datetime import date
from decimal import Decimal

import pytest
from lxml import etree

from support.cli import run_json
from support.letters import MANDATE, billed_customer, pages, prepare
from waermekonto import NotFoundError, RefusedError
from waermekonto.infrastructure.writers.documents import transfer_code

DAY = "2026-01-10"
BUSINESS = {"email": "kunde@muster.example", "buyer_reference": "R-1"}


@pytest.fixture
def number(desk):
    prepare(desk)
    return billed_customer(desk, **BUSINESS).number


@pytest.fixture
def codes(monkeypatch):
    """The transfers that are encoded as QR codes."""
    made = []
    encode = transfer_code.make_epc_qr
    monkeypatch.setattr(transfer_code, "make_epc_qr", lambda **fields: made.append(fields) or encode(**fields))
    return made


def page_one(desk, number, on):
    return pages(desk.document(number, on=on).content)[0]


def stated(desk, number, on):
    """Return an e-invoice's due day, amount due and payment terms."""
    xml = etree.fromstring(desk.document(number, format="xrechnung", on=on).content)
    paths = ("DueDateDateTime/{*}DateTimeString", "DuePayableAmount", "SpecifiedTradePaymentTerms/{*}Description")
    return [xml.findtext(".//{*}" + path) for path in paths]


def billed_again(desk, number):
    desk.cancel(number, reason="Anschrift", on="2026-03-02")
    return desk.bill(on="2026-03-02").number


def test_a_bill_that_is_issued_again_does_not_ask_for_what_was_paid(desk, number, codes):
    desk.pay("2026-01-30", "95.20", kind="bill")
    again = billed_again(desk, number)
    first = page_one(desk, again, "2026-03-02")
    assert "Noch zu zahlen 0,00 €" in first
    assert "95,20 € sind durch Ihre Zahlungen oder durch Gutschriften schon ausgeglichen. Es ist nichts" in first
    assert (stated(desk, again, "2026-03-02")[1], codes) == ("0.00", [])


def test_the_rest_of_a_bill_is_asked_for_in_words_and_in_the_code(desk, number, codes):
    desk.pay("2026-01-30", 50, kind="bill")
    again = billed_again(desk, number)
    assert "überweisen Sie 45,20 € bis zum 20.03.2026" in page_one(desk, again, "2026-03-02")
    assert [(code["amount"], code["iban"], code["text"]) for code in codes] == [
        (Decimal("45.20"), "DE89370400440532013000", f"Rechnung {again}")
    ]
    assert "inzwischen storniert" in stated(desk, number, "2026-03-02")[2]


def test_a_credit_says_what_becomes_of_it(desk, number):
    desk.pay("2026-01-30", "295.20", kind="bill")
    again = billed_again(desk, number)
    desk.record("plans", first_due="2026-04-15", instalments=9, amount=120, on="2026-03-02")
    assert stated(desk, again, "2026-03-02")[2].endswith(
        "Guthaben von 200,00 €. Wir verrechnen 120,00 € mit Ihrem Abschlag am 15.04.2026. "
        "Bitte nennen Sie uns Ihre Bankverbindung, damit wir Ihnen 80,00 € erstatten können."
    )


def test_an_older_open_item_is_told_apart(desk, number):
    desk.read({"2026-03-31": 20000})
    desk.publish({"2025-12": 100}, "GAS")
    desk.publish({"2025-12": 100}, "LOHN")
    later = desk.bill("2026-01-01", "2026-03-31", on="2026-04-10", release=True).number
    first = pages(desk.document(later, draft=True, on="2026-04-10").content)[0]
    assert "überweisen Sie 119,00 €" in first
    assert f"Unabhängig von dieser Rechnung sind noch 95,20 € offen (Rechnung {number})." in first


def test_a_debit_that_is_under_way_is_not_asked_for_again(desk):
    prepare(desk)
    number = billed_customer(desk, **MANDATE, **BUSINESS).number
    desk.collect_debits(until="2026-01-31", on="2026-01-20")
    assert stated(desk, number, "2026-01-21")[1:] == [
        "95.20",
        "Eine Lastschrift über 95,20 € haben wir zum 29.01.2026 schon veranlasst.",
    ]


def test_a_debit_for_a_higher_bill_is_named_with_its_whole_amount(desk):
    prepare(desk)
    number = billed_customer(desk, **MANDATE, **BUSINESS).number
    desk.collect_debits(until="2026-01-31", on="2026-01-20")
    desk.cancel(number, reason="Gutschrift fehlt", on="2026-01-21")
    desk.record("charges", date="2025-06-01", text="Gutschrift", amount=-50, vat_rate=19, on="2026-01-21")
    assert stated(desk, desk.bill(on="2026-01-21").number, "2026-01-21")[2] == (
        "Eine Lastschrift über 95,20 € haben wir zum 29.01.2026 schon veranlasst. "
        "Davon entfallen 35,70 € auf diese Rechnung; den Rest rechnen wir an oder erstatten ihn."
    )


def test_a_debit_that_a_new_bill_does_not_need_is_named(desk):
    prepare(desk)
    number = billed_customer(desk, **MANDATE, **BUSINESS).number
    desk.collect_debits(until="2026-01-31", on="2026-01-20")
    desk.cancel(number, reason="Gutschrift fehlt", on="2026-01-21")
    desk.record("charges", date="2025-06-01", text="Gutschrift", amount=-100, vat_rate=19, on="2026-01-21")
    words = stated(desk, desk.bill(on="2026-01-21").number, "2026-01-21")[2]
    assert words.endswith(
        "Eine Lastschrift über 95,20 € zum 29.01.2026 war schon veranlasst; wir rechnen sie an oder erstatten sie."
    )


def test_a_late_letter_counts_from_its_own_day_and_that_due_day_stays(desk, number):
    desk.record("plans", first_due="2026-02-15", instalments=11, amount=117)
    # Posted on Monday, 2 March, it arrives by Friday.
    assert stated(desk, number, "2026-03-02")[0] == "20260320"
    late = desk.sent([number], day="2026-03-09", on="2026-03-09")
    assert (late.sent[0].due_on, late.warnings[0].code) == (date(2026, 3, 20), "sending.printed-day-stays")
    assert "bis zum 20.03.2026" in page_one(desk, number, "2026-04-01")
    assert not desk.verify().problems


def test_a_late_letter_puts_off_the_advances_that_it_announces(desk, number):
    desk.plan_advances(on=DAY)
    assert "Was davon vor dem 20.03.2026 liegt, ist erst an diesem Tag fällig." in page_one(desk, number, "2026-03-02")


def test_the_day_of_sending_counts_until_it_is_withdrawn(desk, number):
    (letter,) = run_json(f"sent {number} --date 2026-02-02 --way email --on 2026-02-02", desk.db)["sent"]
    assert letter["due_on"] == "2026-02-19"  # The supplier's own 17 days.
    events = desk.event_count()
    desk.sent([number], day="2026-02-02", way="email", on="2026-02-02")
    assert desk.event_count() == events
    run_json(f"withdraw sent {number} --reason Irrtum --on 2026-02-03", desk.db)
    assert stated(desk, number, "2026-03-02")[0] == "20260320"


def test_a_wrong_letter_or_day_records_nothing(desk, number):
    events = desk.event_count()
    for unknown in ("WK-000099", "mahnung-2026-01-10-C-1.pdf", "mahnung-2026-01-10-X-1.pdf"):
        with pytest.raises(NotFoundError):
            desk.sent([number, unknown], day=DAY)
    for day in ("2026-01-09", "2062-01-10"):
        with pytest.raises(RefusedError):
            desk.sent([number], day=day)
    assert desk.event_count() == events
