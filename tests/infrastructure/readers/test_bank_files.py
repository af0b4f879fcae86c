"""MT940, CSV exports and the formats that are refused. All files are made up."""

from datetime import date
from decimal import Decimal

import pytest
from pendulum import Date

from waermekonto.application.ports.readers import Options, Upload
from waermekonto.infrastructure.readers.adapter import FileReaders

OURS, THEIRS = "DE89370400440532013000", "DE02120300000000202051"
TODAY = Date(2026, 1, 31)


def read(content, **options):
    upload = Upload("bank", content.encode() if isinstance(content, str) else content)
    return FileReaders().files("payments", [upload], Options(TODAY, TODAY, **options))


def rows(content):
    parsed = read(content)
    assert parsed.faults == []
    return parsed.rows


def ids(content):
    return [row.id for row in rows(content)]


def refusal(content):
    parsed = read(content)
    assert parsed.rows == []
    return str(parsed.faults[0])


def mt940(*entries, opening="0,", closing="119,", currency="EUR"):
    head = f":20:STARTUMS\n:25:37040044/532013000\n:28C:1/1\n:60F:C251214{currency}{opening}\n"
    return f"{head}{''.join(entries)}:62F:C251215{currency}{closing}\n-\n"


def entry(amount="CR119,00", details="166?00GUTSCHRIFT?20SVWZ+Wärme K1001?32Musterkunde", days="2512151215"):
    return f":61:{days}{amount}NTRFNONREF\n:86:{details}\n"


def test_mt940_gives_references_and_text_whole_however_lines_are_cut():
    details = (
        "171?00SEPA-EINZUG?109075?20EREF+WKL000001X1?21KREF+B-1?22MREF+M-1?2\n3SVWZ+Abschlag zu Vertrag K1?24001"
        f" um 12\n:20:33?30BYLADEM1001?31{THEIRS}?32Wohnungsgenossenschaft Must?33erstadt"
    )
    parsed = read(mt940(entry(details=details)))
    (debit,) = parsed.rows
    assert (debit.day, str(debit.amount), debit.source.line) == (date(2025, 12, 15), "119.00", 5)
    assert (debit.end_to_end_id, debit.mandate, debit.batch_ids, debit.count) == ("WKL000001X1", "M-1", ("B-1",), None)
    assert (debit.account, debit.iban, debit.counterparty) == (OURS, THEIRS, "Wohnungsgenossenschaft Musterstadt")
    assert debit.reference.startswith("Abschlag zu Vertrag K1001 um 12:20:33")
    assert (debit.file_kind, parsed.warnings) == ("mt940", [])


@pytest.mark.parametrize(
    ("mark", "amount", "reversal"), [("C", 5, False), ("DR", -5, False), ("RC", -5, True), ("RDR", 5, True)]
)
def test_a_reversal_has_the_sign_of_its_own_booking(mark, amount, reversal):
    (booking,) = rows(mt940(entry(f"{mark}5,")))
    assert (booking.amount, booking.reversal, booking.returned) == (amount, reversal, False)


@pytest.mark.parametrize(
    ("days", "day"),
    [
        ("2601021230", "2025-12-30"),
        ("2512310102", "2026-01-02"),
        ("2502300228", "2025-02-28"),
        ("251215", "2025-12-15"),
    ],
)
def test_the_booking_day_lies_near_the_value_day(days, day):
    assert str(rows(mt940(entry(days=days)))[0].day) == day


def test_a_returned_debit_in_mt940():
    details = "109?00RETOURE?20EREF+WKL000001X1?21COAM+3,00?22OAMT+1.119,00?34906"
    (stated,) = rows(mt940(entry("DR1123,50", details)))
    assert (stated.returned, stated.amount, stated.fee, stated.return_reason) == (True, -1119, Decimal("4.50"), "AM04")
    (bare,) = rows(mt940(entry("DR122,", "109?00RETOURE?20EREF+WKL000001X1")))
    assert (bare.returned, bare.amount, bare.fee_known) == (True, -122, False)


def test_a_long_reference_goes_on_in_the_next_subfield_and_a_short_one_does_not():
    (payment,) = rows(mt940(entry(details="166?00GUTSCHRIFT?20EREF+A00000000.1111111.?2122?22MREF+M-1?23Vertrag K1")))
    assert (payment.end_to_end_id, payment.mandate) == ("A00000000.1111111.22", "M-1")
    assert payment.reference.startswith("Vertrag K1")


def test_a_batch_in_mt940_is_one_sum():
    (batch,) = rows(mt940(entry(details="192?00SAMMEL-LS-EINZUG?20KREF+B-1?21SVWZ+ANZAHL 12")))
    assert (batch.batch_ids, batch.count) == (("B-1",), 12)


