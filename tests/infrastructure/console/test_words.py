"""Messages as a clerk reads them, who has forms and neither files nor commands."""

import re

from support.office import ROOT
from waermekonto.application.wording.catalogues import catalogue
from waermekonto.application.wording.remedies import REMEDIES
from waermekonto.application.wording.wording import PLACEHOLDER, Wording
from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.kernel.messages import Message, column
from waermekonto.infrastructure.web.console.clerks_words import document_label
from waermekonto.infrastructure.web.console.rendering import GERMAN

OF_FORMS = (
    "access advances arrears billing books contracts customers debits disclosures einvoice exports guards holds "
    "mandates matching metering meters mistakes payments readings recording refunds sending settlement withdrawals"
)
ONLY_FOR_PROGRAMS = {"access.no-token", "einvoice.no-time-share", "einvoice.pdf-without-invoice"}
ONLY_FOR_TABLES = {
    "books.more-rows",
    "contracts.change-before-opening",
    "contracts.rows-differ",
    "exports.too-many-rows",
}


def in_console(template):
    return PLACEHOLDER.sub(lambda match: REMEDIES[match[2]].in_terms_of("console") if match[1] else "", template)


def test_no_message_of_a_form_names_a_key_or_a_row():
    assert all((ROOT / f"application/wording/de/{subject}.po").exists() for subject in OF_FORMS.split())
    wrong = [
        code
        for subject in OF_FORMS.split()
        for code, forms in catalogue("de", subject).items()
        if re.search(r"`|\[\w|[a-z]_[a-z]|--\w|\bZeile|Spalte|mportieren Sie mit „Ersetzen", in_console(forms[-1]))
    ]
    assert set(wrong) - ONLY_FOR_PROGRAMS - ONLY_FOR_TABLES == set()


def test_a_key_or_column_is_named_by_its_field():
    no_account = Message("books.no-account", key="revenue", rate=5)
    assert GERMAN(no_account).endswith("unter „Einrichtung: Buchhaltung“ bei „Erlöse“.")
    assert Wording("de", "cli")(no_account).endswith("unter [datev] bei `revenue`.")
    assert "fehlt „PLZ“" in GERMAN(Message("einvoice.supplier-incomplete", key="postcode"))
    absent = Message("documents.address-incomplete", contract="C", columns=[column("street"), column("city")])
    assert "fehlt: Straße, Ort." in GERMAN(absent)


def test_what_is_withdrawn_names_its_source_only_if_that_is_a_users_file():
    def withdrawn(*source):
        return GERMAN(Message("withdrawals.done", entry="Eintrag", source=Place(*source)))

    assert withdrawn("liste.csv", 5) == "Eintrag (liste.csv Zeile 5)"
    assert {withdrawn("write-off"), withdrawn("Konsole", 1), withdrawn("mahnung-2026-12-01-C-1.pdf")} == {"Eintrag"}


def test_a_bank_transactions_id_is_no_document():
    assert [document_label(each) for each in (f"camt-{'0a' * 12}", "WK-000001")] == ["Kontoauszug", "WK-000001"]


def test_a_form_is_no_place_in_a_file():
    typed = Place("Konsole", 5)
    assert GERMAN(typed.about(Message("general.text", text="Falsch."))) == "Falsch."
    assert GERMAN(typed.as_message()) == "Konsole"
    assert GERMAN(Place("liste.csv", 5).about(Message("general.text", text="Falsch."))) == "liste.csv Zeile 5: Falsch."
