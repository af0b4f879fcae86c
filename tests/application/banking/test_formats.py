"""The same day in camt, MT940 and a bank's CSV export."""

import pytest

from support.bank import entry, payment, statement
from support.banking import received, two_customers, waiting
from waermekonto.application.ports.readers import Upload

OURS, FIRST, SECOND = "DE89370400440532013000", "DE02120300000000202051", "DE00100000000000000002"
CAMT = statement(
    [
        entry("2025-02-17", payment(50, "Wärme Abschlag K1", iban=FIRST)),
        entry("2025-02-17", payment(50, "Abschlag K2 Februar", iban=SECOND)),
    ],
    account=OURS,
)
MT940 = (
    ":20:STARTUMS\n:25:37040044/0532013000\n:28C:1\n:60F:C250214EUR0,\n"
    f":61:2502170217CR50,NTRFNONREF\n:86:166?00GUTSCHRIFT?20SVWZ+Abschlag K2 Febr?31{SECOND}\n"
    f":61:2502170217CR50,NTRFNONREF\n:86:166?00GUTSCHRIFT?20SVWZ+WAERME ABSCHLAG K1?31{FIRST}\n"
    ":62F:C250217EUR100,\n-\n"
)
EXPORT = (
    "Buchungstag;Umsatzart;Buchungstext;Betrag;Währung\n"
    "17.02.2025;Gutschrift;Musterkunde Wärme Abschlag K1 End-to-End-Ref.: NOTPROVIDED;50;EUR\n"
    "17.02.2025;Gutschrift;Musterkunde Abschlag K2 Februar;50;EUR\n"
)


def book(town, *contents):
    files = [Upload(f"bank{number}", content.encode()) for number, content in enumerate(contents)]
    town.import_files("payments", *files, on="2025-02-18")


@pytest.mark.parametrize("files", [(CAMT, MT940, EXPORT), (EXPORT, CAMT), (MT940, CAMT)], ids=["camt", "csv", "mt940"])
@pytest.mark.parametrize("at_once", [False, True])
def test_a_day_counts_once_in_several_formats(desk, files, at_once):
    town = two_customers(desk, with_mandates=False)
    for contents in [files] if at_once else [(each,) for each in files * 2]:
        book(town, *contents)
    assert (received(town), waiting(town)) == ([50, 50], [])


def test_a_payment_that_only_the_later_format_shows_counts(desk):
    town = two_customers(desk, with_mandates=False)
    book(town, CAMT)
    book(town, EXPORT + "17.02.2025;Gutschrift;Musterkunde Abschlag K2 Februar;50;EUR\n")
    assert received(town) == [50, 100]


def test_an_export_pays_the_advance_that_is_booked_and_not_the_pending_one(desk):
    town = two_customers(desk, with_mandates=False)
    header = (
        "Auftragskonto;Buchungstag;Buchungstext;Verwendungszweck;Beguenstigter/Zahlungspflichtiger;Kontonummer/IBAN"
    )
    rows = [
        f"{OURS};{day};GUTSCHRIFT;Abschlag Vertrag K1;Musterkunde;{FIRST};119,00;EUR;Umsatz {state}\n"
        for day, state in (("18.02.25", "vorgemerkt"), ("17.02.25", "gebucht"))
    ]
    book(town, f"{header};Betrag;Waehrung;Info\n{''.join(rows)}")
    assert (received(town), waiting(town)) == ([119, 0], [])


def reworded(iban=None):
    """Return a day in camt with 50.00 from K1, and its MT940 with a text that is cut short."""
    camt = statement([entry("2025-02-17", payment(50, "Abschlag K1 Februar", iban=iban))], account=OURS)
    lines = [line for line in MT940.splitlines(keepends=True) if "WAERME" not in line]
    del lines[-3]
    return camt, "".join(lines).replace("K2 Febr", "K1 Febr").replace("EUR100,", "EUR50,")


@pytest.mark.parametrize("at_once", [False, True])
@pytest.mark.parametrize("order", [1, -1])
def test_a_transfer_in_other_words_waits_however_often_it_comes(desk, order, at_once):
    town = two_customers(desk, with_mandates=False)
    files = reworded()[::order]
    for contents in [files, files[::-1]] if at_once else [(each,) for each in files * 2]:
        book(town, *contents)
        assert received(town) == [50, 0]
    assert waiting(town) == [(50, "matching.possible-repeat")]


@pytest.mark.parametrize(("is_same_money", "paid"), [(True, 50), (False, 100)])
def test_what_a_clerk_decides_of_a_possible_repeat_stays(desk, is_same_money, paid):
    town = two_customers(desk, with_mandates=False)
    book(town, *reworded())
    (doubted,) = town.unmatched()
    if is_same_money:
        town.withdraw_transaction(doubted.id, reason="doppelt")
    else:
        town.assign(doubted.id, "K1")
    book(town, *reworded())
    assert (received(town), waiting(town)) == ([paid, 0], [])


def test_transfers_from_two_accounts_are_not_doubted(desk):
    town = two_customers(desk, with_mandates=False)
    book(town, *reworded(FIRST))
    assert (received(town), waiting(town)) == ([100, 0], [])
