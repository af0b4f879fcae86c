"""The calendar of the play: days pass, the bank's files come in, and after each step the accounts are checked."""

from datetime import date, timedelta
from random import Random

from support.books import assert_books_hold
from support.letters import ADDRESS, NETWORK, prepare
from support.years import checks
from support.years.bank import Bank
from support.years.checks import Account, Customer

FIRST_DAY = date(2024, 1, 1)
LAST_DAY = date(2026, 5, 31)
_UNCLEAR_SUMS = ("matching.batch-differs", "matching.unknown-batch", "matching.several-batches")


def _iban(number):
    """Return a made-up IBAN with right check digits."""
    account = f"12030000{number:010}"
    return f"DE{98 - int(account + '131400') % 97:02}{account}"


class Play:
    def __init__(self, office, seed):
        self.office = office
        self.dice = Random(seed)
        self.bank = Bank(self.dice)
        self.today = FIRST_DAY
        self.customers = []
        self.orders = {}
        """The blocks of each batch."""
        self.assigned = []
        """The transactions that a clerk has assigned, with their contracts."""
        self._events = 0
        prepare(office)
        for series in ("GAS", "LOHN"):
            office.publish({"2022-12": 100}, series)
        office.publish({f"{year}-{month:02}": 280 for year in (2023, 2026) for month in range(1, 13)}, "GRADTAGE")
        for year in (2024, 2026):
            network = office.file("network.toml", NETWORK.replace("2025", str(year)))
            office.import_files("network", network, on=FIRST_DAY)
        office.import_files("statutory", on=FIRST_DAY)
        office.settings({"reminder_fee_cents": self.dice.choice([0, 120]), "default_interest": self.dice.randint(0, 1)})

    def note(self, what, *details):
        """Print a step, so that a failure shows the story that led to it."""
        print(self.today, what, *details)

    def move_in(self, start, *, has_mandate):
        number = len(self.customers) + 1
        customer = Customer(f"K{number}", _iban(number), start, has_mandate)
        cells = {"iban": customer.iban, "email": "kunde@muster.example", "buyer_reference": "R-1"}
        if has_mandate:
            cells |= {"mandate": f"M-{number}", "mandate_date": "2023-12-01"}
        consumer = self.dice.choice(["yes", "yes", "no"])
        self.office.contract(customer.name, start=start, consumer=consumer, on=self.today, **ADDRESS | cells)
        self.customers.append(customer)
        self.note("move in", customer.name, start, "mandate" if has_mandate else "")
        return customer

    def account(self, customer):
        return Account(self.office, self.bank, customer, self.today)

    def hand_in(self, batch, content):
        """Give a file to the bank, and return each customer's orders in it."""
        blocks = self.bank.take(content, self.today)
        self.orders[batch] = blocks
        orders = [order for block in blocks for order in block.orders]
        self.note("batch", batch, [(each.end_to_end_id, str(each.amount), each.text) for each in orders])
        assert {order.iban for order in orders} <= {customer.iban for customer in self.customers}
        by_customer = [(each, [order for order in orders if order.iban == each.iban]) for each in self.customers]
        return [(customer, own) for customer, own in by_customer if own]

    def wait(self, days):
        """Let days pass, and import what the bank has sent."""
        self.today += timedelta(days)
        for position, report in enumerate(self.bank.reports_by(self.today)):
            self.note("import", report.label)
            file = self.office.file(f"bank-{self.today}-{position}.xml", report.content)
            self.office.import_files("payments", file, on=self.today)
            for movement in report.booked:
                movement.told_booked = True
            for movement in report.undone:
                movement.told_undone = True
        self._clear_waiting_list()
        self.check()

    def _clear_waiting_list(self):
        """A clerk asks the payer of each transfer that waits. Nothing else may need a clerk."""
        for each in self.office.unmatched(on=self.today):
            if movement := self.bank.transfers.get((each.day, each.amount, each.reference)):
                name = next(customer.name for customer in self.customers if customer.iban == movement.iban)
                self.note("assign", name, each.amount, each.reason.code)
                self.office.assign(each.id, name, on=self.today)
                self.assigned.append((each, name))
            else:
                assert each.reason.code in _UNCLEAR_SUMS, each
                assert not self.bank.is_idle, f"{each} waits although the bank has told all"

    @property
    def has_waiting_sum(self):
        return bool(self.office.unmatched(on=self.today))

    def check(self):
        """Check every account and the books, if anything was recorded since the last time."""
        before, self._events = self._events, self.office.event_count()
        if before == self._events:
            return
        is_known = not self.has_waiting_sum
        for customer in self.customers:
            account = self.account(customer)
            checks.assert_adds_up(account)
            if is_known:
                checks.assert_agrees_with_bank(account)
        assert_books_hold(self.office, self.today)
