"""Giving each contract its own debtor's account, for good."""

from collections.abc import Iterator, Sequence

from waermekonto.application.books.differences import Difference
from waermekonto.application.storage.lookups import By
from waermekonto.application.storage.store import BATCH, Store
from waermekonto.domain.disclosures.supplier import Bookkeeping
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message


class DebtorNumbers:
    """The numbers of one run. A debtor's account has one digit more than the others, and begins with 1 to 6."""

    def __init__(self, store: Store, settings: Bookkeeping, next_number: int) -> None:
        self._store = store
        self._collective = settings.debtor
        self._allowed = range(10**settings.account_length, 7 * 10**settings.account_length)
        self.next_number = max(next_number, self._allowed.start)
        self._free = self._free_numbers()
        self._given_to: dict[str, list[str]] = {}

    def prepare(self, differences: Sequence[Difference]) -> None:
        """Look up, for a part, whether the numbers that its lists name were given to other contracts."""
        named = (str(each.named_debtor) for each in differences if each.named_debtor and not each.debtor)
        self._given_to = self._store.find(By.GIVEN_DEBTOR, named)

    def number_for(self, difference: Difference) -> int:
        """Return the number that a contract has, the one that its list names, or the next free one."""
        if difference.debtor:
            return difference.debtor
        named = difference.named_debtor
        if named is None:
            number = next(self._free, None)
            if number is None:
                raise RefusedError(Message("books.debtors-used-up", last=str(self._allowed[-1])))
            self.next_number = number + 1
            return number
        if named not in self._allowed:
            first, last = str(self._allowed[0]), str(self._allowed[-1])
            raise RefusedError(Message("books.debtor-out-of-range", debtor=str(named), first=first, last=last))
        if holders := self._given_to.get(str(named)):
            raise RefusedError(Message("books.debtor-taken", debtor=str(named), other=holders[0]))
        return named

    def _free_numbers(self) -> Iterator[int]:
        for start in range(self.next_number, self._allowed.stop, BATCH):
            numbers = range(start, min(start + BATCH, self._allowed.stop))
            named = self._store.find(By.DEBTOR, map(str, numbers))
            yield from (number for number in numbers if str(number) not in named and number != self._collective)
