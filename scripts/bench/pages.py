"""What the clerks of the benchmark ask the console for: each list in a mix of orders, filters, searches and pages."""

import random
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple
from urllib.parse import urlencode

from bench import portfolio
from waermekonto.infrastructure.web.console.year.tasks import LISTS

_ASKS = 2000
_PAGES = (1, 1, 1, 2, 20, 200, 1_000_000)
"""One beyond the end stands for the last."""
_SEARCHES_ONE_IN = 4
_BILLED = f"{portfolio.YEAR + 1}-01"


class Ask(NamedTuple):
    """An address, and a text that its answer must hold."""

    path: str
    expected: str


class _List(NamedTuple):
    paths: Sequence[str]
    sorts: str
    filters: Sequence[dict[str, str]] = ({},)
    searches: Sequence[dict[str, str]] = ()
    """`{}` stands for a contract, and `{number}` for its digits."""


def _each(name: str, values: str) -> list[dict[str, str]]:
    return [{name: value} for value in values.split()]


_BY_CUSTOMER = [{"suche": text} for text in ("Musterkunde {}", "{}", "{number}")]
_LISTS = {
    "customers": _List(
        ["/kunden"],
        "contract name street tariff billed_until pays_by open overdue credit",
        [
            *({}, {}, {"tarif": "kehl"}, {"konto": "overdue", "zahlweise": "transfer"}, {"suche": "Musterweg"}),
            *_each("konto", "open overdue credit"),
            *_each("zahlweise", "debit transfer"),
            *_each("stand", "open-ended ending unbilled"),
        ],
        _BY_CUSTOMER,
    ),
    "invoices": _List(
        ["/rechnungen"],
        "number kind contract name issued_on last_day gross due_on open",
        [
            *({}, {}, {"von": f"{_BILLED}-01", "bis": f"{_BILLED}-31"}),
            *_each("stand", "open overdue unsent provisional cancelled standing"),
            *_each("art", "bill correction"),
        ],
        _BY_CUSTOMER,
    ),
    "open items": _List(
        ["/offene-posten"], "contract due_on principal", [{}, *_each("stand", "overdue all")], [{"vertrag": "{}"}]
    ),
    "transactions": _List(
        ["/umsaetze"],
        "tag name zweck grund betrag",
        [{}, {}, {"art": "in"}],
        [{"suche": "unbekannt"}, {"suche": "{number}"}],
    ),
}


def mixes(names: Sequence[str], last_page: Callable[[str], int]) -> dict[str, list[Ask]]:
    """Return what is asked of each kind of page. `last_page` tells how many pages the list at an address has."""
    chance = random.Random(0)
    chosen = chance.choices(names, k=_ASKS)
    task_paths = [listed.path for listed in LISTS.values()]
    # Most lists of tasks are empty at any time, and the longest must not be lost among them.
    task_paths += [max(task_paths, key=last_page)] * len(task_paths)
    lists = _LISTS | {"tasks": _List(task_paths, "contract first_day subject gross")}
    terms = ("Musterkunde {}", "{}", "Z{}")
    return {
        "start page": [Ask("/", "geprüft, Stand")],
        **{kind: [_of_list(each, name, chance, last_page) for name in chosen] for kind, each in lists.items()},
        "readings": [_of_readings(name, 2 * last_page(_url("/kunden")) - 1, chance) for name in chosen],
        "yearly run, outbox": [Ask("/jahreslauf", "Probelauf"), Ask("/versand", "nicht versandt")],
        "runs, batches": [
            Ask("/laeufe", "Letzte Läufe"),
            Ask("/lastschriften", "Sammler"),
            Ask("/erstattungen", "Sammler"),
        ],
        "search": [Ask(_url("/suche", q=chance.choice(terms).format(name)), f"/vertrag?nr={name}") for name in chosen],
        "contract": [Ask(_url("/vertrag", nr=name), f"Z{name}") for name in chosen],
        "health": [Ask("/health", "ok")],
    }


def _of_list(listed: _List, name: str, chance: random.Random, last_page: Callable[[str], int]) -> Ask:
    path = chance.choice(listed.paths)
    order = {"sortiert": chance.choice(listed.sorts.split()), "richtung": chance.choice(("auf", "ab"))}
    if listed.searches and not chance.randrange(_SEARCHES_ONE_IN):
        typed = {key: text.format(name, number=name[1:]) for key, text in chance.choice(listed.searches).items()}
        return Ask(_url(path, **typed, **order), " Eintr")
    only = chance.choice(listed.filters)
    page = min(chance.choice(_PAGES), last_page(_url(path, **only)))
    return Ask(_url(path, **only, **order, seite=page), " Eintr")


def _of_readings(name: str, pages: int, chance: random.Random) -> Ask:
    order = chance.choice(("street", "contract", "name"))
    which = {"seite": min(chance.choice(_PAGES), pages)} if chance.randrange(_SEARCHES_ONE_IN) else {"suche": name}
    return Ask(_url("/ablesungen", folge=order, **which), "Reihenfolge")


def _url(path: str, **query: Any) -> str:
    return f"{path}?{urlencode(query)}"
