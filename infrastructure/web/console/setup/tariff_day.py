"""What a tariff costs on one day: its prices, and what the standard customers pay."""

from collections.abc import Sequence
from decimal import Decimal

from attrs import Factory, define
from pendulum import Date

from waermekonto.application import spellings
from waermekonto.application.tariffs.prices import prices
from waermekonto.application.tariffs.standard_cases import sizes_needed, standard_cases
from waermekonto.domain.kernel.errors import RefusedError, UsageError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.settlement.standard_cases import CASES
from waermekonto.domain.tariffs.clause import Clause
from waermekonto.infrastructure.web.console.fields import Field
from waermekonto.infrastructure.web.console.forms import Form
from waermekonto.infrastructure.web.console.page_requests import PageRequest
from waermekonto.infrastructure.web.console.reports import Table
from waermekonto.infrastructure.web.console.setup.price_tables import case_table, price_table

_THREE = "Für die Standardfälle: drei Werte mit Semikolon, für Einfamilienhaus, Mehrfamilienhaus und Gewerbe."


@define
class TariffDay:
    """The tables of a day, or why there are none."""

    day: Date
    fields: Sequence[Field]
    """For the sizes that the standard customers need."""
    tables: list[Table] = Factory(list)
    refusal: Message | None = None


def tariff_day(request: PageRequest, clause: Clause, day: Date, contract: str | None) -> TariffDay:
    """Return a day's prices and, unless they are a contract's, the standard cases."""
    names = [] if contract else sizes_needed(clause)
    fields = {name: Field(f"groesse.{name}", _label(clause, name), hint=_THREE) for name in names}
    sizes = {name: _three_values(request.form, field.name) for name, field in fields.items()}
    shown = TariffDay(day, list(fields.values()))
    try:
        shown.tables.append(price_table(request.call(prices, clause.tariff, day=day, contract=contract)))
        if not contract and all(sizes.values()):
            shown.tables.append(case_table(request.call(standard_cases, clause.tariff, day=day, sizes=sizes)))
    except (RefusedError, UsageError) as error:
        shown.refusal = error.message
    return shown


def _label(clause: Clause, name: str) -> str:
    size = clause.size(name)
    return f"{size.name} in {size.unit}" if size.unit else size.name


def _three_values(form: Form, name: str) -> list[Decimal]:
    text = form.text(name)
    try:
        values = [spellings.printed_number(part) for part in text.split(";")] if text else []
    except ValueError:
        values = []
    if text and (len(values) != len(CASES) or min(values) < 0):
        form.errors[name] = "Bitte drei Zahlen mit Semikolon eingeben, etwa 1,5; 6; 25."
        return []
    return values
