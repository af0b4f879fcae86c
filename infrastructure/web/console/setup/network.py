"""The form for a network's facts of one year."""

from collections.abc import Iterable

from attrs import asdict

from waermekonto.application.contracts.withdraw_shared import withdraw_network_year
from waermekonto.application.queries.setup import Setup, setup
from waermekonto.domain.disclosures.network import NetworkYear, PeerGroup
from waermekonto.domain.kernel.errors import NotFoundError, RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.web.console.action_pages import add_action
from waermekonto.infrastructure.web.console.actions import Action, Step, Subject
from waermekonto.infrastructure.web.console.fields import REASON, Field, Questions, heading
from waermekonto.infrastructure.web.console.forms import FieldError
from waermekonto.infrastructure.web.console.page_requests import Pages
from waermekonto.infrastructure.web.console.rendering import url
from waermekonto.infrastructure.web.console.reports import Link, Report, report
from waermekonto.infrastructure.web.console.setup.entries import (
    Entries,
    changes,
    filled,
    named_numbers,
    number_in,
    record,
    typed,
)
from waermekonto.infrastructure.web.console.setup.links import SETUP, withdrawn

pages = Pages()
_FORM = "/einrichtung/netz"
_WITHDRAW = "/einrichtung/netz/zuruecknehmen"
_PEER = "Einfamilienhaus; 14.000 kWh; 20 kW"
_CO2 = ("fuel_per_kwh", "emission_factor", "ets_percent", "network_factor")
_HEAD = (
    Field("name", "Name des Netzes", required=True, hint="So steht er auf der Rechnung."),
    Field("id", "Kennung", required=True, hint="Ein kurzes Wort, das in jedem Jahr gleich bleibt."),
    Field("year", "Jahr der Angaben", "whole", required=True),
)
_FACTS = (
    heading("Erzeugung"),
    Field("sources", "Energieträger", "lines", required=True, hint="Je Zeile ein Anteil, etwa „Erdgas: 60 %“."),
    Field("technologies", "Erzeugungsarten", "lines", required=True, hint="Ebenso, etwa „Gaskessel: 100 %“."),
    Field("renewable_percent", "Erneuerbare Energien in %", "number", required=True),
    Field("primary_energy_factor", "Primärenergiefaktor", "number", required=True),
    Field("emissions_t", "Treibhausgase des Jahres in t", "number", required=True),
    Field("levies", "Steuern und Abgaben in den Preisen", "prose", required=True, hint="Ein Satz für die Rechnung."),
    heading("CO₂-Kosten"),
    Field("co2.fuel_per_kwh", "Brennstoff je kWh Wärme in kWh", "number", required=True, hint="Nach dem Heizwert."),
    Field("co2.emission_factor", "Emissionsfaktor des Brennstoffs", "number", required=True, hint="kg CO₂ je kWh."),
    Field("co2.network_factor", "Emissionsfaktor des Netzes", "number", hint="Bei mehreren Anlagen: kg je kWh Wärme."),
    Field("co2.ets_percent", "Anteil aus dem EU-Emissionshandel in %", "number"),
    heading("Vergleiche"),
    Field(
        "peers",
        "Vergleichsgruppen",
        "lines",
        required=True,
        hint=f"Je Zeile Name, Jahresverbrauch und größte Leistung: „{_PEER}“. Bei der letzten ohne Leistung.",
    ),
    Field(
        "weather",
        "Zeitreihe der Gradtagszahlen",
        required=True,
        preset="GRADTAGE",
        hint="Für Dateien des Deutschen Wetterdienstes: DWD- und die Nummer der Station, etwa DWD-5490.",
    ),
    Field("notes", "Weitere Hinweise auf der Rechnung", "lines"),
)
_REASON = Field("reason", "Grund", hint="Nur nötig, wenn Sie die Angaben eines erfassten Jahres ändern.")


def _entries(years: Iterable[NetworkYear], network: str | None, year: object) -> Entries:
    found = next((each for each in years if (each.network, str(each.year)) == (network, str(year))), None)
    return _entries_of(found) if found else {}


def _entries_of(year: NetworkYear) -> Entries:
    entries = {f"co2.{name}" if name in _CO2 else name: value for name, value in asdict(year).items()}
    return entries | {"id": year.network, "peers": list(map(_peer_line, year.peers))}


def _peer_line(group: PeerGroup) -> str:
    limit = "" if group.up_to_kw is None else f"; {typed(group.up_to_kw)} kW"
    return f"{group.name}; {typed(group.kwh)} kWh{limit}"


