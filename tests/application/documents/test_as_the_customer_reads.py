"""What a customer must be able to read from a correction, a bill's tables and an explanation."""

import pytest

from support.letters import billed_customer, pages, prepare, words


@pytest.fixture
def bill(desk):
    prepare(desk)
    return billed_customer(desk).number


def corrected(desk, on):
    (correction,) = desk.correct(on=on).invoices
    return pages(desk.document(correction.number, on=on).content)[0]


def test_a_correction_states_the_old_and_the_new_value_and_total(desk, bill):
    desk.read({"2025-12-31": 19100}, replace=True, on="2026-01-20")
    first = corrected(desk, "2026-01-20")
    assert "vom 31.12.2025: bisher 19.000, neu 19.100" in first
    assert "betrifft Arbeitspreis" in first
    # 10,100 kWh at 10.8 cents are 1,090.80, and 1,298.05 with VAT. 19 % of the 10.80 more are the 2.05 more.
    assert "Kosten bisher 1.285,20 € Kosten neu 1.298,05 €" in first
    assert "wären" not in first

    desk.publish({"2024-12": 120}, "GAS", replace=True, on="2026-01-21")
    second = corrected(desk, "2026-01-21")
    assert "GAS für 12/2024: bisher 110, neu 120" in second
    # The price is now 0.10 × (0.6 × 1.20 + 0.4 × 1.05) = 11.4 cents: 1,151.40, and 1,370.17 with VAT.
    assert "Kosten bisher 1.298,05 € Kosten neu 1.370,17 €" in second
    assert "0,1140 €/kWh" in second
    # The VAT goes from 207.25 to 218.77, while 19 % of 60.60 are 11.514.
    assert "19 % von 60,60 € wären 11,51 €" in second
    assert "neu 218,77 €, bisher 207,25 €. Der Unterschied ist daher 11,52 €" in second


def test_advances_are_a_table_with_their_vat(desk, bill):
    text = words(desk.document(bill).content)
    assert "Gezahlt am 01.06.2025 Netto 1.000,00 € Steuersatz 19 % Umsatzsteuer 190,00 € Brutto 1.190,00 €" in text


def test_the_explanation_is_a_letter_without_the_offices_own_notes(desk, bill):
    desk.plan_advances(["C"], on="2026-01-10")
    desk.sent(["abschlagsplan-2026-01-10-C-1.pdf"], day="2026-01-10", on="2026-01-10")
    desk.withdraw_sent("abschlagsplan-2026-01-10-C-1.pdf", reason="Interner Vermerk", on="2026-01-10")
    report = desk.dispute_report(bill)
    for expected in ("Musterkunde Musterweg 2", "Guten Tag,", "Restbetrag von 95,20 €", "Mit freundlichen Grüßen"):
        assert expected in pages(report)[0]
    for internal in ("tester", ".toml", ".pdf", "rows", "Zeile", "rückdatiert", "Interner Vermerk"):
        assert internal not in words(report)


def test_the_notice_of_adjusted_advances_ends_on_its_first_page(desk, bill, tmp_path):
    desk.plan_advances(["C"], on="2026-01-10")
    desk.publish({"2025-12": 150}, "GAS", on="2026-01-25")
    desk.publish({"2025-12": 120}, "LOHN", on="2026-01-25")
    desk.adjust_advances(folder=tmp_path / "notices", on="2026-01-25")
    (notice,) = (tmp_path / "notices").glob("*.pdf")
    assert "Mit freundlichen Grüßen" in pages(notice.read_bytes())[0]
    assert "Dezember 2026" in words(notice.read_bytes())


def test_the_history_gives_a_due_day_only_for_a_document_that_asks_for_money(desk, bill):
    desk.document(bill, on="2026-01-10")
    desk.document(desk.cancel(bill, reason="Probe", on="2026-01-20").number, on="2026-01-20")
    assert [entry.text for entry in desk.history("C") if entry.kind == "document"] == [
        "Dokument zu WK-000001 geschrieben, fällig am 29.01.2026",
        "Dokument zu WK-000002 geschrieben",
    ]
