"""A bank that carries out our SEPA files, keeps its own count of the money, and reports in camt and pain.002.

It knows customers by their IBAN alone, and uses nothing of the product.
"""

from datetime import date, timedelta
from decimal import Decimal
from itertools import count

from attrs import Factory, define
from lxml import etree

from support import bank as files


@define(eq=False)
class Movement:
    """A debit, a refund or a customer's transfer. The amount is positive if it comes to the supplier."""

    iban: str
    amount: Decimal
    text: str
    end_to_end_id: str | None = None
    mandate: str | None = None
    is_booked: bool = False
    is_undone: bool = False
    """Rejected, lost or returned."""
    told_booked: bool = False
    told_undone: bool = False

    @property
    def particulars(self):
        return {"end_to_end_id": self.end_to_end_id, "mandate": self.mandate, "iban": self.iban, "name": "Musterkunde"}


@define(eq=False)
class Block:
    """The orders of one file for one day."""

    message: str
    id: str
    day: date
    orders: list[Movement]


@define(eq=False)
class Report:
    """A file that reaches the supplier on a day, and what it tells."""

    day: date
    label: str
    content: str
    booked: list[Movement] = Factory(list)
    undone: list[Movement] = Factory(list)


def blocks_in(content):
    """Read a pain.008 or a pain.001."""
    root = etree.fromstring(content)
    sign = 1 if "pain.008" in root.tag else -1
    account = ".//{*}DbtrAcct//{*}IBAN" if sign > 0 else ".//{*}CdtrAcct//{*}IBAN"
    blocks = []
    for block in root.iterfind(".//{*}PmtInf"):
        orders = [
            Movement(
                iban=order.findtext(account),
                amount=sign * Decimal(order.findtext(".//{*}InstdAmt")),
                text=order.findtext(".//{*}Ustrd"),
                end_to_end_id=order.findtext(".//{*}EndToEndId"),
                mandate=order.findtext(".//{*}MndtId"),
            )
            for order in block.iter("{*}DrctDbtTxInf", "{*}CdtTrfTxInf")
        ]
        assert abs(total(orders)) == Decimal(block.findtext("{*}CtrlSum"))
        day = date.fromisoformat(block.findtext("{*}ReqdColltnDt") or block.findtext("{*}ReqdExctnDt/{*}Dt"))
        blocks.append(Block(root.findtext(".//{*}MsgId"), block.findtext("{*}PmtInfId"), day, orders))
    return blocks


def total(movements):
    return sum((each.amount for each in movements), Decimal("0.00"))


