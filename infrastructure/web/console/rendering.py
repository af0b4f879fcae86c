"""Pages from templates."""

from datetime import datetime
from decimal import Decimal
from functools import cache
from importlib.resources import files
from urllib.parse import urlencode

from jinja2 import Environment, FunctionLoader, StrictUndefined

from waermekonto.application.wording import german
from waermekonto.domain.kernel.days import BERLIN
from waermekonto.infrastructure.web.console import charts


def url(path: str, **query: object) -> str:
    """Names are users' text, so they travel in the query, never in the path."""
    given = urlencode({name: value for name, value in query.items() if value})
    return f"{path}?{given}" if given else path


@cache
def resource(folder: str, name: str) -> str:
    return files(__package__).joinpath(folder).joinpath(name).read_text("utf-8")


def render(template: str, **values: object) -> str:
    return _environment().get_template(f"{template}.html").render(values)


def _moment(at: datetime) -> str:
    return f"{at.astimezone(BERLIN):%d.%m.%Y, %H:%M} Uhr"


def _signed(value: Decimal) -> str:
    return "+" * (value > 0) + german.number(value)


def _counted(count: int, one: str, many: str) -> str:
    return f"{german.number(Decimal(count))} {one if count == 1 else many}"


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FunctionLoader(lambda name: resource("templates", name)),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.globals.update(german=german, url=url, charts=charts)
    environment.filters.update(
        day=german.day,
        euros=german.euros,
        number=lambda value: german.number(Decimal(value)),
        percent=german.percent,
        period=german.period,
        unit=german.unit,
        moment=_moment,
        signed=_signed,
        counted=_counted,
    )
    return environment
