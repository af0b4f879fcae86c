"""The part of an invoice's claim that no letter has asked for. It brings no default."""

from decimal import Decimal

from attrs import Factory, define
from pendulum import Date

from waermekonto.domain.kernel.amounts import ZERO_EUROS, euros
from waermekonto.domain.supply.collection import PrintedTerms


@define
class Unasked:
    """What a letter wrongly took as paid, or what has opened again since. It follows the ledger's entries."""

    _letter: PrintedTerms | None = None
    """The invoice's own, until the ledger has passed its day."""
    _amount: Decimal = ZERO_EUROS
    _in_the_post: list[tuple[Date, Decimal]] = Factory(list)
    """What each reminder has asked for of it, with the day after that one arrives."""

    def on(self, day: Date) -> Decimal:
        """Return what the customer has not been asked for on a day that is not before the last entry."""
        return self._amount + euros(amount for since, amount in self._in_the_post if day < since)

    @property
    def days_of_change(self) -> list[Date]:
        return [since for since, _ in self._in_the_post]

    def reach(self, day: Date, principal: Decimal) -> None:
        """Compare the principal with what the letter asked for, once the entries of the letter's day are played."""
        letter = self._letter
        if letter and letter.asked is not None and letter.known_on < day:
            self._amount = max(principal - max(letter.asked, ZERO_EUROS), ZERO_EUROS)
            self._letter = None

    def add(self, amount: Decimal, principal: Decimal) -> None:
        """Note that a principal is raised by an amount."""
        self._amount = min(self._amount, principal) + amount

    def remind(self, since: Date, left_out: Decimal) -> None:
        """Note a reminder that asks for all that is open, less an amount."""
        if self._amount > left_out:
            self._in_the_post.append((since, self._amount - left_out))
            self._amount = left_out
