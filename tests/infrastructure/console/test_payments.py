"""The area Zahlungen, from the file for the bank to a write-off."""

from decimal import Decimal
from io import BytesIO

import pytest
from openpyxl import load_workbook

from support.bank import entry, payment, returned
from support.banking import SentFile, book
from support.console_steps import do, downloaded, follow
from support.debiting import bill_2025, payer, supplier
from support.web import add_user, log_in
from waermekonto.infrastructure.web.console import reports
from waermekonto.infrastructure.web.console.payments import transactions

pytestmark = pytest.mark.parametrize("new_db", ["sqlite"], indirect=True)


def received(office):
    return [-office.statement(name).balance for name in ("K1", "K2")]


def test_debits_go_to_the_bank_and_one_comes_back(clerk, office):
    supplier(office)
    payer(office, instalments=2)
    done = do(clerk, follow(clerk, clerk.open("/lastschriften"), "Lastschriften einziehen"))
    assert [row[1::2] for row in done.rows("Lastschriften")] == [
        ["Abschlag vom 17.02.2025", "100,00 €"],
        ["Abschlag vom 17.03.2025", "100,00 €"],
    ]
    assert clerk.open("/lastschriften").rows() == [
        ["Sammler 1", "01.12.2026", "2", "200,00 €", "lastschrift-000001.xml"]
    ]
    file = downloaded(clerk, done)
    again = clerk.finished(clerk.submit(clerk.open("/stapel/datei", stapel=1)))
    assert file == office.debit_file(1) == downloaded(clerk, again)

    withdrawn = do(clerk, follow(clerk, done, "Sammler zurückziehen"), reason="Nicht eingereicht")
    assert [order.state for order in office.batches(1).orders] == ["withdrawn"] * 2
    do(clerk, follow(clerk, withdrawn, "Wieder einsetzen"), reason="Doch eingereicht")
    first, second = SentFile(file).ids
    paid = (payment(100, end_to_end_id=each) for each in (first, second))
    book(office, entry("2026-12-01", *paid), entry("2026-12-01", returned(100, end_to_end_id=second)), on="2026-12-01")
    orders = clerk.finished(clerk.submit(follow(clerk, clerk.open("/lastschriften"), "Sammler 1")))
    assert [row[3] for row in orders.rows("Aufträge")] == ["gebucht", "zurückgekommen"]

    claim = follow(clerk, clerk.open("/forderung", nr="C"), "Abschlag vom 17.03.2025")
    form = follow(clerk, claim, "Bankgebühr weiterberechnen")
    assert form.rows("Forderung") == [["Abschlag vom 17.03.2025", "17.03.2025", "überfällig", "100,00 €", "100,00 €"]]
    fee = do(clerk, form, amount="3,50")
    assert fee.tiles == {"€ danach offen": "103,50 €"}
    do(clerk, follow(clerk, fee, "Bankgebühr zurücknehmen"), reason="Kulanz")
    assert [clerk.open("/stapel", stapel=number).status for number in ("2", "x", "")] == [404, 404, 400]


def test_a_transaction_is_split_moved_dismissed_and_put_back(clerk, office):
    supplier(office)
    payer(office, "K1", name="Musterkunde Eins")
    payer(office, "K2", name="Musterkunde Zwei")
    rent = payment(50, "Miete <i>", name="Mustermieter")
    book(office, entry("2025-03-03", payment(210, "Heizung", name="Musterkunde")), entry("2025-03-04", rent))
    assert [row[4] for row in clerk.open("/umsaetze", sortiert="betrag").rows()] == ["50,00 €", "210,00 €"]
    found = clerk.open("/umsaetze", suche="heizung")
    form = follow(clerk, follow(clerk, found, "Zuordnen"), "K1 wählen")
    assert clerk.submit(form, amount="210,01").status == 422
    part = do(clerk, form, amount="110,00")
    assert part.tiles["€ wartet weiter"] == "100,00 €"
    do(clerk, follow(clerk, part, "Rest zuordnen"), contract="K2", claims="17.03.2025")
    assert received(office) == [110, 100]

    transaction = follow(clerk, clerk.open("/forderung", nr="K2"), "03.03.2025")
    moved = do(clerk, follow(clerk, transaction, "Von K2 umbuchen"), contract="K1")
    assert received(office) == [210, 0]
    do(clerk, follow(clerk, moved, "Zuordnung lösen"), reason="Unklar")
    assert received(office) == [0, 0]

    do(
        clerk,
        follow(clerk, follow(clerk, clerk.open("/umsaetze"), "Mustermieter"), "Gehört nicht zu uns"),
        reason="Miete",
    )
    assert [each.amount for each in office.unmatched()] == [210]
    dismissed = follow(clerk, clerk.open("/umsaetze/erledigt"), "Mustermieter")
    assert "Miete <i>" in dismissed.text
    do(clerk, follow(clerk, dismissed, "Wieder warten lassen"), reason="Doch")
    assert sorted(each.amount for each in office.unmatched()) == [50, 210]

    add_user(office.db, "leser", "reader")
    log_in(clerk.client, "leser")
    assert clerk.open(dismissed.url).all("//main//a[contains(@class, 'button')]") == []


