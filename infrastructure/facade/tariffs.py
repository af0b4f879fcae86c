"""The API for tariffs."""

from waermekonto.application.tariffs import changes
from waermekonto.application.tariffs import check as checking
from waermekonto.application.tariffs import prices as pricing
from waermekonto.application.tariffs import standard_cases as comparing
from waermekonto.infrastructure.facade.methods import method
from waermekonto.infrastructure.facade.session import Session


class Tariffs(Session):
    """The methods that show index values and prices, and check a tariff."""

    index = method(pricing.index)
    prices = method(pricing.prices)
    price_changes = method(changes.price_changes)
    check = method(checking.check)
    standard_cases = method(comparing.standard_cases)
