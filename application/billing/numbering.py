"""The form of the invoice numbers, and the numbers that were taken over from another system."""

from collections.abc import Iterable, Iterator

from attrs import evolve, frozen

from waermekonto.application import results
from waermekonto.application.arguments import Day
from waermekonto.application.context import Context
from waermekonto.application.storage.lookups import By
from waermekonto.application.storage.store import Store, batches, until_saved
from waermekonto.application.use_case import use_case
from waermekonto.domain.billing.numbers import NumberRange, Series, folded_number
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message

_ALL = 10**9


def number_range(store: Store) -> NumberRange:
    """Return the range of invoice numbers, for which only its latest event is read."""
    latest = store.recorder.select_events(NumberRange.id_for(NumberRange.NAME), desc=True, limit=1)
    return NumberRange.after(store.decode(latest[0]) if latest else None)


def old_invoices(store: Store, numbers: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Yield the number and the contract of each item taken over that is one of these, however they are spaced."""
    wanted = set(map(folded_number, numbers))
    holders = store.find(By.OLD_INVOICE, wanted)
    for names in batches(sorted(set().union(*holders.values()))):
        for name, contract in store.load_all(Contract, names).items():
            # An item that was withdrawn is still in the look-ups.
            items = contract.old_items.known_by()
            yield from ((item.number, name) for item in items if folded_number(item.number) in wanted)


@frozen(kw_only=True)
class SetInvoiceNumbers:
    """The request to change the form of the invoice numbers, or only to see it."""

    prefix: str | None = None
    width: int | None = None
    first: int | None = None
    on: Day | None = None


@use_case(SetInvoiceNumbers)
def invoice_numbers(context: Context, request: SetInvoiceNumbers) -> results.InvoiceNumbers:
    """Set the prefix, the width or the first number before the first invoice, and return how numbers are made."""
    store = context.store
    stamp = context.stamp(request.on)

    def attempt() -> NumberRange:
        numbers = number_range(store)
        before = numbers.series
        series = evolve(
            before,
            prefix=before.prefix if request.prefix is None else request.prefix,
            width=before.width if request.width is None else request.width,
            first=before.first if request.first is None else request.first,
        )
        numbers.set_series(series, stamp)
        if series != before:
            _require_none_taken_over(store, series)
            store.commit([numbers])
        return numbers

    numbers = until_saved(attempt)
    series = numbers.series
    return results.InvoiceNumbers(
        prefix=series.prefix,
        width=series.width,
        first=series.first,
        issued=numbers.last,
        next=series.number(numbers.last + 1),
    )


def _require_none_taken_over(store: Store, series: Series) -> None:
    beginnings = [folded_number(series.prefix) + digit for digit in "0123456789"]
    lookups = (
        each for beginning in beginnings for each in store.recorder.select_prefixed(By.OLD_INVOICE, beginning, _ALL)
    )
    taken = [number for number, _ in old_invoices(store, (each.key for each in lookups if series.place_of(each.key)))]
    if taken:
        highest = max(taken, key=lambda number: series.place_of(number) or 0)
        raise RefusedError(Message("takeover.series-collides", number=highest))
