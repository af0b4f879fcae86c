"""Default interest. The first two cases were worked out by hand, day by day."""

from datetime import timedelta
from decimal import Decimal

import pytest
from attrs import evolve

from support.accounts import START, Account, day, with_interest
from waermekonto.domain.books.sub_ledger import _charge_entries
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.facts import ALWAYS, EVER
from waermekonto.domain.receivables.reminders import Dunning
from waermekonto.domain.supply.collection import Dispatch, InstalmentAgreement, PrintedTerms, Reminder, Waiver


def overdue(**terms):
    """1,240.00 are due on 2026-05-29."""
    account = Account(**{"interest": with_interest()} | terms)
    return account, account.bill(2025, "1240.00", "2026-05-08", due_on="2026-05-29")


def test_a_consumer_pays_in_two_parts():
    account, bill = overdue()
    fee = {"fee": Decimal("1.20"), "fee_claim": bill}
    account.note(Reminder, "2026-06-12", day=day("2026-06-12"), levels={bill: 1}, total=Decimal(0), file="m", **fee)
    assert account.ledger("2026-06-12").open == Decimal("1244.18")
    account.transfer("2026-07-20", "500.00")
    paid = account.ledger("2026-07-20").claim(bill).settled[0].parts
    assert list(map(str, (paid.costs, paid.interest, paid.principal))) == ["1.20", "11.25", "487.55"]
    assert account.ledger("2026-09-15").open == Decimal("760.11")
    account.transfer("2026-09-15", "760.11")
    ledger = account.ledger("2026-12-01")
    assert (ledger.open, ledger.open_claims, ledger.claim(bill).interest_accrued) == (0, [], Decimal("18.91"))


def test_a_business_misses_three_advances():
    account = Account(interest=with_interest(), consumer=False)
    account.plan("2024-01-15", 12, 2380)
    for month in range(1, 10):
        account.transfer(f"2024-0{month}-15", 2380)
    parts = account.transfer("2024-12-20", 3000)
    assert [(part.kind, str(part.amount)) for part in parts] == [
        ("advance", "2380.00"),
        ("advance", "458.76"),
        ("bill", "161.24"),
    ]
    bill = account.bill(2024, "29750.00", "2025-01-20")
    assert account.contract.invoices[bill].paid == Decimal("24258.76")
    assert account.open("2025-01-20") == {
        "advance 2024-11-15": ("0.00", "0.00", "19.01"),
        "advance 2024-12-15": ("0.00", "40.00", "26.76"),
        bill: ("5491.24", "0.00", "0.00"),
    }


def test_an_advance_that_a_credit_covers_is_not_in_default():
    account = Account(interest=with_interest(), consumer=False)
    account.plan("2024-10-15", 2, 100)
    account.pay("2024-10-01", 150, kind="bill")
    assert account.ledger("2024-11-14").postings == []
    # What is left of the credit does not cover November's too.
    assert {posting.claim for posting in account.ledger("2024-11-20").postings} == {"advance 2024-11-15"}


def test_an_amount_that_equals_the_principal_clears_it_alone():
    account, bill = overdue()
    account.transfer("2026-06-12", "1240.00")
    assert account.open("2026-12-01") == {bill: ("0.00", "0.00", "2.98")}


def test_a_correction_that_lowers_the_bill_lowers_the_interest_from_the_start():
    account, bill = overdue()
    account.correct(bill, "-620.00", "2026-06-10")
    assert account.open("2026-06-12") == {bill: ("620.00", "0.00", "1.49")}


def test_a_cancellation_takes_interest_and_the_flat_sum_with_it():
    account, bill = overdue(consumer=False)
    account.cancel(bill, "2026-07-01")
    assert (account.ledger("2026-07-01").open, account.ledger("2026-07-01").postings) == (0, [])


