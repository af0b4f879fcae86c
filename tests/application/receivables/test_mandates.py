from datetime import date
from decimal import Decimal

import pytest

from support.debiting import bill_2025, codes, collect, payer, supplier
from support.einvoice_rules import schema_findings
from support.letters import MANDATE

OTHER_BANK = "DE02500105170137075030"
SWISS = "CH9300762011623852957"


@pytest.fixture(autouse=True)
def _supplier(desk):
    supplier(desk)


def sent(desk, batch):
    xml = desk.debit_file(batch.batch)
    assert schema_findings(xml, "sepaxml", "sepaxml/schemas/pain.008.001.08.xsd") == []
    return xml.decode()


@pytest.mark.parametrize(
    ("cells", "code"),
    [
        ({"mandate": "FW/4711/"}, "mandates.forbidden-id"),
        ({"iban": "TR330006100519786457841326"}, "mandates.outside-sepa"),
        ({"iban": SWISS, "street": ""}, "mandates.address-needed"),
        ({"mandate_date": "2025-03-01"}, "mandates.signed-later"),
    ],
)
def test_a_bad_mandate_holds_back_only_its_contract(desk, cells, code):
    payer(desk, "bad", **cells)
    payer(desk, "good")
    batch = collect(desk, 2)
    assert [debit.contract for debit in batch.debits] == ["good"]
    assert [(notice.contract, notice.code) for notice in batch.refused] == [("bad", code)]
    assert sent(desk, batch).count("<DrctDbtTxInf>") == 1


def test_a_swiss_account_is_debited_with_the_holders_name_and_address(desk):
    payer(desk, iban=SWISS, account_holder="Musterverwaltung")
    debtor = sent(desk, collect(desk, 2)).partition("<Dbtr>")[2].partition("</Dbtr>")[0]
    for part in ("<Nm>Musterverwaltung<", "<TwnNm>Musterdorf<", "<Ctry>DE<"):
        assert part in debtor


def test_a_new_iban_is_an_amendment_until_a_debit_from_it_is_booked(desk):
    payer(desk)
    assert "AmdmntInd>true" not in sent(desk, collect(desk, 2))
    desk.record("contracts", valid_from="2025-03-01", iban=OTHER_BANK, on="2025-03-01")
    for month in (3, 4):
        xml = sent(desk, collect(desk, month))
        assert all(part in xml for part in (OTHER_BANK, "<AmdmntInd>true<", "SMNDA"))
    desk.pay("2025-04-17", 100, on="2025-04-18")
    assert "AmdmntInd>true" not in sent(desk, collect(desk, 5))


def test_a_new_name_inherits_no_mandate_until_the_holder_is_named(desk):
    payer(desk)
    desk.record("contracts", valid_from="2025-02-01", name="Beispielerbin", on="2025-02-01")
    assert codes(collect(desk, 2).refused) == ["mandates.name-changed"]
    desk.record("contracts", valid_from="2025-02-02", account_holder="Beispielerbin", on="2025-02-02")
    assert "<Nm>Beispielerbin<" in sent(desk, collect(desk, 2))


@pytest.mark.parametrize(("due", "refused"), [("2025-02-17", []), ("2025-02-18", ["mandates.lapsed"])])
def test_a_mandate_lapses_36_months_after_its_last_debit(desk, due, refused):
    payer(desk, instalments=0, start="2022-01-01", mandate_date="2021-12-01")
    desk.record("plans", first_due="2022-02-17", instalments=1, amount=100)
    desk.collect_debits(until="2022-02-17", on="2022-02-10")
    desk.record("plans", first_due=due, instalments=1, amount=100)
    batch = collect(desk, 2)
    assert (codes(batch.refused), len(batch.debits)) == (refused, 1 - len(refused))


def test_an_old_mandate_without_a_debit_here_is_used_with_a_warning(desk):
    payer(desk, mandate_date="2015-01-01")
    batch = collect(desk, 2)
    assert (batch.total, codes(batch.warnings)) == (100, ["debits.old-mandates"])


def test_a_day_more_than_two_weeks_ahead_gets_a_warning(desk):
    payer(desk)
    assert codes(desk.collect_debits(until="2025-02-17", on="2025-02-03", dry_run=True).warnings) == []
    assert codes(desk.collect_debits(until="2025-02-17", on="2025-02-02", dry_run=True).warnings) == [
        "debits.far-ahead"
    ]


def test_a_bill_without_a_document_is_collected_with_a_warning(desk):
    payer(desk, instalments=0)
    bill_2025(desk, 10000)
    batch = desk.collect_debits(until="2026-02-05", on="2026-01-28")
    assert (batch.total, codes(batch.warnings)) == (Decimal("1190.00"), ["debits.not-sent"])


def test_cancelling_a_paid_bill_revives_no_advance(desk):
    desk.contract()
    desk.record("plans", first_due="2025-02-17", instalments=11, amount=100)
    for month in range(2, 10):
        desk.pay(f"2025-{month:02}-17", 100)
    bill = bill_2025(desk, 10000)
    desk.pay("2026-01-25", 390, kind="bill", on="2026-01-25")
    desk.record("contracts", on="2026-01-25", **MANDATE)
    desk.cancel(bill.number, reason="Ablesefehler", on="2026-02-02")
    assert desk.collect_debits(until="2026-02-28", on="2026-02-03").debits == ()


def test_advances_from_before_a_plan_do_not_pay_it(desk):
    payer(desk, instalments=0)
    for month in range(2, 7):
        desk.pay(f"2025-{month:02}-15", 130, on="2025-07-01")
    desk.record("plans", first_due="2025-07-15", instalments=6, amount=130, on="2025-07-01")
    batch = desk.collect_debits(until="2025-12-31", on="2025-07-01")
    assert [debit.due_on for debit in batch.debits] == [date(2025, month, 15) for month in range(7, 13)]
    assert batch.total == 780
