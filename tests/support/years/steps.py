"""The supplier's routine and what customers do. Each step takes the play and a customer, and may find nothing to do."""

from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal

from lxml import etree

from support.letters import pages
from support.years import checks, clerks
from support.years.play import LAST_DAY
from waermekonto import NotFoundError, RefusedError


def collect(play, _=None, *, retry=None, ahead=None):
    until = play.today + timedelta(play.dice.randint(3, 25) if ahead is None else ahead)
    retry = play.dice.random() < 0.4 if retry is None else retry
    run = play.office.collect_debits(until=until, retry=retry, on=play.today)
    assert not run.refused
    if run.debits:
        for customer, orders in play.hand_in(run.batch, play.office.debit_file(run.batch)):
            assert customer.has_mandate
            if not play.has_waiting_sum:
                checks.assert_debits_are_owed(play.account(customer), orders)
        assert not play.office.collect_debits(until=until, retry=retry, dry_run=True, on=play.today).debits


def refund(play, _=None, *, release=None):
    release = play.dice.random() < 0.6 if release is None else release
    run = play.office.pay_refunds(release=release, on=play.today)
    assert not run.refused
    if run.offsets:
        play.note("offset", [(each.contract, str(each.amount)) for each in run.offsets])
    if run.refunds:
        play.note("refund")
        for customer, _orders in play.hand_in(run.batch, play.office.refund_file(run.batch)):
            if not play.has_waiting_sum:
                checks.assert_refund_is_owed(play.account(customer))


def _read_meter(play, customer, day):
    if day not in customer.readings:
        before = max((each for each in customer.readings if each < day), default=customer.start)
        used = (day - before).days * play.dice.randint(22, 36) + 1
        after = [value for each, value in customer.readings.items() if each > day]
        customer.readings[day] = min([customer.readings.get(before, 0) + used, *after])
    return customer.readings[day]


def _note_invoices(play, what, run):
    assert not run.refused, run.refused
    for each in run.invoices:
        play.note(what, each.contract, each.number, each.first_day, each.last_day, each.gross, "paid", each.paid)


def bill(play, customer):
    """Bill each year that is over and has no bill, be it for the first time or after a cancellation."""
    account = play.account(customer)
    for year in range(customer.start.year, (customer.end or play.today).year + 1):
        first, last = max(customer.start, date(year, 1, 1)), min(customer.end or date.max, date(year, 12, 31))
        if last < play.today and not account.is_billed(first):
            play.office.read({last: _read_meter(play, customer, last)}, customer.name, on=play.today)
            run = play.office.settle([customer.name], first_day=first, last_day=last, release=True, on=play.today)
            _note_invoices(play, "bill", run)
            for follow_up in (plan, write_letter):
                if play.dice.random() < 0.7:
                    follow_up(play, customer)


def correct(play, customer):
    """Find that the latest reading was wrong."""
    if customer.readings:
        day = max(customer.readings)
        before = max((value for each, value in customer.readings.items() if each < day), default=0)
        customer.readings[day] = max(before, customer.readings[day] + play.dice.randint(-2500, 2500))
        play.office.read({day: customer.readings[day]}, customer.name, replace=True, on=play.today)
        _note_invoices(play, "correction", play.office.correct([customer.name], release=True, on=play.today))


def cancel(play, customer):
    if bills := play.account(customer).bills:
        number = play.dice.choice([*bills, bills[-1]]).number
        play.note("cancel", customer.name, number)
        play.office.cancel(number, reason="Neuausstellung", on=play.today)
        if play.dice.random() < 0.5:
            bill(play, customer)


def move_out(play, customer):
    """Learn of a move, perhaps so late that its day is billed already."""
    last_day = play.today - timedelta(play.dice.choice([1, 10, 40, 100]))
    if customer.end is None and customer.start + timedelta(60) < last_day < LAST_DAY:
        end(play, customer, last_day)
        agree_plan(play, play.move_in(last_day + timedelta(1), has_mandate=customer.has_mandate))