class Bank:
    def __init__(self, dice):
        self.dice = dice
        self.is_reliable = False
        """Once set, nothing new is rejected, returned or late."""
        self.movements = []
        self.reports = []
        self.transfers = {}
        """The customers' transfers by day, amount and text, as a clerk finds out by asking."""
        self.lost = set()
        """The orders of files that never arrived, until a clerk finds out."""
        self._blocks = []
        self._references = (f"B{number}" for number in count(1))

    @property
    def is_idle(self):
        return not (self._blocks or self.reports)

    def of(self, iban):
        return [each for each in self.movements if each.iban == iban]

    def holds(self, iban):
        """Return what has really come from an account."""
        return total(each for each in self.of(iban) if each.is_booked and not each.is_undone)

    def has_reported(self, iban):
        """Return what has come from an account, as far as the supplier was told."""
        return total(each for each in self.of(iban) if each.told_booked and not each.told_undone)

    def under_way(self, iban):
        """Return the orders of which the supplier has heard nothing yet."""
        return [each for each in self.of(iban) if each.end_to_end_id and not (each.told_booked or each.told_undone)]

    def take(self, content, today):
        """Take a file, and return its blocks."""
        blocks = blocks_in(content)
        orders = [order for block in blocks for order in block.orders]
        assert not {each.end_to_end_id for each in orders} & {each.end_to_end_id for each in self.movements}
        assert all(block.day > today and block.day.weekday() < 5 for block in blocks)
        self.movements += orders
        self._blocks += blocks
        first = blocks[0]
        if self._mishap(0.04):
            self.delete(orders)
            self.lost.update(orders)
        elif self._mishap(0.05):
            self._reject(today, orders, files.status_report(first.message))
        elif self._mishap(0.05):
            self._reject(today, first.orders, files.status_report(first.message, block=first.id))
        elif self._mishap(0.1):
            order = self.dice.choice(first.orders)
            report = files.status_report(first.message, block=first.id, end_to_end_ids=[order.end_to_end_id])
            self._reject(today, [order], report)
        return blocks

    def delete(self, orders):
        """Drop orders, so that they are never carried out."""
        for order in orders:
            order.is_undone = True

    def transfer(self, iban, amount, text, today):
        """Book a customer's transfer."""
        if (today, amount, text) in self.transfers:
            return
        movement = Movement(iban, amount, text, is_booked=True)
        self.movements.append(movement)
        self.transfers[today, amount, text] = movement
        entry = files.entry(today, self._detail(movement), reference=next(self._references))
        self._tell(today, f"transfer {amount} {text}", [entry], booked=[movement])

    def reports_by(self, today):
        """Carry out what is due by a day, and hand over the files that have reached the supplier."""
        for block in [block for block in self._blocks if block.day <= today]:
            self._blocks.remove(block)
            self._carry_out(block)
        arrived = sorted((report for report in self.reports if report.day <= today), key=lambda report: report.day)
        self.reports = [report for report in self.reports if report.day > today]
        return arrived

    def _mishap(self, chance):
        return not self.is_reliable and self.dice.random() < chance

    def _delay(self):
        return timedelta(self.dice.randint(3, 45) if self._mishap(0.2) else self.dice.randint(0, 2))

    def _reject(self, today, orders, content):
        self.delete(orders)
        label = f"rejection of {[each.end_to_end_id for each in orders]}"
        for _ in range(1 + self._mishap(0.2)):
            self.reports.append(Report(today + self._delay(), label, content, undone=orders))

    def _tell(self, day, label, entries, kind="053", **told):
        """Report entries: perhaps late, perhaps twice, and perhaps in a camt.052 too."""
        again = [self.dice.choice([kind, "052"]) if kind == "053" else kind] if self._mishap(0.2) else []
        for each in (kind, *again):
            content = files.statement(entries, kind=each)
            self.reports.append(Report(day + self._delay(), f"camt.{each} of {day}: {label}", content, **told))

    def _detail(self, movement):
        return files.payment(movement.amount, movement.text, **movement.particulars)

    def _carry_out(self, block):
        orders = [order for order in block.orders if not order.is_undone]
        if not orders:
            return
        day = block.day
        style = self.dice.choice(["singly", "with details", "as a sum", "as a sum with camt.054"])
        label = f"{style} {[(each.end_to_end_id, str(each.amount)) for each in orders]}"
        details = [self._detail(order) for order in orders]
        reference = next(self._references)
        names = {"block": block.id, "message": block.message}
        if style == "singly":
            entries = [files.entry(day, detail, reference=next(self._references)) for detail in details]
        elif style == "with details":
            entries = [files.entry(day, *details, reference=reference, **names)]
        else:
            if style == "as a sum with camt.054":
                names = self.dice.choice([names, {}])
                listed = files.entry(day, *details, reference=reference, **names)
                self._tell(day, label, [listed], "054", booked=orders)
            entries = [files.batch_sum(day, total(orders), count=len(orders), reference=reference, **names)]
        self._tell(day, label, entries, booked=orders)
        for order in orders:
            order.is_booked = True
            if self._mishap(0.12):
                self._return(order, day + timedelta(self.dice.choice([1, 3, 5, 20, 55])))

    def _return(self, order, day):
        order.is_undone = True
        reference = next(self._references)
        if self._mishap(0.2):
            entry = files.reversal(day, order.amount, order.text, reference=reference, **order.particulars)
        else:
            fee = self.dice.choice(["0.00", "3.00"]) if order.amount > 0 else "0.00"
            detail = files.returned(order.amount, order.text, fee=fee, **order.particulars)
            entry = files.entry(day, detail, reference=reference)
        self._tell(day, f"return of {order.end_to_end_id} {order.amount}", [entry], undone=[order])