def test_equal_payments_are_two_and_overlapping_statements_double_nothing():
    first, next_one = mt940(entry()), mt940(entry(), opening="119,", closing="238,")
    both = ids(first + next_one)
    assert len(set(both)) == 2
    assert ids(first + first) == both[:1]
    assert ids(first + mt940(entry(), entry(), closing="238,")) == both


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.encode("cp1252"),
        lambda text: text.encode("cp850"),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace("\n", "@@"),
        lambda text: "{1:F01BANKDEFFAXXX}{2:O940}{4:\n" + text.replace("-\n", "-}"),
    ],
)
def test_mt940_reads_the_same_however_it_is_saved(saved):
    (payment,) = rows(saved(mt940(entry())))
    assert ([payment.id], payment.reference) == (ids(mt940(entry())), "Wärme K1001")


INTERIM = ":20:STARTDISPE\n:25:37040044/532013000\n:28C:0/1\n:34F:EUR0,\n" + entry() + ":90C:1EUR119,\n-\n"


@pytest.mark.parametrize(("other", "name"), [(INTERIM, "MT942"), (mt940(entry(), currency="USD"), "USD")])
def test_what_is_not_read_is_left_out_beside_a_statement_and_refused_alone(other, name):
    parsed = read(mt940(entry()) + other)
    assert (len(parsed.rows), [name in warning for warning in parsed.warnings]) == (1, [True])
    assert name in refusal(other)


def test_mt940_balances_that_do_not_fit_give_a_warning():
    (warning,) = read(mt940(entry(), closing="120,")).warnings
    assert "make 119.00, but the closing balance is 120.00" in warning


SPARKASSE = (
    "Auftragskonto;Buchungstag;Buchungstext;Verwendungszweck;Mandatsreferenz;Kundenreferenz (End-to-End);"
    "Sammlerreferenz;Lastschrift Ursprungsbetrag;Beguenstigter/Zahlungspflichtiger;Kontonummer/IBAN;"
    "Betrag;Waehrung;Info\n"
)
PAID = f"{OURS};17.11.25;GUTSCHRIFT;Wärme K1001;M-1;E-1;;;Musterkunde;{THEIRS};1.119,50;EUR;Umsatz gebucht\n"
EXPORTS = {
    "Sparkasse": SPARKASSE + PAID,
    "Volksbank": "\ufeffIBAN Auftragskonto;Buchungstag;Name Zahlungsbeteiligter;IBAN Zahlungsbeteiligter;Buchungstext;"
    "Verwendungszweck;Betrag;Waehrung;Saldo nach Buchung;Mandatsreferenz\n"
    f"{OURS};17.11.2025;Musterkunde;{THEIRS};Gutschrift;Wärme K1001 EREF: E-1;1119,50;EUR;2000,00;M-1\n",
    "DKB": f'"Girokonto";"{OURS}"\n""\n"Kontostand vom 17.11.2025:";"2.000,00 €"\n""\n'
    "Buchungsdatum;Status;Zahlungspflichtige*r;Zahlungsempfänger*in;Verwendungszweck;IBAN;Betrag (€);Mandatsreferenz;"
    f"Kundenreferenz\n17.11.25;Gebucht;Musterkunde;Musterwerk;Wärme K1001;{THEIRS};1.119,5;M-1;E-1\n"
    f"18.11.25;Vorgemerkt;Musterkunde;Musterwerk;Wärme K1001;{THEIRS};200;;\n",
    "Postbank": f"Umsätze\nKonto;IBAN\nGiro;{OURS}\nBuchungstag;Umsatzart;Begünstigter / Auftraggeber;Verwendungszweck;"
    "IBAN / Kontonummer;Kundenreferenz;Mandatsreferenz;Betrag;Soll;Haben;Währung\n"
    f"17.11.2025;SEPA Überweisung;Musterkunde;Wärme K1001;{THEIRS};E-1;M-1;1119,5;;1119,5;EUR\n"
    "Kontostand;17.11.2025;;;2000;EUR\n",
    "Commerzbank": "Buchungstag;Wertstellung;Umsatzart;Buchungstext;Betrag;Währung;IBAN Kontoinhaber\n"
    f"17.11.2025;17.11.2025;Gutschrift;Musterkunde Wärme K1001 End-to-End-Ref.: E-1 Mandatsref: M-1;1119,5;EUR;{OURS}\n"
    f"18.11.2025;18.11.2025;Zinsen/Entgelte;Rechnungsabschluss;0;EUR;{OURS}\n",
}