def test_each_decision_on_a_claim_has_its_way_back_and_a_credit_is_refunded(clerk, office):
    supplier(office)
    payer(office, instalments=0, direct_debit="no")
    number = bill_2025(office, 10000).number
    office.sent([number], day="2026-01-15", on="2026-01-15")

    def claim():
        return clerk.open("/forderung", nr="C", forderung=number)

    for way, typed, shown in [
        ("Sperren", {"reason": "Bestritten", "amount": "190"}, "Bestritten, 190,00 €"),
        ("Auf Kosten und Zinsen verzichten", {"reason": "Kulanz"}, "Verzicht"),
        ("Verjährung hinausschieben", {"reason": "Titel", "until": "2056-12-31"}, "bis 31.12.2056"),
        ("Ausbuchen", {"reason": "Insolvenz"}, "Stand ausgebucht"),
    ]:
        done = do(clerk, follow(clerk, claim(), way), **typed)
        assert shown in claim().text
        (back,) = done.all("//main//a[contains(., 'zurücknehmen')]")
        do(clerk, follow(clerk, claim(), back), reason="Irrtum")
        assert claim().rows("Entscheidungen") == []
    assert done.tiles["€ Umsatzsteuer darin"] == "190,00 €"
    barred = clerk.finished(clerk.submit(clerk.open("/verjaehrung"), year="2029"))
    assert barred.rows("Forderungen") == [["C", f"Rechnung {number}", "31.12.2029", "1.190,00 €", "0,00 €"]]

    reminded = do(clerk, clerk.open("/mahnungen"))
    assert reminded.rows("Mahnungen")[0][:4] == ["C", "Musterkunde", "Zahlungserinnerung", f"Rechnung {number}"]
    do(clerk, follow(clerk, clerk.open("/forderung", nr="C"), "Mahnung zurücknehmen"), reason="Irrtum")
    assert clerk.open("/forderung", nr="C").rows("Mahnungen") == []

    agreed = do(clerk, follow(clerk, claim(), "Raten vereinbaren"), months="2")
    assert [row[1] for row in agreed.rows("Raten")] == ["595,00 €"] * 2
    assert clerk.finished(clerk.submit(clerk.open("/ratenzahlungen"))).rows("Raten")[0][2] == "läuft"
    ended = do(clerk, follow(clerk, clerk.open("/forderung", nr="C"), "Raten beenden"), reason="Nicht gezahlt")
    do(clerk, follow(clerk, ended, "Das Ende zurücknehmen"), reason="Doch gezahlt")
    assert [each.state for each in office.instalment_agreements("C")] == ["running"]
    do(clerk, follow(clerk, agreed, "Raten zurücknehmen"), reason="Irrtum")

    office.pay("2026-02-01", 1200, kind="bill")
    refunded = do(clerk, follow(clerk, clerk.open("/erstattungen"), "Guthaben erstatten"), release="ja")
    assert downloaded(clerk, refunded) == office.refund_file(1)
    assert office.batches(1).batches[0].total == Decimal("10.00")
    assert clerk.open("/erstattungen").rows()[0][2:4] == ["1", "10,00 €"]


