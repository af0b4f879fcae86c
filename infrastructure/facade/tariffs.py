"""The API for tariffs."""

from typing import TYPE_CHECKING

from waermekonto.infrastructure.facade.methods import method, on_first_use
from waermekonto.infrastructure.facade.session import Session

if TYPE_CHECKING:
    from waermekonto.application.tariffs import changes
    from waermekonto.application.tariffs import check as checking
    from waermekonto.application.tariffs import prices as pricing
    from waermekonto.application.tariffs import standard_cases as comparing
else:
    changes = on_first_use("tariffs.changes")
    checking = on_first_use("tariffs.check")
    pricing = on_first_use("tariffs.prices")
    comparing = on_first_use("tariffs.standard_cases")


class Tariffs(Session):
    """The methods that show index values and prices, and check a tariff."""

    index = method(lambda: pricing.index)
    prices = method(lambda: pricing.prices)
    price_changes = method(lambda: changes.price_changes)
    check = method(lambda: checking.check)
    standard_cases = method(lambda: comparing.standard_cases)
