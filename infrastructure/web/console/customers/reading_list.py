"""Readings that are typed down a list."""

from collections.abc import Sequence
from hashlib import sha256

from waermekonto.application.projections.lists import page_of_contracts
from waermekonto.application.queries.contracts import contract_overview
from waermekonto.application.queries.meter_list import ListedMeter, listed_meters, meters_to_read
from waermekonto.application.wording import german
from waermekonto.domain.kernel.errors import UsageError
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.web.console.action_pages import add_action
from waermekonto.infrastructure.web.console.actions import Action, Step, Subject
from waermekonto.infrastructure.web.console.customers.form_words import all_in_form_words
from waermekonto.infrastructure.web.console.customers.metering import beyond_capacity, shown_value
from waermekonto.infrastructure.web.console.customers.recording import affected, record, to_contract
from waermekonto.infrastructure.web.console.fields import Field, Questions
from waermekonto.infrastructure.web.console.page_requests import Page, PageRequest, Pages
from waermekonto.infrastructure.web.console.rendering import url
from waermekonto.infrastructure.web.console.reports import Cell, Link, Report, contract_link, report, table

pages = Pages()
pages.list_in("Kunden", 30, "Ablesungen", "/ablesungen", role="clerk")
CONTRACTS_ON_A_PAGE = 25
_MOST_PAGES = 1_000_000
_ORDERS = {"street": "nach Straße", "contract": "nach Vertrag", "name": "nach Name"}
_HELP = (
    "Tippen Sie die Stände eines Ablesetags ein; die Tabulatortaste springt zum nächsten. Leere Zeilen bleiben, "
    "wie sie sind. Die Vorschau zeigt den Verbrauch, sodass ein Tippfehler auffällt."
)


def _field_name(contract: str, slot: int) -> str:
    """Return a name that stays with its meter if the list changes between the form and its confirmation."""
    return "stand-" + sha256(f"{slot} {contract}".encode()).hexdigest()[:16]


def _field_of(listed: ListedMeter) -> str:
    return _field_name(listed.contract, listed.meter.slot)


@pages("/ablesungen", role="clerk")
def reading_list(request: PageRequest) -> Page:
    """Show the meters of a page of contracts, each with a field for its reading."""
    search = request.form.text("suche") or ""
    order = request.query("folge") if request.query("folge") in _ORDERS else next(iter(_ORDERS))
    number = min(max(request.form.whole("seite") or 1, 1), _MOST_PAGES)
    offset = (number - 1) * CONTRACTS_ON_A_PAGE
    found = request.call(
        page_of_contracts, search=search, sort=order, offset=offset, limit=CONTRACTS_ON_A_PAGE, may_lag=True
    )
    names = [row.contract for row in found.rows]
    kept = {"suche": search, "folge": order}
    following = number + 1 if offset + len(names) < found.count else None
    return request.show(
        "reading_list",
        area="Kunden",
        help_text=_HELP,
        orders=_ORDERS,
        meters={_field_name(each.contract, each.slot): each for each in request.call(listed_meters, names)},
        lags=found.lags,
        target=url("/ablesungen/erfassen", vertraege="\n".join(names), weiter=following, **kept),
        number=number,
        following=following,
        link=lambda page: url("/ablesungen", **kept, seite=page, date=request.query("date")),
    )


def _meters(subject: Subject) -> Sequence[ListedMeter]:
    names = subject.query.get("vertraege", "").split("\n")[:CONTRACTS_ON_A_PAGE]
    return subject.call(meters_to_read, [name for name in names if name])


def _ask(subject: Subject) -> Questions:
    fields = [
        Field(
            _field_of(each),
            f"Vertrag {each.contract}, Zähler {each.meter.number}",
            "number",
            unit=each.meter.unit,
            hint=f"Zuletzt {shown_value(each.readings[-1])} am {german.day(each.readings[-1].day)}",
        )
        for each in _meters(subject)
    ]
    return Questions(
        [Field("date", "Ablesetag", "day", required=True), *fields], about=Link("Zur Liste", "/ablesungen")
    )


def _record(step: Step) -> Report:
    day = step["date"]
    typed = {name: value for name, value in step.values.items() if name != "date" and value is not None}
    if not typed:
        raise UsageError(Message("contract_forms.no-readings"))
    rows = [
        {"contract": each.contract, "meter": each.meter.number, "date": day, "reading": typed[_field_of(each)]}
        for each in _meters(step)
        if _field_of(each) in typed
    ]
    result = record(step, "readings", rows)
    read = (_row(step, each) for each in _meters(step) if _field_of(each) in typed)
    overviews = (step.call(contract_overview, name) for name in dict.fromkeys(row["contract"] for row in rows))
    doubts = [doubt for overview in overviews for doubt in beyond_capacity(overview, day)]
    kept = {"suche": step.query.get("suche"), "folge": step.query.get("folge"), "date": day}
    next = [Link("Zur Liste", url("/ablesungen", **kept)), Link("Zum Jahreslauf", "/jahreslauf")]
    if following := step.query.get("weiter"):
        next.insert(0, Link("Nächste Seite", url("/ablesungen", **kept, seite=following)))
    return report(
        f"Die Stände vom {german.day(day)} {'werden' if step.is_preview else 'sind'} gespeichert.",
        table(
            "Verbrauch",
            ["Vertrag", "Zähler", "Stand", "Verbrauch", "Seit", *([] if step.is_preview else ["Irrtum?"])],
            read,
        ),
        affected(result.affected_bills),
        figures=[(result.recorded, "neu"), (result.unchanged, "schon bekannt")],
        warnings=[*doubts, *all_in_form_words(result.warnings)],
        is_empty=not result.recorded,
        next=next,
    )


def _row(step: Step, listed: ListedMeter) -> list[Cell]:
    meter = listed.meter
    reading = next(each for each in reversed(listed.readings) if each.day <= step["date"])
    used = f"{german.number(reading.used)} {meter.billed_in}" if reading.used is not None else None
    cells: list[Cell] = [contract_link(listed.contract), meter.number, shown_value(reading)]
    cells += ["fällt" if reading.fell else used, reading.since]
    if not step.is_preview:
        which = f"{reading.day} {meter.number}"
        cells.append(to_contract(listed.contract, "Zurückziehen", "/ablesung/zurueck", which=which))
    return cells


add_action(
    pages,
    Action(
        path="/ablesungen/erfassen",
        area="Kunden",
        title="Ablesungen erfassen",
        help=_HELP,
        button="Zählerstände speichern",
        ask=_ask,
        do=_record,
    ),
)