@pytest.mark.parametrize("bank", EXPORTS)
def test_each_bank_s_export(bank):
    (payment,) = rows(EXPORTS[bank])
    assert (payment.account, payment.day, str(payment.amount)) == (OURS, date(2025, 11, 17), "1119.50")
    assert (payment.end_to_end_id, payment.mandate, payment.returned, payment.count) == ("E-1", "M-1", False, None)
    assert (payment.counterparty, payment.iban) == ((None, None) if bank == "Commerzbank" else ("Musterkunde", THEIRS))
    assert "Wärme K1001" in payment.reference


def test_pending_and_foreign_rows_are_left_out_with_a_warning():
    parsed = read(SPARKASSE + PAID.replace("gebucht", "vorgemerkt") + PAID.replace("EUR", "USD") + PAID)
    assert [row.id for row in parsed.rows] == ids(SPARKASSE + PAID)
    assert len(parsed.warnings) == 2


def test_equal_rows_are_two_and_keep_their_ids_in_a_longer_export():
    first = ids(SPARKASSE + PAID + PAID)
    assert len(set(first)) == 2
    assert ids((SPARKASSE + PAID.replace("17.11", "18.11") + PAID + PAID).encode("cp1252"))[1:] == first


def test_a_return_and_a_batch_in_an_export():
    returned, batch = rows(
        f"{SPARKASSE}{OURS};18.11.25;LS RUECKBELASTUNG;Grund MD06;M-1;E-1;;119,00;Musterkunde;{THEIRS};-122,00;EUR;\n"
        f"{OURS};17.11.25;SAMMEL-LS-EINZUG;DATUM 14.11.2025 ANZAHL 3;;;B-1;;;;357,00;EUR;\n"
    )
    assert (returned.returned, returned.amount, returned.fee, returned.return_reason) == (True, -119, 3, "MD06")
    assert (batch.batch_ids, batch.count, batch.amount) == (("B-1",), 3, 357)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-16-be"])
def test_a_long_export_is_read_to_its_end(encoding):
    assert len(set(ids((SPARKASSE + PAID * 600).encode(encoding)))) == 600


@pytest.mark.parametrize("content", [mt940(entry()), SPARKASSE + PAID], ids=["mt940", "csv"])
def test_control_characters_become_spaces(content):
    assert rows(content.replace("Wärme K", "Wärme\x1bK"))[0].reference.startswith("Wärme K1001")


def test_references_after_the_payer_s_text_are_no_part_of_it():
    assert rows(EXPORTS["Volksbank"])[0].reference == rows(EXPORTS["Sparkasse"])[0].reference


def test_reading_stops_at_twenty_faults():
    assert len(read(SPARKASSE + PAID.replace("17.11", "17.13") * 30).faults) == 20


def test_an_export_that_was_given_contracts_is_a_table_of_payments():
    assert read(f"Vertrag;{SPARKASSE}K7;{PAID}").rows[0].contract == "K7"
    assert read(SPARKASSE + PAID, fill={"contract": "K7"}).rows[0].contract == "K7"
    assert read(SPARKASSE + PAID, headers={"Mandatsreferenz": "contract"}).rows[0].contract == "M-1"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (mt940(entry("CR119.50")), "line 5: the MT940 field :61: cannot be read"),
        (mt940(entry("CR119,505")), "line 5: the MT940 field :61: cannot be read"),
        (mt940(entry(days="2512151315")), "line 5: the MT940 field :61: cannot be read"),
        (mt940(entry())[:-40], "lacks its field :62:"),
        (mt940(entry(details="x\n" * 3000)), "line 6: a booking's text has more than"),
        (mt940(":61:\n" * 200_001), "bookings. Fetch shorter periods"),
        (mt940(":86:\n" * 600_001), "fields or cells"),
        (SPARKASSE + ";" * 5_000_001, "fields or cells"),
        (SPARKASSE + PAID.replace("1.119,50", "1,505"), "line 2: '1,505' is not an amount"),
        (SPARKASSE + PAID.replace("Wärme", "Wärme;5;"), "line 2: the row does not fit"),
        (SPARKASSE + PAID.replace("gebucht", "storniert"), "line 2: the entry's status"),
        ("Buchung;Valuta;Verwendungszweck;Betrag\n1.1.2025;1.1.2025;K1;5\n", "a bank's CSV export, in a layout"),
        ('<Document xmlns="urn:iso:std:iso:20022:tech:xsd:pain.008.001.08"/>', "an order to the bank (pain.008)"),
        ('<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.086.001.02"/>', "format camt.086 is not read"),
        ("%PDF-1.7\n", "format PDF is not read"),
        ("OFXHEADER:100\n", "format OFX is not read"),
        ("!Type:Bank\n", "format QIF is not read"),
        ("0128ALK37040044", "format DTAUS is not read"),
    ],
    ids=lambda text: text[-24:],
)
def test_what_cannot_be_read_for_sure_is_refused_by_name_and_place(content, message):
    assert message in refusal(content)
