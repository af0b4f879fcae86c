"""Tariffs and index values without a store. All figures are made up."""

from datetime import UTC, datetime
from decimal import Decimal
from textwrap import dedent

import pytest
from pendulum import Date

from waermekonto.application.ports.readers import Upload
from waermekonto.domain.indices.publications import Publication
from waermekonto.domain.indices.series import IndexRow, IndexSeries
from waermekonto.domain.kernel.errors import Place, RefusedError
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.tariffs.prices import PriceBook
from waermekonto.domain.tariffs.shared import SharedFacts
from waermekonto.infrastructure.readers.tariffs import read_tariffs

STAMP = CommandStamp(Date(2019, 1, 1), "tester", datetime(2019, 1, 1, tzinfo=UTC))


def read_tariff(body, valid_from="2019-01-01"):
    """Return what the reader makes of a version of tariff T."""
    text = f'id = "T"\nvalid_from = {valid_from}\n{dedent(body)}'
    return read_tariffs([Upload("tariff.toml", text.encode())], STAMP.on)


def clause(body, valid_from="2019-01-01"):
    """Return a version of tariff T, which must have no fault."""
    parsed = read_tariff(body, valid_from)
    assert not parsed.faults, parsed.faults
    return parsed.rows[0]


def index_as_price(index, settings="", formula="I"):
    """Return the text of a tariff whose price AP is index I of series S, adjusted each January."""
    return f"""{settings}
        [index.I]
        series = "S"
        {index}
        [price.AP]
        unit = "EUR/MWh"
        formula = "{formula}"
        adjusts = ["01-01"]
        decimals = 4
        """


class SampleTariff:
    """Versions of tariff T, and the series that they read."""

    def __init__(self, *clauses):
        self.clauses = clauses
        self.series = {}

    def publish(self, values, series="S", *, published_on=None, replace=False, **fields):
        """Import values by period, and return the recording."""
        known_on = Date.fromisoformat(published_on) if published_on else STAMP.on
        publications = [
            Publication(known_on=known_on, source=Place("index.csv"), period=period, value=Decimal(value), **fields)
            for period, value in values.items()
        ]
        rows = [IndexRow(series, each, dated=bool(published_on), digest=None) for each in publications]
        recording = Recording(STAMP, replace=replace)
        self.series.setdefault(series, IndexSeries.replayed(series)).publish(rows, recording)
        return recording

    def book(self, on=None):
        """Return the prices as they were known on a day, or as they are with all that is known."""
        known_by = Date.fromisoformat(on) if on else EVER
        publications = {name: series.publications.known_by(known_by) for name, series in self.series.items()}
        return PriceBook(SharedFacts({"T": self.clauses}, publications, ()))

    def price(self, day, *, on=None, supply_start=None):
        """Return price AP on a day."""
        book = self.book(on)
        day = Date.fromisoformat(day)
        version = book.clause_on("T", day)
        rule = version.prices["AP"]
        return book.price(version, rule, rule.tiers[0], day, supply_start and Date.fromisoformat(supply_start))

    def refusal(self, day):
        """Return the message with which price AP is refused on a day."""
        with pytest.raises(RefusedError) as refused:
            self.price(day)
        return refused.value.message