def _ask(subject: Subject) -> Questions:
    known = subject.call(setup)
    if not known.clauses:
        raise RefusedError(Message("setup.tariff-first"))
    entries = _entries(
        [*known.networks, *known.withdrawn_networks], subject.query.get("netz"), subject.query.get("jahr")
    )
    chosen = entries.get("tariffs", known.tariffs_without_network)
    tariffs = [
        Field(f"tariff{position}", f"{clauses[-1].name} ({name})", "check", preset=typed(name in chosen))
        for position, (name, clauses) in enumerate(known.clauses.items())
    ]
    entries.setdefault("year", subject.context.today().year - 1)
    return Questions(filled([*_HEAD, heading("Tarife in diesem Netz"), *tariffs, *_FACTS, _REASON], entries))


def _save(step: Step) -> Report:
    known = step.call(setup)
    tariffs = [name for position, name in enumerate(known.clauses) if step[f"tariff{position}"]]
    if not tariffs:
        raise FieldError(tariff0="Bitte mindestens einen Tarif wählen.")
    _require_no_other_network(step, known, tariffs)
    before = _entries(known.networks, step["id"], step["year"])
    fields = [*_HEAD, Field("tariffs", "Tarife"), *_FACTS]
    entries = {each.name: step[each.name] for each in (*_HEAD, *_FACTS) if each.name} | {
        "tariffs": sorted(tariffs, key=lambda name: (*before.get("tariffs", ()), name).index(name)),
        "sources": named_numbers(step, "sources", "Erdgas: 60 %"),
        "technologies": named_numbers(step, "technologies", "Gaskessel: 100 %"),
        "peers": list(map(_peer, step["peers"])),
    }
    if before and not step["reason"]:
        raise FieldError(reason="Dieses Jahr ist schon erfasst. Bitte nennen Sie den Grund der Änderung.")
    if _entries(known.withdrawn_networks, step["id"], step["year"]) and not step["reason"]:
        raise FieldError(reason="Dieses Jahr wurde zurückgenommen. Bitte nennen Sie den Grund, es wieder aufzunehmen.")
    result, warnings = record(step, "network", entries, fields, reason=step["reason"])
    state = "werden gespeichert" if step.is_preview else "sind gespeichert"
    return report(
        f"Die Angaben für {step['year']} {state if result.recorded else 'sind schon gespeichert'}.",
        changes(fields, before, _entries(step.call(setup).networks, step["id"], step["year"])),
        warnings=warnings,
        is_empty=not result.recorded,
        next=[SETUP],
        undo=None if before else Link("Zurücknehmen", url(_WITHDRAW, netz=step["id"], jahr=step["year"])),
    )


def _asked_year(subject: Subject) -> Entries:
    network = subject.name("netz")
    year = subject.name("jahr")
    if entries := _entries(subject.call(setup).networks, network, year):
        return entries
    raise NotFoundError(Message("withdrawals.no-network-year", network=network, year=year))


def _ask_withdrawal(subject: Subject) -> Questions:
    entries = _asked_year(subject)
    return Questions([REASON], about=Link(f"{entries['name']}, {entries['year']}", SETUP.url))


def _withdraw(step: Step) -> Report:
    entries = _asked_year(step)
    result = step.call(withdraw_network_year, entries["id"], entries["year"], reason=step["reason"])
    again = Link("Wieder aufnehmen", url(_FORM, netz=entries["id"], jahr=entries["year"]))
    return withdrawn(step, result, SETUP, undo=again)


def _require_no_other_network(step: Step, known: Setup, tariffs: list[str]) -> None:
    """Refuse a tariff that another network has in that year: a mistyped id would leave its bills without either."""
    for other in known.networks:
        if other.year == step["year"] and other.network != step["id"] and set(tariffs) & set(other.tariffs):
            raise FieldError(id=f"Ein gewählter Tarif gehört {other.year} schon zum Netz „{other.network}“.")


def _peer(line: str) -> Entries:
    name, *numbers = (part.strip() for part in line.split(";"))
    if len(numbers) not in (1, 2):
        raise FieldError(peers=f"Bitte „{line}“ so schreiben: {_PEER}")
    limit = number_in("peers", numbers[1].removeprefix("bis "), "kW") if numbers[1:] and numbers[1] else None
    return {"name": name, "kwh": number_in("peers", numbers[0], "kWh"), "up_to_kw": limit}


add_action(
    pages,
    Action(
        path=_FORM,
        area="Aufgaben",
        title="Wärmenetz",
        help="Jede Rechnung muss den Energiemix, die Emissionen und einen Vergleich mit ähnlichen Kunden nennen "
        "(§ 5 FFVAV, § 3 CO2KostAufG). Erfassen Sie die Angaben für jedes Jahr neu.",
        button="Speichern",
        ask=_ask,
        do=_save,
    ),
)
add_action(
    pages,
    Action(
        path=_WITHDRAW,
        area="Aufgaben",
        title="Angaben eines Netzes zurücknehmen",
        help="Für Angaben unter einer falschen Kennung oder einem falschen Jahr. Beträge und archivierte Dokumente "
        "ändern sich nicht.",
        button="Zurücknehmen",
        ask=_ask_withdrawal,
        do=_withdraw,
    ),
)