def end(play, customer, last_day):
    play.note("move out", customer.name, last_day)
    for each in play.account(customer).bills:
        if each.last_day > last_day and play.dice.random() < 0.5:
            play.note("cancel", customer.name, each.number)
            play.office.cancel(each.number, reason="Auszug", on=play.today)
    reading = _read_meter(play, customer, last_day)
    customer.end = last_day
    customer.readings = {day: value for day, value in customer.readings.items() if day <= last_day}
    for year in range(customer.start.year, last_day.year):
        day = date(year, 12, 31)
        play.office.read({day: _read_meter(play, customer, day)}, customer.name, on=play.today)
    run = play.office.move_out(customer.name, last_day, reading=reading, release=True, replace=True, on=play.today)
    _note_invoices(play, "bill", run)


def plan(play, customer):
    for each in play.office.plan_advances([customer.name], replace=play.dice.random() < 0.5, on=play.today).plans:
        play.note("plan", customer.name, len(each.instalments), "×", each.amount, "from", each.instalments[0].due_on)


def agree_plan(play, customer):
    """Agree on other advances, often lower ones, and perhaps from a day that is debited already."""
    if customer.end is None:
        first_due = (play.today + timedelta(play.dice.choice([0, 20, 45]))).replace(day=15)
        cells = {"first_due": max(first_due, customer.start), "amount": play.dice.choice([40, 80, 100, 130])}
        play.note("agreed plan", customer.name, *cells.values())
        play.office.record("plans", customer.name, instalments=11, replace=True, on=play.today, **cells)


def withdraw_plan(play, customer):
    with suppress(NotFoundError, RefusedError):
        play.office.withdraw_plan(customer.name, reason="anders vereinbart", on=play.today)
        play.note("withdraw plan", customer.name)


def write_letter(play, customer):
    """Write the document of an invoice that has none, mostly as the e-invoice, whose terms are those of page one."""
    account = play.account(customer)
    standing = {each.number for each in account.bills}
    numbers = [each.number for each in account.invoices if {each.number, each.corrects} & standing]
    if not (numbers := [number for number in numbers if number not in customer.letters]):
        return
    number = numbers[-1]
    if play.dice.random() < 0.15:
        text = pages(play.office.document(number, on=play.today).content)[0]
    else:
        invoice = etree.fromstring(play.office.document(number, format="xrechnung", on=play.today).content)
        text = " ".join(invoice.findtext(".//{*}SpecifiedTradePaymentTerms/{*}Description").split())
    customer.letters[number] = checks.asked_in(text)
    play.note("letter", number, customer.letters[number])
    if not (play.has_waiting_sum or any(entry.kind == "write_off" for entry in account.statement.entries)):
        checks.assert_asks_for_what_is_open(play.account(customer), number, customer.letters[number])
    if play.dice.random() < 0.3:
        play.office.sent([number], day=play.today, way=play.dice.choice(["post", "email"]), on=play.today)


def transfer(play, customer):
    """Pay an advance or an invoice: in full, in part or too much, and with a better or worse text."""
    if customer.has_mandate and play.dice.random() < 0.6:
        return
    soon = play.today + timedelta(25)
    items = [item for item in play.account(customer).items if item.principal > 0 and item.due_on < soon]
    if not items:
        return
    item = play.dice.choice(items)
    amount = (item.principal * Decimal(play.dice.choice(["1", "1", "1", "0.5", "1.5", "3"]))).quantize(Decimal("0.01"))
    purpose = f"Rechnung {item.number}" if item.number else f"Abschlag {item.due_on:%m/%Y}"
    contract = f"Vertrag {customer.name}"
    text = play.dice.choice([f"{purpose} {contract}", f"{purpose} {contract}", contract, "Heizung"])
    if amount:
        play.note("transfer", customer.name, amount, text)
        play.bank.transfer(customer.iban, amount, text, play.today)


WEIGHTS = {
    collect: 18,
    transfer: 16,
    bill: 12,
    refund: 7,
    write_letter: 4,
    correct: 4,
    clerks.close_books: 4,
    cancel: 3,
    agree_plan: 3,
    plan: 2,
    clerks.remind: 2,
    clerks.withdraw_batch: 2,
    clerks.decide_on_claim: 2,
    clerks.reassign: 2,
    clerks.agree_instalments: 2,
    clerks.end_instalments: 1,
    withdraw_plan: 1,
    move_out: 1,
}
