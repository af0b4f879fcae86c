"""Pages from templates."""

import re
from datetime import datetime
from decimal import Decimal
from functools import cache
from importlib.resources import files
from urllib.parse import quote_plus

from jinja2 import Environment, FunctionLoader, StrictUndefined

from waermekonto.application.wording import german
from waermekonto.domain.kernel.days import BERLIN
from waermekonto.domain.kernel.messages import Message, Worded
from waermekonto.infrastructure.web.console import charts
from waermekonto.infrastructure.web.console.clerks_words import ClerksWording, without_handles

GERMAN = ClerksWording("de", "console")
_PLAIN = re.compile("[A-Za-z0-9_.-]+")


def url(path: str, **query: object) -> str:
    """Return a page's address. Names are users' text, so they travel in the query, never in the path."""
    given = "&".join([f"{_quoted(name)}={_quoted(str(value))}" for name, value in query.items() if value])
    return f"{path}?{given}" if given else path


def _quoted(text: str) -> str:
    # A list has a hundred addresses, and few of them hold anything to quote.
    return text if _PLAIN.fullmatch(text) else quote_plus(text)


def sentence(message: Message | str) -> str:
    """Return a message that stands by itself, and so begins with a capital."""
    text = GERMAN(message)
    # A key of a file, as in "price.AP: …", keeps its spelling.
    return text if re.match(r"\S*[:_]", text) else text[:1].upper() + text[1:]


@cache
def resource(folder: str, name: str) -> str:
    """Return the text of a template or a static file."""
    return files(__package__).joinpath(folder).joinpath(name).read_text("utf-8")


def render(template: str, **values: object) -> str:
    """Return a template's page as HTML."""
    return _environment().get_template(f"{template}.html").render(values)


def _in_german(value: object) -> object:
    """Word a message. Every value that a template prints passes here, so no page can quote one in English."""
    return GERMAN(value) if isinstance(value, Message | Worded) else value


def _moment(at: datetime) -> str:
    return f"{at.astimezone(BERLIN):%d.%m.%Y, %H:%M} Uhr"


def _signed(value: Decimal) -> str:
    return f"+{german.number(value)}" if value > 0 else german.number(value)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FunctionLoader(lambda name: resource("templates", name)),
        autoescape=True,
        finalize=_in_german,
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
        counted=german.counted,
        without_handles=without_handles,
        worded=GERMAN,
        sentence=sentence,
    )
    return environment
