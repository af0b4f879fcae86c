"""The kinds of import. The command line reads this list for `--help`, so it loads nothing of the engine."""

from typing import Literal, NamedTuple


class ImportKind(NamedTuple):
    """One kind of file that can be imported."""

    name: str
    title: str
    """What the console calls it."""
    format: Literal["table", "toml", "packaged"]
    """A table is a CSV file, a workbook or another system's export. A packaged kind comes with Wärmekonto."""

    @property
    def is_table(self) -> bool:
        """Whether a program can also pass its rows without a file."""
        return self.format == "table"

    @property
    def takes_files(self) -> bool:
        """Whether the user names or uploads the files."""
        return self.format != "packaged"


KINDS = {
    kind.name: kind
    for kind in (
        ImportKind("tariff", "Tarif", "toml"),
        ImportKind("index", "Indexwerte", "table"),
        ImportKind("contracts", "Verträge", "table"),
        ImportKind("readings", "Zählerstände", "table"),
        ImportKind("meters", "Zählerwechsel", "table"),
        ImportKind("payments", "Zahlungen oder Kontoauszug", "table"),
        ImportKind("charges", "Einmalige Posten", "table"),
        ImportKind("conditions", "Sonderkonditionen", "table"),
        ImportKind("plans", "Abschlagspläne", "table"),
        ImportKind("open-items", "Offene Posten des Vorsystems", "table"),
        ImportKind("consumption", "Früherer Verbrauch", "table"),
        ImportKind("mandate-use", "Letzte Nutzung der Mandate", "table"),
        ImportKind("vat", "Umsatzsteuersätze", "table"),
        ImportKind("supplier", "Versorger", "toml"),
        ImportKind("network", "Wärmenetz", "toml"),
        ImportKind("weather", "Gradtagszahlen", "table"),
        ImportKind("statutory", "CO₂-Preis und Gasumlagen", "packaged"),
    )
}
"""Each has a reader in `infrastructure/readers/kinds.py`, and a deciding function in `use_cases.py`."""

TABLE_KINDS = tuple(name for name, kind in KINDS.items() if kind.is_table)
