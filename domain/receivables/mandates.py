"""Direct debit mandates: whether one can be used, and what the bank must be told has changed."""

from collections.abc import Callable, Iterator, Sequence

from attrs import frozen
from pendulum import Date

from waermekonto.domain.contracts.bank_accounts import BankAccount
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.facts import ALWAYS, EVER
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.receivables.orders import BankOrder
from waermekonto.domain.supply.payments import Debit

MONTHS_TO_LAPSE = 36
"""A mandate under which nothing was presented for so long may not be used again (SEPA core rulebook)."""


@frozen(kw_only=True)
class Amendment:
    """How a mandate differs from what the payer's bank last saw of it."""

    new_account: bool = False
    former_creditor_id: str | None = None


@frozen
class Mandates:
    """A contract's mandates, with the debits that were drawn under them."""

    customer: Customer
    contract: Contract

    def given_for(self, day: Date, known_by: Date = EVER) -> BankAccount | None:
        """Return the account of a day if it has a mandate that is not revoked, whether or not that can be used."""
        account = self.customer.bank_account(day, known_by)
        return account if account and account.has_mandate else None

    def usable_for(self, day: Date, known_by: Date = EVER) -> BankAccount | None:
        """Return the account from which a debit can be collected on a day, if there is one."""
        account = self.given_for(day, known_by)
        return account if account and not any(self.faults(account, day)) else None

    def faults(self, account: BankAccount, day: Date) -> Iterator[Message]:
        """Yield what forbids collecting under an account's mandate on a day."""
        yield from account.mandate_faults()
        signed_on = account.signed_on or ALWAYS
        if signed_on > day:
            yield Message("mandates.signed-later", mandate=account.mandate, signed_on=signed_on, day=day)
        elif _has_lapsed(signed_on, day):
            # The term runs from the last debit. Where we know of none, another system may have drawn one.
            last_use = self._last_use(account)
            if last_use and _has_lapsed(last_use, day):
                yield Message("mandates.lapsed", mandate=account.mandate, since=last_use, months=MONTHS_TO_LAPSE)

    def may_have_lapsed(self, account: BankAccount, day: Date) -> bool:
        """Return whether a mandate has had no debit here, and is old enough to have lapsed in another system."""
        return _has_lapsed(account.signed_on or ALWAYS, day) and self._last_use(account) is None

    def amendment(
        self, account: BankAccount, orders: Sequence[BankOrder], creditor_id: str, creditor_on: Callable[[Date], str]
    ) -> Amendment | None:
        """Return what a debit must say has changed. It is said until a debit with the new details was booked.

        `creditor_on` gives the supplier's creditor id of a day, which a debit of store format 1 does not hold.
        """
        ibans: list[str | None] = []
        creditors: list[str] = []
        for order in reversed(orders):
            debit = order.fact
            if not isinstance(debit, Debit) or order.state == "withdrawn":
                continue
            drawn_on = self._account_of(debit)
            if drawn_on and drawn_on.mandate == account.mandate:
                ibans.append(drawn_on.iban)
                creditors.append(debit.creditor_id or creditor_on(debit.known_on) or creditor_id)
                if order.state == "booked":
                    break
        else:
            ibans.append(account.signed_for)
        amendment = Amendment(
            new_account=any(iban != account.iban for iban in ibans),
            former_creditor_id=next((former for former in creditors if former != creditor_id), None),
        )
        return None if amendment == Amendment() else amendment

    def _account_of(self, debit: Debit) -> BankAccount | None:
        return self.customer.bank_account_of(debit.addressee or self.customer.serials_on(debit.known_on))

    def _last_use(self, account: BankAccount) -> Date | None:
        """A debit that came back was presented too. One that was withdrawn was not."""
        for debit in sorted(self.contract.debits.known_by(), key=lambda debit: debit.bank_day, reverse=True):
            drawn_on = self._account_of(debit)
            if drawn_on and drawn_on.mandate == account.mandate:
                return debit.bank_day
        accounts = (
            (use, self.customer.bank_account_of(use.addressee)) for use in self.contract.mandate_uses.known_by()
        )
        return max((use.day for use, used in accounts if used and used.mandate == account.mandate), default=None)


def _has_lapsed(last_use: Date, day: Date) -> bool:
    return day > last_use.add(months=MONTHS_TO_LAPSE)


def mandate_days(customer: Customer, known_by: Date) -> list[Period]:
    """Return the days on which the supplier knew of a mandate that the customer had given and not revoked."""
    changes = (day for entry in customer.addressees for day in (entry.known_on, entry.valid_from) if day)
    pieces = Period(ALWAYS, EVER).split(day for day in changes if day <= known_by)
    accounts = ((piece, customer.bank_account(piece.start, piece.start)) for piece in pieces)
    return [piece for piece, account in accounts if account and account.has_mandate]
