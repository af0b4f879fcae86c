"""The claims that a contract's invoices and plans give rise to, before any payment."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import lru_cache

from attrs import evolve, frozen
from pendulum import Date

from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.amounts import ZERO_EUROS, euros
from waermekonto.domain.kernel.days import Period, day_after
from waermekonto.domain.kernel.facts import ALWAYS, EVER
from waermekonto.domain.receivables.claims import Claim, CreditTerms, advance_key
from waermekonto.domain.receivables.due_days import Way, due_day, end_of_notice, received_on, working_day_from
from waermekonto.domain.receivables.interest import FLAT_SUM
from waermekonto.domain.receivables.unasked import Unasked
from waermekonto.domain.settlement.invoice import BilledPeriod, Invoice
from waermekonto.domain.supply.collection import PrintedTerms, Reminder
from waermekonto.domain.supply.payments import AdvancePlan


def due_days(plan: AdvancePlan) -> list[Date]:
    """Return the days for which a plan's advances are planned."""
    return list(_monthly(plan.first_due, plan.instalments))


@lru_cache(maxsize=1024)
def _monthly(first: Date, count: int) -> tuple[Date, ...]:
    """Adding months is slow, and most plans share their days."""
    return tuple(first.add(months=month) for month in range(count))


def covering(bills: Sequence[BilledPeriod], day: Date) -> BilledPeriod | None:
    """Return the first of some bills whose period has a day."""
    for billed in bills:
        if day in billed.invoice.period:
            return billed
    return None


@frozen
class Requests:
    """A contract's requests for money, as known on a day."""

    contract: Contract
    terms: CreditTerms
    known_by: Date

    def printed(self, number: str) -> PrintedTerms | None:
        """Return what an invoice's final document says, if it has one."""
        found = self.contract.printed_terms.current(self.known_by).get(number) or self.terms.printed.get(number)
        return found if found and found.known_on <= self.known_by else None

    def sending(self, number: str) -> tuple[Date, Way] | None:
        """Return the day and way of sending: as recorded, or else the day on which the document was written."""
        if dispatch := self.contract.dispatches.current(self.known_by).get(number):
            return dispatch.day, dispatch.way
        printed = self.printed(number)
        return (printed.known_on, "post") if printed else None

    def due_on(self, invoice: Invoice, written_on: Date | None = None) -> Date:
        """Return an invoice's due day. `written_on` is the day of a document that is being written."""
        if printed := self.printed(str(invoice.number)):
            return printed.due_on
        sent_on, way = self.sending(str(invoice.number)) or (written_on or invoice.issued_on, "post")
        return due_day(max(sent_on, invoice.issued_on), self.terms.payment_days, way)

    def invoice_claims(self, billed: BilledPeriod, on: Date) -> list[Claim]:
        """Return the claims of a bill and of the corrections that raise it. A credit has a negative principal.

        A correction that lowers the bill reduces what was asked for before it, as if from the start.
        """
        claims: list[Claim] = []
        for invoice in billed.invoices:
            if invoice.issued_on > on:
                break
            amount = invoice.gross - invoice.paid
            for earlier in claims:
                reduction = min(max(-amount, ZERO_EUROS), max(earlier.principal, ZERO_EUROS))
                earlier.principal -= reduction
                earlier.amount -= reduction
                amount += reduction
            claims.append(self._invoice_claim(invoice, amount))
        return claims

    def cancellation_claim(self, cancellation: Invoice) -> Claim:
        """Return the claim, still without an amount, for a cancelled bill's credit that no new bill can ask back.

        Its letter may have gone out before that was known, so only a reminder brings default about.
        """
        claim = self._invoice_claim(cancellation, ZERO_EUROS)
        printed = self.printed(claim.key)
        was_announced = printed is None or (printed.asked is not None and printed.asked > 0)
        return evolve(claim, default_from=self._after_first_reminder(claim.key), was_announced=was_announced)

    def _invoice_claim(self, invoice: Invoice, amount: Decimal) -> Claim:
        number = str(invoice.number)
        due_on = self.due_on(invoice)
        sending = self.sending(number)
        in_time = sending is None or end_of_notice(*sending) <= due_on
        printed = self.printed(number)
        # A document that is written after the invoice was sent is not the letter that the customer has got.
        is_letter = printed and sending and printed.known_on <= sending[0]
        return Claim(
            key=number,
            kind="invoice",
            day=invoice.issued_on,
            due_on=due_on,
            default_from=day_after(due_on) if in_time else self._after_first_reminder(number),
            amount=amount,
            principal=amount,
            was_sent=sending is not None,
            unasked=Unasked(printed if is_letter else None),
        )

    def taken_over_claims(self, on: Date) -> Iterator[Claim]:
        """Yield the open items of another system. Interest goes on from the day up to which that has counted it."""
        for item in self.contract.old_items.known_by(self.known_by):
            if item.day <= on:
                yield Claim(
                    key=item.number,
                    kind="taken_over",
                    day=item.day,
                    due_on=item.due_on,
                    default_from=day_after(max(item.due_on, item.interest_until or item.due_on)),
                    amount=item.amount,
                    principal=item.amount,
                    costs=item.costs,
                    old_item=item,
                    awaits_word=item.being_debited,
                    has_flat_sum=item.costs >= FLAT_SUM,
                )

    def _after_first_reminder(self, key: str) -> Date | None:
        """A due day that was named too early brings no default. The first reminder does (§ 286 Abs. 1 BGB)."""
        first = next((each for each in self.contract.reminders.known_by(self.known_by) if key in each.levels), None)
        return None if first is None else self.after_arrival(first)

    def after_arrival(self, reminder: Reminder) -> Date:
        """Return the day after the one on which a reminder counts as received."""
        return day_after(received_on(*self.sending(reminder.file) or (reminder.day, "post")))

    def advance_claims(self, ever_billed: Sequence[BilledPeriod], but_for: Period | None = None) -> Iterator[Claim]:
        """Yield the planned advances in order, but for those of some days. A later plan takes over from its first day.

        An advance lapses with the first bill for its day, and stays so if that is cancelled: the next bill asks anew.
        """
        supply = self.contract.supply_known_by(self.known_by)
        plans = sorted(self.contract.plans.current(self.known_by).values(), key=lambda plan: plan.first_due)
        cut_off = self.contract.cut_off or ALWAYS
        for plan, stop in zip(plans, [*(later.first_due for later in plans[1:]), EVER], strict=False):
            announced = self._announced_from(plan)
            amount = euros([plan.amount])
            end = min(stop, supply.period.stop)
            for day in due_days(plan):
                if day >= end:
                    break
                if but_for and day in but_for:
                    continue
                billed = covering(ever_billed, supply.nearest_day(day))
                due_on = working_day_from(max(day, announced))
                yield Claim(
                    key=advance_key(day),
                    kind="advance",
                    day=day,
                    due_on=due_on,
                    default_from=day_after(due_on),
                    amount=amount,
                    principal=amount,
                    plan=plan,
                    awaits_word=day <= cut_off,
                    lapsed_on=billed.invoice.issued_on if billed else None,
                )

    def _announced_from(self, plan: AdvancePlan) -> Date:
        """A bill's letter announces the plan that follows it, so a late letter puts off the first advances too."""
        printed = self.printed(plan.after_bill) if plan.after_bill else None
        if printed is None or printed.asked is None or printed.known_on < plan.known_on:
            return plan.first_due
        return min(printed.due_on, end_of_notice(printed.known_on))
