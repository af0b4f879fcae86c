"""The API for tariffs."""

from pathlib import Path

from waermekonto.application import arguments
from waermekonto.application.arguments import Day, FileName, name, optional_name
from waermekonto.application.results import (
    IndexValue,
    PriceChanges,
    PriceList,
    TariffCheck,
)
from waermekonto.application.tariffs import check
from waermekonto.application.tariffs.changes import price_changes
from waermekonto.application.tariffs.prices import index_values, price_list
from waermekonto.application.use_case import guarded
from waermekonto.infrastructure.facade.session import Session
from waermekonto.infrastructure.readers import rows as tables
from waermekonto.infrastructure.readers.options import Options


class Tariffs(Session):
    @guarded
    def index(self, series: str, *, on: Day | None = None) -> list[IndexValue]:
        """Return the known values of a series, each in its latest publication."""
        return index_values(self._store, arguments.name(series, "series"), self._day(on))

    @guarded
    def prices(
        self, tariff: str, *, day: Day, contract: str | None = None, explain: bool = False, on: Day | None = None
    ) -> PriceList:
        """Return the prices that are valid on a day."""
        tariff, contract = arguments.name(tariff, "tariff"), arguments.optional_name(contract, "contract")
        return price_list(self._store, tariff, arguments.day(day, "day"), contract, self._day(on), explain=explain)

    @guarded
    def price_changes(
        self, tariff: str, *, day: Day, contract: str | None = None, on: Day | None = None
    ) -> PriceChanges:
        """Split the last change of each price that is valid on a day into the shares of its indices."""
        tariff, contract = name(tariff, "tariff"), optional_name(contract, "contract")
        return price_changes(self._store, tariff, arguments.day(day, "day"), contract, self._day(on))

    @guarded
    def check(
        self, tariff: str, *, printed: FileName | None = None, contract: str | None = None, on: Day | None = None
    ) -> TariffCheck:
        """Compare a table of printed prices with the clause, and list doubts about the tariff."""
        day = self._day(on)
        rows = tables.PRINTED.read_files([Path(printed)] if printed else [], Options(day, self._today()))
        return check.check_tariff(self._store, name(tariff, "tariff"), rows, optional_name(contract, "contract"), day)
