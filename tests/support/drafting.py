"""A sample contract without a store: 10 kW from 2023 on, at ten cents a kWh, with every day weighing the same."""

from datetime import UTC, datetime
from decimal import Decimal

from attrs import evolve
from pendulum import Date

from waermekonto.domain.billing.corrections import draft_corrections
from waermekonto.domain.billing.drafts import Run, draft_bills
from waermekonto.domain.contracts import events
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.kernel.facts import ALWAYS
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.settings import Settings
from waermekonto.domain.supply.meters import Meter, Reading
from waermekonto.domain.supply.terms import Supply, Terms
from waermekonto.domain.tariffs.clause import Clause, PriceRule, Tier
from waermekonto.domain.tariffs.prices import PriceBook
from waermekonto.domain.tariffs.shared import SharedFacts
from waermekonto.domain.vat import VatChange

NOW = datetime(2026, 1, 10, 12, tzinfo=UTC)
TODAY = Date(2026, 1, 10)
STAMP = CommandStamp(TODAY, "tester", NOW)
_FIRST = {"known_on": ALWAYS, "source": Place("sample"), "serial": 1}
_HEAT = PriceRule(id="AP", name="Arbeitspreis", tiers=(Tier(number=None, unit="EUR/kWh", base=Decimal("0.10")),))
_CLAUSE = Clause(
    tariff="T",
    name="Muster",
    constants={},
    valid_from=Date(2020, 1, 1),
    prices={"AP": _HEAT},
    indices={},
    weighting="days",
    **_FIRST,
)
BOOK = PriceBook(SharedFacts({"T": [_CLAUSE]}, {}, [VatChange(valid_from=ALWAYS, rate=Decimal(19), **_FIRST)]))


def year(number):
    return Period.of_months(12 * number, 12)


def codes(messages):
    return [message.code for message in messages]


def contract_read_at(year_ends, *, capacity_kw=10, cycle=None):
    """Return contract C, whose meter starts at 0 and shows these values at the end of these years."""
    contract = Contract.replayed("C")
    capacity = capacity_kw and Decimal(capacity_kw)
    terms = Terms(valid_from=None, tariff="T", capacity_kw=capacity, cycle=cycle, **_FIRST)
    _record(contract, events.SupplyAgreed, supply=Supply(start=Date(2023, 1, 1), **_FIRST))
    _record(contract, events.TermsAgreed, terms=terms)
    _record(contract, events.MeterRecorded, meter=Meter(slot=1, number="Z", start_reading=Decimal(0), **_FIRST))
    for number, value in year_ends.items():
        read(contract, number, value)
    return contract


def read(contract, number, value):
    """Record the meter's value at the end of a year, in place of any that it had."""
    day = Date(number, 12, 31)
    replaces = tuple(old.serial for old in contract.readings if old.day == day)
    place = _FIRST | {"serial": len(contract.readings) + 1}
    reading = Reading(day=day, value=Decimal(value), replaces=replaces, **place)
    _record(contract, events.ReadingsRecorded, readings=(reading,))


def run(*, estimate=False, release=False, **settings):
    return Run(BOOK, Settings(**settings), TODAY, estimate, release)


def issue(contract, draft):
    invoice = evolve(draft, number=f"WK-{len(contract.invoices) + 1:06}")
    contract.issue(invoice, BOOK.facts, STAMP)
    return invoice


def bill(contract, number, *, estimate=False):
    """Issue the bill for a year, even if it would be held."""
    (draft,) = draft_bills(contract, year(number), run(estimate=estimate, release=True)).invoices
    return issue(contract, draft)


def corrections(contract, *, release=False):
    return draft_corrections(contract, BOOK, Settings(), TODAY, release=release)


def _record(contract, event_class, **fields):
    contract.trigger_event(event_class, timestamp=NOW, on=ALWAYS, by="tester", **fields)