def test_there_is_no_default_while_a_mandate_is_unused_but_after_a_return():
    account, bill = overdue(mandate_days=[Period(ALWAYS, EVER)])
    assert account.open("2026-06-12") == {bill: ("1240.00", "0.00", "0.00")}
    account.take_back(account.pay("2026-05-29", "1240.00", "bill", claim=bill), "2026-06-03")
    assert account.open("2026-06-12") == {bill: ("1240.00", "0.00", "2.98")}


def test_with_a_mandate_only_what_came_back_earns_interest():
    """190.00 × 6.27 % × 14 / 365 = 0.457. The customer pays that, and the rest is still ours to collect."""
    account, bill = overdue(mandate_days=[Period(ALWAYS, EVER)])
    account.take_back(account.pay("2026-05-29", "190.00", "bill", claim=bill), "2026-06-03")
    assert account.open("2026-06-12") == {bill: ("1240.00", "0.00", "0.46")}
    account.pay("2026-06-12", "190.46", "bill", claim=bill)
    assert account.open("2026-12-01") == {bill: ("1050.00", "0.00", "0.00")}


@pytest.mark.parametrize(
    ("asked", "until_june", "fee", "until_july"), [(0, "0", "0", "2.77"), (1000, "2.40", "1.20", "6.03")]
)
def test_what_a_letter_took_as_paid_earns_interest_only_after_a_reminder(asked, until_june, fee, until_july):
    """The reminder arrives on 17 June. At 6.27 %, 1,000.00 earn 0.1718 a day, and 1,240.00 earn 0.2130."""
    account = Account(interest=with_interest())
    bill = account.bill(2025, "1240.00", "2026-05-08")
    account.note(PrintedTerms, "2026-05-08", number=bill, due_on=day("2026-05-29"), asked=Decimal(asked))
    ledger = account.ledger("2026-06-12")
    assert ledger.claim(bill).interest == Decimal(until_june)
    assert Dunning(ledger=ledger, latest=ledger, reminders=[], is_debited=False).demand(Decimal("1.20")).fee == Decimal(
        fee
    )
    remind(account, bill, "2026-06-12", 1240 + Decimal(until_june))
    assert account.ledger("2026-06-30").claim(bill).interest == Decimal(until_july)


def remind(account, claim, on, total):
    account.note(Reminder, on, day=day(on), levels={claim: 1}, total=Decimal(total), file=f"m{on}")


def test_a_reminder_starts_the_interest_only_of_what_it_asks_for():
    """Letter and reminder both ask for 100.00, which earn 0.24 in 14 days. The other 1,140.00 were taken as paid."""
    account = Account(interest=with_interest())
    bill = account.bill(2025, "1240.00", "2026-05-08")
    account.note(PrintedTerms, "2026-05-08", number=bill, due_on=day("2026-05-29"), asked=Decimal(100))
    remind(account, bill, "2026-06-12", "100.24")
    account.transfer("2026-06-12", "100.24")
    assert account.open("2026-12-01") == {bill: ("1140.00", "0.00", "0.00")}


@pytest.mark.parametrize("kind", ["advance", "bill"])
def test_a_negative_payment_after_the_letter_brings_neither_interest_nor_a_fee_before_a_reminder(kind):
    account = Account(interest=with_interest())
    account.pay("2025-06-15", 1000)
    bill = account.bill(2025, 1240, "2026-05-08")
    account.note(PrintedTerms, "2026-05-08", number=bill, due_on=day("2026-05-29"), asked=Decimal(240))
    account.transfer("2026-05-20", 240)
    account.pay("2026-07-01", -1000, kind, for_date="2025-06-15")

    def fee(on):
        ledger = account.ledger(on)
        reminders = account.contract.reminders.known_by()
        return Dunning(ledger=ledger, latest=ledger, reminders=reminders, is_debited=False).demand(Decimal(1)).fee

    assert (account.open("2026-09-01"), fee("2026-09-01")) == ({bill: ("1000.00", "0.00", "0.00")}, 0)
    remind(account, bill, "2026-09-01", 1000)
    assert fee("2026-09-21") == 1


