"""Random years of bills and money, lived twice: in a store with ledger checkpoints, and in one that never has any."""

import random
from collections import Counter
from datetime import UTC, datetime, time

import pendulum
from attrs import asdict, evolve

from support import bank
from support.books import assert_books_hold
from support.letters import ADDRESS, MANDATE, SUPPLIER
from support.office import EARLY, HEAT, Office
from waermekonto import WaermekontoError
from waermekonto.application.ledgers.loading import Ledgers
from waermekonto.application.ports.readers import Upload
from waermekonto.application.shortcuts.accounts import load_accounts
from waermekonto.domain.contracts.contract import Contract

DEBITED, TRANSFERRING, IN_TABLES, QUARTERLY = NAMES = ("K1", "K2", "K3", "K4")
"""K3 has a mandate too, but a backend reports its debits in tables, without their ids."""
FIRST_DAY = pendulum.date(2020, 1, 1)


class TwoLives:
    """Does each step in both stores, and asserts that the outcomes are equal."""

    def __init__(self, db, folder, seed):
        self.chance = random.Random(seed)
        self.today = FIRST_DAY
        self.steps = 0
        self.quick, self.plain = (Office(each, folder, clock=self._now) for each in (db, str(folder / "plain.db")))
        self.meters = dict.fromkeys(NAMES, 0)
        self.invoices = []
        self.rows = []
        self.sent = []
        self.booked = []
        self.seen = Counter()
        """How often an account was loaded with its past left out, and how often whole."""

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.quick.close()
        self.plain.close()

    def _now(self):
        return datetime.combine(self.today, time(8, self.steps // 60 % 60, self.steps % 60), UTC)

    def do(self, method, *arguments, **options):
        self.steps += 1
        self.plain.sql("DELETE FROM bookmarks WHERE stream LIKE 'ledger:%'")
        quick, plain = (_outcome(office, method, arguments, options) for office in (self.quick, self.plain))
        assert quick == plain, (self.today, method, arguments, options)
        self.invoices += getattr(quick, "invoices", ()) if method in ("settle", "correct") else ()
        return None if isinstance(quick, str) else quick

    def live(self, years, mishaps_a_month, *, taken_over=False):
        self._begin(taken_over)
        for month in range(12 * years):
            first = FIRST_DAY.add(months=month)
            for day, step in ((4, self._bill), (9, self._collect), (22, self._receive), (26, self._look)):
                self.today = first.add(days=day)
                step()
                if month > 12 and self.chance.random() < mishaps_a_month / 4:
                    self._mishap()
        events = "SELECT originator_id, originator_version, topic, state FROM stored_events"
        assert sorted(self.quick.sql(events)) == sorted(self.plain.sql(events))
        assert self.quick.verify().problems == ()

    def _begin(self, taken_over):
        self.do("tariff", HEAT)
        self.do("import_files", "supplier", self.quick.file("supplier.toml", SUPPLIER), on=EARLY)
        self.do("import_files", "statutory", on=EARLY)
        self.do("settings", {"default_interest": self.chance.randrange(2), "reminder_fee_cents": 120})
        contracts = [_contract_row(name) for name in NAMES]
        if taken_over:
            self._take_over(contracts)
        else:
            self.do("import_rows", "contracts", contracts, on=EARLY)
        for name in NAMES:
            self.do("record", "plans", name, first_due=FIRST_DAY.add(days=45), instalments=11, amount=100)

    def _take_over(self, contracts):
        """Each account begins with a debt or a credit of the old system."""
        days = {"date": "2019-12-02", "due_on": "2019-12-20", "vat_rate": 19}
        items = [
            {"contract": name, "number": f"ALT-{name}", "amount": self.chance.choice((-40, 75, 300)), **days}
            for name in NAMES
        ]
        amounts = [item["amount"] for item in items]
        sums = {"contracts": 4, "meters": 4, "mandates": 3}
        sums |= {"debts": sum(max(each, 0) for each in amounts), "credits": sum(max(-each, 0) for each in amounts)}
        totals = [{"total": total, "value": value} for total, value in sums.items()]
        tables = [_upload("contracts.csv", contracts), _upload("open-items.csv", items), _upload("totals.csv", totals)]
        for office in (self.quick, self.plain):
            office.takeover(tables, cut_off=FIRST_DAY)

    def _bill(self):
        if self.today.month % 3 != 1 or self.today < FIRST_DAY.add(months=1):
            return
        for name in NAMES:
            self.meters[name] += self.chance.randrange(1700, 3100)
        day = self.today.subtract(days=self.chance.choice((5, 5, 2)))
        self.do("import_rows", "readings", [{"contract": n, "date": day, "reading": v} for n, v in self.meters.items()])
        run = self.do("settle", due=True, release=True)
        self.do("plan_advances", instalments=self.chance.choice((11, 12)))
        if run and run.invoices:
            self.do("sent", [invoice.number for invoice in run.invoices], day=self.today)

    def _collect(self):
        debits = self.do("collect_debits", until=self.today.add(days=12), retry=self.chance.random() < 0.7)
        refunds = self.do("pay_refunds", release=self.chance.random() < 0.5)
        self.sent = [(d.contract, d.collected_on, d.amount, d.end_to_end_id) for d in debits.debits] if debits else []
        self.sent += [(r.contract, r.paid_on, -r.amount, r.end_to_end_id) for r in refunds.refunds] if refunds else []

    def _receive(self):
        entries, rows = [], []
        for name, day, amount, end_to_end_id in self.sent:
            if name == IN_TABLES:
                rows.append({"contract": name, "date": day, "amount": amount})
                rows[-1] |= {"id": f"T{end_to_end_id}"} if self.chance.random() < 0.5 else {}
            else:
                entries.append(bank.entry(day, bank.payment(amount, end_to_end_id=end_to_end_id)))
                self.booked.append((amount, end_to_end_id))
        for name in NAMES:
            # All others pay what no debit will bring.
            for claim in self._ledger(self.plain, name, expecting=True).open_claims:
                is_theirs = name == TRANSFERRING or not claim.principal
                if is_theirs and claim.due_on <= self.today and self.chance.random() < 0.9:
                    text = f"Rechnung {claim.number}" if claim.number else "Abschlag" if claim.principal else "Kosten"
                    day = self.today.subtract(days=self.chance.choice((0, 8, 8, 12)))
                    entries.append(bank.transfer(day, claim.open.total, f"{text} Vertrag {name}"))
        self._statement(*entries)
        if rows:
            self.do("import_rows", "payments", rows)
            self.rows += rows

    def _statement(self, *entries):
        if entries:
            self.do("import_files", "payments", self.quick.file("camt.xml", bank.statement(entries)))

    def _look(self):
        self.do("remind", dry_run=True)
        if self.today.month % 3 == 0:
            assert_books_hold(self.quick, self.today)
        if self.today.month % 2 == 0:
            self.do("accrual", self.today.subtract(days=self.chance.choice((0, 0, 27, 120))))
        for name in NAMES:
            day = max(self.today.subtract(days=self.chance.choice((0, 0, 0, 0, 20, 400))), FIRST_DAY)
            account = load_accounts(self.quick._context.store, [name], self.today)[name]
            quick = Ledgers(self.quick._context.store, [account], self.today).of(account, on=day, expecting=True)
            plain = self._ledger(self.plain, name, on=day, expecting=True)
            assert _open_part(quick, account.past) == _open_part(plain, account.past), (self.today, name, day)
            self.seen["abridged" if account.past else "whole"] += 1

    def _ledger(self, office, name, **options):
        store = office._context.store
        contract = store.require(Contract, name)
        return Ledgers(store, [contract], self.today).of(contract, **options)

    def _mishap(self):
        """Do something that reaches back, and mostly into what is settled."""
        chance, do = self.chance, self.do
        name = chance.choice(NAMES)
        past = self.today.subtract(days=chance.randrange(chance.choice((40, 360))))
        invoice = chance.choice(self.invoices)
        number = invoice.number
        row = chance.choice(self.rows)
        amount, end_to_end_id = chance.choice(self.booked[-chance.choice((4, 40)) :])
        why = {"reason": "Probe"}
        rate = {f"{past.year}-01-01..{past.year}-12-31": chance.randrange(9)}
        mishaps = [
            lambda: do("pay", past, 33, name, on=self.today, kind=chance.choice(("advance", "bill"))),
            lambda: do("pay", self.today, 33, name, on=self.today, for_date=past),
            lambda: do("pay", self.today, -20, name, on=self.today, kind=chance.choice(("advance", "bill"))),
            lambda: do("import_rows", "payments", [row]),
            lambda: do("import_rows", "payments", [row | {"date": self.today}]),
            lambda: do("import_rows", "payments", [row | {"amount": 44}], replace=True),
            lambda: do("withdraw_payment", row["contract"], row.get("id", str(row["date"])), **why),
            lambda: self._statement(bank.entry(self.today, bank.returned(amount, end_to_end_id=end_to_end_id))),
            lambda: self._statement(bank.entry(self.today, bank.returned(amount, f"Vertrag {DEBITED}"))),
            lambda: self._statement(bank.entry(self.today, bank.payment(amount, end_to_end_id=end_to_end_id))),
            lambda: self._statement(bank.transfer(self.today, 100, f"Rechnung {number}")),
            lambda: self._statement(bank.transfer(past, 25, f"Vertrag {name}")),
            lambda: do("cancel", number, **why),
            lambda: self._correct(invoice),
            lambda: do("withdraw_sent", number, **why),
            lambda: do("sent", [number], day=past),
            lambda: do("pass_on_fee", number, amount=3),
            lambda: do("waive", number, **why),
            lambda: do("write_off", self.invoices[-chance.randrange(1, 5)].number, **why),
            lambda: do("hold", self.invoices[-1].number, until=self.today.add(days=40), **why),
            lambda: do("agree_instalments", name, months=3, first_due=self.today.add(days=20)),
            lambda: do("remind", folder=self.quick.folder / "letters"),
            lambda: do("withdraw_plan", name, **why),
            lambda: do("plan_advances", [name], replace=True, on=chance.choice((self.today, past))),
            lambda: do("record", "plans", name, on=self.today, first_due=past, instalments=12, amount=90),
            lambda: do("settings", {"default_interest": chance.randrange(2)}),
            lambda: do("publish", rate, "BGB-247", on=self.today, replace=True),
            lambda: do("collect_debits", until=self.today, on=past),
            lambda: do("pay_refunds", on=past),
            lambda: do("remind", dry_run=True, on=past),
            lambda: self._redate(name),
            lambda: self._charge(name, past),
            lambda: do("move_out", name, self.today, reading=self.meters[name] + 99, release=True),
            lambda: do("contract", name, on=self.today, replace=True, start=FIRST_DAY, consumer="no"),
        ]
        chance.choice(mishaps)()

    def _correct(self, invoice):
        discount = {"price": "AP", "valid_from": invoice.first_day, "discount": self.chance.randrange(1, 9)}
        self.do("record", "conditions", invoice.contract, on=self.today, replace=True, **discount)
        self.do("correct", [invoice.contract], release=True)

    def _redate(self, name):
        wrong = self.today.add(years=10)
        self.do("pay", self.today, 12, name, on=wrong)
        self.do("redate", wrong, reason="Probe")

    def _charge(self, name, day):
        charge = {"date": day, "text": "Wartung", "amount": 9, "vat_rate": 19, "own_invoice": "yes"}
        self.do("record", "charges", name, on=self.today, **charge)
        self.do("invoice_charges", [name])


def _contract_row(name):
    row = {"contract": name, "tariff": "T", "start": FIRST_DAY, "meter": f"Z-{name}", "start_reading": 0, **ADDRESS}
    mandate = MANDATE | {"mandate": f"M-{name}", "mandate_date": EARLY}
    row |= dict.fromkeys(mandate, "") if name == TRANSFERRING else mandate
    return row | {"cycle": "quarterly" if name == QUARTERLY else "annual"}


def _upload(name, rows):
    lines = [rows[0].keys(), *(row.values() for row in rows)]
    return Upload(name, "\n".join(",".join(map(str, line)) for line in lines).encode())


def _outcome(office, method, arguments, options):
    try:
        result = getattr(office, method)(*arguments, **options)
    except WaermekontoError as error:
        return f"{type(error).__name__}: {error}"
    return evolve(result, summary=None) if hasattr(result, "summary") else result


def _open_part(ledger, past):
    def is_later(key):
        return not (past and past.has_claim(key))

    claims = [asdict(claim, recurse=False) for claim in ledger.claims if is_later(claim.key) or claim.is_open]
    postings = [posting for posting in ledger.postings if is_later(posting.claim)]
    amounts = (ledger.credit, ledger.advances, ledger.open, ledger.balance, ledger.free_credit)
    return claims, postings, amounts, ledger.credit_from, ledger.awaits_bill, ledger.instalments
