"""The texts from which a new tariff can begin."""

from importlib.resources import files

from waermekonto.application.context import Context
from waermekonto.application.ports.readers import Upload
from waermekonto.infrastructure.web.console.rendering import resource
from waermekonto.infrastructure.web.console.setup.tariff_text import tariff_text

PLAIN = {
    "gleitklausel": "Preise, die jährlich Indizes folgen",
    "stufen": "Feste Preise, nach Leistung gestaffelt",
}
EXAMPLES = {
    "halbjahr": ("Halbjährliche Anpassung, Indizes mit neuem Basisjahr", "heppenheim/reihenhaus.toml"),
    "quartal": ("Vierteljährliche Anpassung mit Börsenpreisen", "gemeindewerke-quarterly/tariff.toml"),
    "durchfluss": ("Jahresmittel, Messpreis nach Durchfluss", "kehl-waermeverbund/tariff.toml"),
    "umlagen": ("Zonen, und ein Preis, der den Gasumlagen folgt", "kehl-kreuzmatt/tariff-july.toml"),
    "anschluss": ("Zwischengrößen und einmalige Anschlusskosten", "n5/tariff.toml"),
}
"""What each of the shipped examples shows, and its file."""


def template_text(context: Context, name: str) -> str:
    """Return a template's text, or none for an unknown name."""
    today = context.today()
    if name in PLAIN:
        return resource("templates", f"setup_{name}.toml").replace("JAHR", str(today.year - 1))
    if name not in EXAMPLES:
        return ""
    # It is written anew, because its own comments are English.
    content = files("waermekonto.examples").joinpath(EXAMPLES[name][1]).read_bytes()
    (clause,) = context.readers.clauses([Upload(name, content)], today).rows
    return f"# Ein Beispiel. Ersetzen Sie Kennung, Namen, Zeitreihen und Zahlen durch Ihre.\n{tariff_text(clause)}"
