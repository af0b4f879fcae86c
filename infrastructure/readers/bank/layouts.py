"""The columns of the CSV files that online banking exports."""

from attrs import frozen


@frozen(kw_only=True)
class Layout:
    """The header of each column of one bank's export. An empty one stands for a column that it lacks."""

    marks: tuple[str, ...]
    """The headers by which it is recognised, beside those of day, amount and text."""
    day: str = "Buchungstag"
    amount: str = "Betrag"
    text: str = "Verwendungszweck"
    currency: str = "Währung"
    mandate: str = "Mandatsreferenz"
    account: str = ""
    """Without it, the account's IBAN stands above the header."""
    kind_of_booking: str = ""
    payer: str = ""
    payee: str = ""
    iban: str = ""
    end_to_end_id: str = ""
    batch_id: str = ""
    count: str = ""
    original: str = ""
    status: str = ""


SPARKASSE = Layout(
    marks=("Auftragskonto", "Begünstigter/Zahlungspflichtiger"),
    account="Auftragskonto",
    kind_of_booking="Buchungstext",
    payer="Begünstigter/Zahlungspflichtiger",
    payee="Begünstigter/Zahlungspflichtiger",
    iban="Kontonummer/IBAN",
    end_to_end_id="Kundenreferenz (End-to-End)",
    batch_id="Sammlerreferenz",
    original="Lastschrift Ursprungsbetrag",
    status="Info",
)
COOPERATIVE_BANKS = Layout(
    marks=("IBAN Auftragskonto", "Name Zahlungsbeteiligter"),
    account="IBAN Auftragskonto",
    kind_of_booking="Buchungstext",
    payer="Name Zahlungsbeteiligter",
    payee="Name Zahlungsbeteiligter",
    iban="IBAN Zahlungsbeteiligter",
)
DKB = Layout(
    marks=("Status", "Zahlungspflichtige*r"),
    day="Buchungsdatum",
    amount="Betrag (€)",
    payer="Zahlungspflichtige*r",
    payee="Zahlungsempfänger*in",
    iban="IBAN",
    end_to_end_id="Kundenreferenz",
    status="Status",
)
POSTBANK = Layout(
    marks=("Begünstigter / Auftraggeber",),
    kind_of_booking="Umsatzart",
    payer="Begünstigter / Auftraggeber",
    payee="Begünstigter / Auftraggeber",
    iban="IBAN / Kontonummer",
    end_to_end_id="Kundenreferenz",
    count="Anzahl der Aufträge",
)
COMMERZBANK = Layout(
    marks=("Umsatzart", "Währung"), text="Buchungstext", account="IBAN Kontoinhaber", kind_of_booking="Umsatzart"
)
LAYOUTS = (SPARKASSE, COOPERATIVE_BANKS, DKB, POSTBANK, COMMERZBANK)
