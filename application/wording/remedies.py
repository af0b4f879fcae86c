"""Remedies, each named by what it does, and what each entry point calls them."""

from typing import Literal, NamedTuple

EntryPoint = Literal["cli", "python", "http", "console"]


class Remedy(NamedTuple):
    """A flag or command, and the parameter, route or button that does the same. The console's are German."""

    cli: str
    python: str | None = None
    http: str | None = None
    console: str | None = None

    def in_terms_of(self, entry_point: EntryPoint) -> str:
        """Return the entry point's own name for the remedy, or the command line's if it has none."""
        own: str | None = getattr(self, entry_point)
        return own or self.cli


REMEDIES = {
    "replace": Remedy("--replace", "replace=True", "replace=true", "„Ersetzen“"),
    "estimate": Remedy("--estimate", "estimate=True", "estimate=true", "„Schätzen“"),
    "release": Remedy("--release", "release=True", "release=true", "„Freigeben“"),
    "retry": Remedy("--retry", "retry=True", "retry=true", "„Erneut einziehen“"),
    "old-arrears": Remedy(
        "--old-arrears", "old_arrears=True", "old_arrears=true", console="„Alte Rückstände einziehen“"
    ),
    "early-advances": Remedy(
        "--early-advances", "early_advances=True", "early_advances=true", console="„Frühe Abschläge“"
    ),
    "invoice-numbers": Remedy(
        "`invoice-numbers`", "`invoice_numbers`", "`/invoice-numbers`", console="„Einrichtung: Rechnungsnummern“"
    ),
    "old-readings": Remedy("--readings", "`readings`", "`readings`", "„Alte Zählerstände“"),
    "draft": Remedy("--draft", "draft=True", "draft=true", "„Entwurf“"),
    "acting-day": Remedy("--on", "`on`", "`on`", "„Stichtag“ der Kommandozeile"),
    "store": Remedy("--db", "`db`"),
    "base-year": Remedy("--base-year", "`base_year`", "`base_year`", console="„Basisjahr“"),
    "contract": Remedy("--contract", "`contract`", "`contract`", "„Vertrag“"),
    "tariff": Remedy("--tariff", "`tariff`", "`tariff`", "„Tarif“"),
    "price-day": Remedy("--date", "`day`", "`date`", "„Preise vom“"),
    "first-day": Remedy("--from", "`first_day`", "`from`", "„Von“"),
    "last-day": Remedy("--to", "`last_day`", "`to`", "„Bis“"),
    "year": Remedy("--year", "`year`", "`year`", "„Jahr“"),
    "quarter": Remedy("--quarter", "`quarter`", "`quarter`", "„Quartal“"),
    "due": Remedy("--due", "`due`", "`due`", "„Alles Fällige“"),
    "expected-kwh": Remedy("--kwh", "`kwh`", "`kwh`", console="„Erwarteter Verbrauch“"),
    "decimal-comma": Remedy("--decimal comma", 'decimal="comma"', "decimal=comma", "„Komma“ als Dezimalzeichen"),
    "decimal-point": Remedy("--decimal point", 'decimal="point"', "decimal=point", "„Punkt“ als Dezimalzeichen"),
    "decimal-mark": Remedy("--decimal", "`decimal`", "`decimal`", "„Dezimalzeichen“"),
    "fill-column": Remedy("--fill", "`fill`", "`fill` in `/file-imports`", console="„Spalten zuordnen“"),
    "map-header": Remedy("--map", "`headers`", "`headers` in `/file-imports`", console="„Spalten zuordnen“"),
    "series": Remedy("--series", "`series`", "`series`", "„Zeitreihe“"),
    "genesis-table": Remedy("--table", "`table`", "`table`"),
    "genesis-variable": Remedy("--variable", "`variable`", "`variable`"),
    "suppose-clause": Remedy("--clause", "`clauses`", "`clauses`"),
    "suppose-index": Remedy("--index", "`index_values`", "`index_values`"),
    "suppose-reading": Remedy("--reading", "`readings`", "`readings`"),
    "suppose-freeze": Remedy("--freeze", "`freeze`", "`freeze`"),
    "case-size": Remedy("--size", "`sizes`", "`sizes`", console="den Feldern unter „Preise am“"),
    "export-part": Remedy("--part", "`part`", "`part`", console="„Teil“"),
    "queue": Remedy("--queue", "the queue", "`/queue`"),
    "tax-number": Remedy("`tax_number`", console="„Steuernummer“"),
    "supplier-vat-id": Remedy("`vat_id`", console="„Umsatzsteuer-Identifikationsnummer“"),
    "supplier-iban": Remedy("`iban`", console="„IBAN“"),
    "supplier-bic": Remedy("`bic`", console="„BIC“"),
    "supplier-contact": Remedy("`contact`", console="„Ansprechstelle“"),
    "supplier-email": Remedy("`email`", console="„E-Mail“"),
    "supplier-phone": Remedy("`phone`", console="„Telefon“"),
    "bookkeeping": Remedy("[datev]", console="„Einrichtung: Buchhaltung“"),
    "account-length": Remedy("`account_length`", console="„Stellen der Sachkonten“"),
    "list-users": Remedy("`user list`", console="„Einstellungen: Benutzer“"),
    "list-tokens": Remedy("`token list`", console="„Einstellungen: Token“"),
    "reinstate-contract": Remedy(
        "`import contracts --replace`",
        '`import_files("contracts", replace=True)`',
        "`/imports/contracts` (`replace=true`)",
        "„Wieder in Kraft setzen“ auf seiner Seite",
    ),
    "change-account": Remedy(
        "`change`", '`import_rows("contracts")`', "`/imports/contracts`", "„Bankverbindung ändern“"
    ),
    "network-factor": Remedy("`co2.network_factor`", console="„Emissionsfaktor des Netzes“"),
    "host": Remedy("--host"),
    "port": Remedy("--port"),
    "import-contracts": Remedy(
        "`import contracts`", '`import_files("contracts")`', "`/imports/contracts`", "„Name und Anschrift ändern“"
    ),
    "import-index": Remedy("`import index`", '`import_files("index")`', "`/imports/index`", "„Import: Indexwerte“"),
    "import-meters": Remedy(
        "`import meters`", '`import_files("meters")`', "`/imports/meters`", "„Zählerwechsel erfassen“"
    ),
    "import-network": Remedy(
        "`import network`", '`import_files("network")`', "`/imports/network`", "„Einrichtung: Wärmenetz“"
    ),
    "import-readings": Remedy(
        "`import readings`", '`import_files("readings")`', "`/imports/readings`", "„Zählerstand erfassen“"
    ),
    "import-supplier": Remedy(
        "`import supplier`", '`import_files("supplier")`', "`/imports/supplier`", "„Einrichtung: Versorger“"
    ),
    "import-tariff": Remedy("`import tariff`", '`import_files("tariff")`', "`/imports/tariff`", "„Import: Tarif“"),
    "import-vat": Remedy("`import vat`", '`import_files("vat")`', "`/imports/vat`", "„Import: Umsatzsteuer“"),
    "import-weather": Remedy(
        "`import weather`", '`import_files("weather")`', "`/imports/weather`", "„Import: Gradtagszahlen“"
    ),
    "import-statutory": Remedy(
        "`import statutory`",
        '`import_files("statutory")`',
        "`/file-imports` (`kind=statutory`)",
        console="„Einrichtung: Gesetzliche Werte“",
    ),
    "charge": Remedy("`charge`", '`import_rows("charges")`', "`/imports/charges`", "„Import: Einmalige Posten“"),
    "correct": Remedy("`correct`", "`correct()`", "a run with `command=correct`", "„Korrigieren“"),
    "plan": Remedy("`plan`", "`plan_advances()`", "`/plans`", console="„Abschläge planen“"),
    "history": Remedy("`history`", "`history()`", "`/history`", "„Verlauf“"),
    "list-invoices": Remedy("`invoices`", "`invoices()`", "`/invoices`", "„Rechnungen“"),
    "list-runs": Remedy("`runs`", "`runs()`", "`/runs`", "„Läufe“"),
    "list-unmatched": Remedy("`unmatched`", "`unmatched()`", "`/unmatched`", console="„Umsätze“"),
    "list-settings": Remedy("`settings`", "`settings()`", "`/settings`", console="„Einstellungen“"),
    "list-index-values": Remedy("`index`", "`index()`", "`/index-values`", "„Tarife und Indizes“"),
    "list-prices": Remedy("`prices`", "`prices()`", "`/prices`", "„Tarife und Indizes“"),
    "barred": Remedy("`barred`", "`barred_claims()`", "`/barred-claims`", console="„Verjährung“"),
    "end-hold": Remedy("`end-hold`", "`end_hold()`", "`/holds/end`", console="„Sperre beenden“"),
    "end-instalments": Remedy(
        "`end-instalments`", "`end_instalments()`", "`/instalment-agreements/end`", console="„Raten beenden“"
    ),
    "write-off": Remedy("`write-off`", "`write_off()`", "`/write-offs`", console="„Ausbuchen“"),
    "open-items": Remedy("`open-items`", "`open_items()`", "`/open-items`", console="„Offene Posten“"),
    "sent": Remedy("`sent`", "`sent()`", "`/sent-letters`", console="„Versand eintragen“"),
    "sent-by-email": Remedy(
        "`sent --way email`",
        '`sent(way="email")`',
        "`/sent-letters` (`way=email`)",
        console="„Versand eintragen“ (per E-Mail)",
    ),
    "withdraw-sent": Remedy(
        "`withdraw sent`", "`withdraw_sent()`", "`/withdrawals/sent`", console="„Versand zurücknehmen“"
    ),
    "reprint": Remedy("`reprint`", "`reprint()`", "`/reprints`", console="„Erneut drucken“"),
    "print-folder": Remedy("--out", "`folder`", "`/sendings`", console="„Briefe versenden“"),
    "send-since": Remedy("--since", "`since`", "`since`", console="„Briefe ab“"),
    "add-token": Remedy("`token add`", console="„Einstellungen: Token“"),
    "backup": Remedy("`backup`", "`backup()`"),
    "restore": Remedy("`restore`", "`restore()`"),
    "cancel": Remedy("`cancel`", "`cancel()`", "`/cancellations`", console="„Stornieren“"),
    "redate": Remedy("`redate`", "`redate()`", "`/redatings`", console="„Umdatieren“ unter „Einstellungen“"),
    "move-payment": Remedy(
        "`assign --from`", "`assign(from_contract=…)`", "`/assignments` (`from_contract`)", console="„Umbuchen“"
    ),
    "withdraw-payment": Remedy(
        "`withdraw payment`", "`withdraw_payment()`", "`/withdrawals/payment`", console="„Zahlung zurückziehen“"
    ),
    "withdraw-batch": Remedy(
        "`withdraw batch`", "`withdraw_batch()`", "`/withdrawals/batch`", console="„Sammler zurückziehen“"
    ),
    "withdraw-offset": Remedy(
        "`withdraw offset`", "`withdraw_offset()`", "`/withdrawals/offset`", console="„Verrechnung zurücknehmen“"
    ),
    "withdraw-move-out": Remedy(
        "`withdraw move-out`", "`withdraw_move_out()`", "`/withdrawals/move-out`", console="„Auszug zurückziehen“"
    ),
    "verify": Remedy("`verify`", "`verify()`", "`/verification`", console="„Einstellungen: Bestand prüfen“"),
    "seal": Remedy("`seal`", "`seal()`", "`/seal`", console="„Einstellungen: Siegel“"),
    "export": Remedy("`export`", "`export()`", "`/dispute-file`"),
}