def test_a_document_that_is_written_after_the_bill_was_sent_asks_for_nothing_new():
    account = Account(interest=with_interest())
    bill = account.bill(2025, "1240.00", "2026-05-08")
    account.note(Dispatch, "2026-05-08", subject=bill, day=day("2026-05-08"), way="post")
    account.note(PrintedTerms, "2026-06-01", number=bill, due_on=day("2026-05-29"), asked=Decimal(0))
    assert account.open("2026-06-12") == {bill: ("1240.00", "0.00", "2.98")}


def test_the_suppliers_own_delay_earns_nothing_when_the_late_debit_comes_back():
    """1,240.00 × 6.27 % × 3 / 365 = 0.64."""
    account, bill = overdue(mandate_days=[Period(ALWAYS, EVER)])
    account.take_back(account.pay("2026-06-09", "1240.00", "bill", claim=bill), "2026-06-11")
    assert account.open("2026-06-12") == {bill: ("1240.00", "0.00", "0.64")}


def test_an_advance_that_comes_back_after_its_bill_bears_one_flat_sum():
    account = Account(interest=with_interest(), consumer=False, mandate_days=[Period(ALWAYS, EVER)])
    account.plan("2025-12-15", 1, 500)
    paid = account.pay("2025-12-15", 500)
    account.bill(2025, 500, "2026-01-05", due_on="2026-01-26")
    account._receive(
        evolve(paid, id="back", origin="returned", reverses=paid.serial, amount=-paid.amount, day=day("2025-12-19"))
    )
    assert sum(claim.costs for claim in account.ledger("2026-03-02").claims) == 40


def test_interest_stops_at_the_last_known_base_rate():
    account, bill = overdue()
    claim = account.ledger("2027-03-01").claim(bill)
    assert (claim.rate_missing_from, claim.stretches[-1].period.last) == (day("2027-01-01"), day("2026-12-31"))


def test_turning_interest_on_charges_nothing_for_what_was_paid_before():
    account, _ = overdue(interest=with_interest((START + timedelta(days=1), True)))
    account.transfer("2026-06-12", "1240.00")
    assert account.open("2026-12-01") == {}


def test_turning_interest_off_gives_nothing_back():
    account, _ = overdue(interest=with_interest((START, True), (START + timedelta(days=1), False)))
    account.transfer("2026-06-12", "1242.98")
    assert account.ledger("2026-12-01").open == 0


def test_an_agreement_stops_new_interest_and_a_waiver_ends_all():
    account, bill = overdue()
    agreed = {"claims": (bill,), "total": Decimal("654.70"), "first_due": day("2026-07-01"), "months": 6}
    agreement = account.note(InstalmentAgreement, "2026-06-13", day=day("2026-06-13"), **agreed)
    assert [str(amount) for _, amount in agreement.instalments] == ["109.11"] * 5 + ["109.15"]
    assert account.open("2026-09-01") == {bill: ("1240.00", "0.00", "2.98")}
    account.note(Waiver, "2026-09-02", claim=bill, day=day("2026-09-02"))
    assert account.open("2026-12-01") == {bill: ("1240.00", "0.00", "0.00")}


def test_charges_that_a_small_credit_pays_are_booked_once_an_entry_dates_that():
    """The credit of 100.00 is too small for the advance, but covers the flat sum and the interest."""
    account = Account(interest=with_interest(), consumer=False)
    account.bill(2024, "-100.00", "2025-01-10")
    account.plan("2025-03-17", 1, 1000)

    def booked(on):
        entries = _charge_entries(account.contract, account.ledger(on))
        return [(entry.kind, str(entry.day), str(entry.amount)) for entry in entries if entry.amount]

    assert booked("2025-03-20") == booked("2025-03-21") == []
    account.pay("2025-03-27", 1000, for_date="2025-03-17")
    # Ten days at 11.27 %.
    charges = [("fee", "2025-03-27", "40.00"), ("interest", "2025-03-27", "3.09")]
    assert booked("2025-03-27") == booked("2025-04-30") == charges
