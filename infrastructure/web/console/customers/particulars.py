"""The fields for a contract's particulars, in the groups in which they are entered and changed."""

from waermekonto.application.queries.tariffs import tariff_directory
from waermekonto.domain.tariffs.sizes import BUILT_IN
from waermekonto.infrastructure.web.console.actions import Subject
from waermekonto.infrastructure.web.console.fields import Field

_YES_OR_NO = {"": "keine Angabe", "yes": "ja", "no": "nein"}
_CONTRACTED_SIZES = ("capacity_kw", "flow_m3h", "flow_lh", "area_m2")
HEAT_UNITS = {"kWh": "kWh", "MWh": "MWh", "GJ": "GJ"}

POSTAL = (Field("street", "Straße und Hausnummer"), Field("postcode", "PLZ"), Field("city", "Ort"))
COUNTRY = Field("country", "Land", hint="Als Kürzel wie AT oder DE. Leer: wie bisher, anfangs Deutschland.")
ADDRESS = (
    Field("name", "Name"),
    Field("care_of", "Zusatz", hint="Die Zeile unter dem Namen, etwa c/o. Ein Strich (-) beendet sie."),
    *POSTAL,
    COUNTRY,
    Field("email", "E-Mail"),
    Field("delivery", "Versand", "choice", choices={"": "keine Angabe", "post": "per Post", "email": "per E-Mail"}),
    Field("consumer", "Verbraucher", "choice", choices=_YES_OR_NO, hint="Bestimmt die Verzugszinsen. Anfangs gilt ja."),
    Field("business", "Unternehmer", "choice", choices=_YES_OR_NO, hint="Im Sinn der Umsatzsteuer. Anfangs gilt nein."),
    Field("buyer_reference", "Leitweg-ID", hint="Für die E-Rechnung an eine Behörde."),
)
ACCOUNT = (
    Field("iban", "IBAN"),
    Field("account_holder", "Kontoinhaber", hint="Nur, wenn es nicht der Kunde ist."),
    Field("mandate", "Mandatsreferenz"),
    Field("mandate_date", "Mandat erteilt am", "day"),
    Field("direct_debit", "Lastschrift", "choice", choices=_YES_OR_NO, hint="„nein“ widerruft das Mandat."),
)
BUILDING = (
    Field("supply_street", "Straße der Verbrauchsstelle", hint="Nur, wenn die Briefe an eine andere Anschrift gehen."),
    Field("supply_postcode", "PLZ der Verbrauchsstelle"),
    Field("supply_city", "Ort der Verbrauchsstelle"),
    Field("customer", "Kundennummer", hint="Verbindet die Verträge eines Kunden."),
    Field("old_number", "Alte Vertragsnummer"),
)


def tariff_fields(subject: Subject) -> list[Field]:
    """Return the fields for the tariff and the billing cycle."""
    clauses = subject.call(tariff_directory).clauses
    tariffs = {
        each.tariff: each.name if each.name == each.tariff else f"{each.name} ({each.tariff})" for each in clauses
    }
    cycles = {"": "keine Angabe", "annual": "jährlich", "quarterly": "vierteljährlich"}
    return [
        Field("tariff", "Tarif", "choice", choices={"": "keine Angabe", **tariffs}),
        Field("cycle", "Abrechnung", "choice", choices=cycles, hint="Anfangs gilt jährlich."),
        Field("billing_year", "Abrechnungsjahr ab", hint="Tag und Monat, etwa 1.7. Anfangs gilt das Kalenderjahr."),
        Field("read_window", "Ablesefenster in Tagen", "whole", hint="So weit darf die Jahresablesung abweichen."),
    ]


def size_fields(subject: Subject) -> list[Field]:
    """Return a field for each size that a contract can have, with those that the tariffs declare."""
    clauses = subject.call(tariff_directory).clauses
    declared = {name: size for clause in clauses for name, size in clause.sizes.items() if name not in BUILT_IN}
    sizes = {name: BUILT_IN[name] for name in _CONTRACTED_SIZES} | declared
    return [
        Field(name, f"{size.name} in {size.unit}" if size.unit else size.name, "number") for name, size in sizes.items()
    ]