def test_a_transactions_customer_is_searched_for(clerk, office, monkeypatch):
    supplier(office)
    payer(office, "K1", instalments=0, name="Musterkunde Eins", street="Lindenweg 1")
    payer(office, "K2", instalments=0, name="Musterkunde Zwei")
    number = bill_2025(office, 10000, "K2").number
    book(office, entry("2026-03-03", payment(210, "Für Mutter", name="Beispieltochter")), on="2026-03-04")

    def search(page, text):
        (box,) = page.tree.xpath("//main//form[not(@method)]")
        return clerk.open(box.action, **dict(box.form_values()) | {"suche": text})

    form = follow(clerk, clerk.open("/umsaetze"), "Zuordnen")
    assert form.all("//header//input[@type='search']/@value") == [""]
    assert "Zu „<i>Niemand“ gibt es keinen Kunden" in search(form, "<i>Niemand").text
    assert search(form, "linden").rows("Gefundene") == [["K1 wählen", "Musterkunde Eins", "Lindenweg 1", "0,00 €"]]
    monkeypatch.setattr(transactions, "_MOST_CUSTOMERS", 1)
    assert "Es passen mehr Kunden" in search(form, "muster").text

    wrong = follow(clerk, search(form, "Z-K1"), "K1 wählen")
    assert wrong.rows("Gewählter Kunde")[0][:2] == ["K1", "Musterkunde Eins"]
    do(clerk, wrong)
    moving = follow(clerk, follow(clerk, clerk.open("/forderung", nr="K1"), "03.03.2026"), "Von K1 umbuchen")
    chosen = follow(clerk, search(moving, "eins"), "K1 wählen")
    do(clerk, follow(clerk, search(chosen, number), "K2 wählen"))
    assert received(office) == [0, 210 - 1190]


def test_who_was_reminded_is_listed_in_full_then_and_later(clerk, office, monkeypatch):
    monkeypatch.setattr(reports, "MOST_ROWS", 1)
    supplier(office)
    for name, customer, instalments in ("K1", "=1+1", 1), ("K2", "Musterkunde Zwei", 2):
        payer(office, name, instalments=instalments, name=customer, direct_debit="no")
    office.remind(["K2"], folder=office.folder, on="2026-10-01")

    def workbook(page):
        _, *rows = load_workbook(BytesIO(downloaded(clerk, page))).active.values
        return [(*row[:3], row[-1]) for row in rows]

    def listed(**days):
        return clerk.finished(clerk.submit(clerk.open("/mahnungen/liste"), **days))

    today = [("K1", "=1+1", "Zahlungserinnerung", 100), ("K2", "Musterkunde Zwei", "Mahnung", 200)]
    preview = clerk.finished(clerk.submit(clerk.open("/mahnungen")))
    assert workbook(preview) == today
    done = clerk.finished(clerk.submit(preview))
    assert (workbook(done), "die ersten 1 von 2" in done.text) == (today, True)
    assert listed().rows() == [["K1", "=1+1", "Zahlungserinnerung", "01.12.2026", "0,00 €", "100,00 €"]]
    do(clerk, clerk.open("/forderung/mahnung/zurueck", nr="K1"), reason="Irrtum")
    assert workbook(listed(first_day="2026-10-01")) == [today[1], ("K2", "Musterkunde Zwei", "Zahlungserinnerung", 200)]
    assert "niemand gemahnt" in listed(first_day="2026-10-02", last_day="2026-11-30").text
    assert listed(first_day="2026-12-02").all("//*[@role='alert']")


def test_an_open_advance_is_named_by_its_own_month(clerk, office):
    supplier(office)
    payer(office, instalments=0)
    # 31 May 2025 is a Saturday.
    office.record("plans", first_due="2025-05-31", instalments=1, amount=100)
    for page in clerk.open("/offene-posten"), clerk.open("/offene-posten", vertrag="C"):
        assert [row[2:4] for row in page.rows()] == [["Abschlag 05/2025", "02.06.2025"]]
    assert "Abschlag vom 31.05.2025 über 100,00 €" in follow(clerk, page, "Abschlag 05/2025").text
    assert [item.number for item in office.open_items().items] == [None]


def test_a_credit_that_was_set_against_an_advance_is_freed(clerk, office):
    supplier(office)
    payer(office, instalments=0, direct_debit="no")
    office.pay("2025-06-01", 1500, on="2025-06-02")
    bill_2025(office, 10000)
    office.record("plans", first_due="2026-02-16", instalments=1, amount=100, on="2026-01-15")
    claims = clerk.open("/forderung", nr="C")
    assert claims.rows("Verrechnetes Guthaben") == [["15.01.2026", "Abschlag vom 16.02.2026", "100,00 €"]]
    form = follow(clerk, claims, "Verrechnung zurücknehmen")
    assert clerk.submit(form, day="2026-03-16", reason="Irrtum").status == 422
    done = do(clerk, form, reason="Irrtum")
    assert office.statement("C").advances == 0
    assert "Verrechn" not in follow(clerk, done, "Forderungen von Vertrag C").text
