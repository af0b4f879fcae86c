"""Finding contracts by name, street or any of their numbers, through the look-ups alone."""

from collections.abc import Iterator, Sequence

from attrs import frozen
from pendulum import Date

from waermekonto.application.billing.numbering import number_range, old_invoices
from waermekonto.application.context import Context
from waermekonto.application.storage.lookups import By, search_words, words_of
from waermekonto.application.storage.store import Store, batches
from waermekonto.application.use_case import use_case
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Addressee, Customer
from waermekonto.domain.supply.meters import meter_key

SHOWN = 25
_DEPTHS = (2 * SHOWN, 1_000, 20_000)
"""How many look-ups of each word are read. The next depth is tried only while all words are common."""
_MOST_WORDS = 6
_MOST_CHECKED = 1_000


@frozen
class Hit:
    """A contract that was found, with the meter or invoice that led to it."""

    contract: str
    addressee: Addressee | None
    meter: str | None = None
    invoice: str | None = None


@frozen
class Found:
    """The first hits of a search."""

    hits: Sequence[Hit]
    more: bool
    """Whether a narrower search may find others."""


@frozen
class Search:
    """A request to find contracts by what a clerk has typed."""

    text: str


@use_case(Search)
def search(context: Context, request: Search) -> Found:
    """Find contracts. Numbers of meters and invoices match as a whole, and each other word by its beginning."""
    store = context.store
    on = context.today()
    text = request.text.strip()
    words = words_of(text)[:_MOST_WORDS]
    if not text or not text.isprintable():
        return Found((), more=False)
    exact = [*_by_invoice(store, text, on), *_by_meter(store, text, on)]
    if not words and store.load(Contract, text).version:
        exact.append(_hit(store, text, on))
    names, more = _candidates(store, words) if words else ([], False)
    names.sort(key=lambda name: (name.casefold() != text.casefold(), name))
    withdrawn = store.withdrawn_contracts()
    names = [name for name in names if name not in withdrawn]
    hits = {hit.contract: hit for hit in exact if hit.contract not in withdrawn}
    for batch in batches(names[:_MOST_CHECKED], SHOWN + 1):
        for name, customer in store.load_all(Customer, batch).items():
            addressee = addressee_on(customer, on)
            # The look-ups also hold the names that a customer once had.
            own = [*words_of(name), *(search_words(addressee) if addressee else ())]
            if all(any(each.startswith(word) for each in own) for word in words):
                hits.setdefault(name, Hit(name, addressee))
        if len(hits) > SHOWN:
            break
    return Found(list(hits.values())[:SHOWN], more or len(hits) > SHOWN or len(names) > _MOST_CHECKED)


def addressee_on(customer: Customer, on: Date) -> Addressee | None:
    """Return a customer's name and address as they are on a day."""
    return customer.addressee(customer.serials_on(on))


def _candidates(store: Store, words: Sequence[str]) -> tuple[list[str], bool]:
    """Return contracts that may match all words, and whether some were left out."""
    complete: dict[str, set[str]] = {}
    for depth in _DEPTHS:
        partial = []
        for word in words:
            if word in complete:
                continue
            lookups = store.recorder.select_prefixed(By.WORD, word, depth)
            if len(lookups) < depth:
                complete[word] = {lookup.name for lookup in lookups}
            else:
                partial.append({lookup.name for lookup in lookups})
        names = set.intersection(*(complete.values() or partial))
        if complete and (not partial or len(names) <= _DEPTHS[0]):
            break
        if not complete and len(names) >= 2 * SHOWN:
            break
    if complete and len(names) > _MOST_CHECKED and partial:
        return list(names.intersection(*partial)), True
    return list(names), not complete


def _by_invoice(store: Store, text: str, on: Date) -> Iterator[Hit]:
    # An item that was taken over has no invoice here to show, so the hit is its contract.
    yield from (_hit(store, name, on) for _, name in old_invoices(store, [text]))
    for number in sorted(number_range(store).series.meant_by(text)):
        yield from (_hit(store, name, on, invoice=number) for name in store.find(By.INVOICE, [number])[number])


def _by_meter(store: Store, text: str, on: Date) -> Iterator[Hit]:
    keys = {meter_key(text), meter_key(text.upper())}
    names = sorted({name for names in store.find(By.METER, keys).values() for name in names})
    for name, contract in store.load_all(Contract, names[: SHOWN + 1]).items():
        # A number that was put right or withdrawn is still in the look-ups.
        numbers = [meter.number for meter in contract.meters.current(on).values() if meter_key(meter.number) in keys]
        if numbers:
            yield _hit(store, name, on, meter=numbers[0])


def _hit(store: Store, name: str, on: Date, *, meter: str | None = None, invoice: str | None = None) -> Hit:
    return Hit(name, addressee_on(store.load(Customer, name), on), meter, invoice)
