"""What the pages say of debits and refunds that are with the bank. 10,000 kWh are 1,190.00."""

import pytest

from support.bank import entry, payment, returned
from support.banking import SentFile, book
from support.console_steps import do, follow
from support.debiting import bill_2025, payer, supplier

pytestmark = pytest.mark.parametrize("new_db", ["sqlite"], indirect=True)
DAY = "2026-01-21"


def test_the_pages_agree_with_the_letters(clerk, office):
    supplier(office)
    for name in ("K1", "K2", "K3", "K4"):
        payer(office, name, instalments=0)
    office.pay("2025-06-01", 1500, "K3")
    for name in ("K1", "K2", "K3", "K4"):
        bill_2025(office, 10000, name)
    office.collect_debits(["K1", "K2"], until="2026-02-28", on="2026-01-20")
    office.pay_refunds(on="2026-01-20")
    _, second = SentFile(office.debit_file(1)).ids
    back = entry("2026-02-04", returned(1190, end_to_end_id=second, fee="3.00"))
    book(office, entry("2026-02-03", payment(1190, end_to_end_id=second)), back, on="2026-02-05")

    tiles = clerk.start_page().tiles
    assert (tiles["Kunden mit Guthaben"], tiles["Rücklastschrift"]) == ("0", "1")
    claim = follow(clerk, clerk.open("/aufgaben/ruecklastschriften"), "Rechnung WK-000002")
    assert "Eine Lastschrift kam zurück" in claim.text
    fee = follow(clerk, claim, "Bankgebühr weiterberechnen")
    assert fee.all("//input[@name='amount']/@value") == ["3,00"]
    do(clerk, fee)
    assert "1.190,00 € kamen zurück" in clerk.open("/vertrag", nr="K2").text
    preview = clerk.submit(clerk.open("/rechnung/stornieren", nr="WK-000002"), reason="Probe")
    assert "3,00 € Gebühren und Zinsen zu WK-000002 entfallen" in preview.text

    for page in (clerk.open("/vertrag", nr="K1"), clerk.open("/rechnung", nr="WK-000001")):
        assert "1.190,00 € werden am 03.02.2026 eingezogen ( Sammler 1 )" in page.text
    preview = clerk.submit(clerk.open("/rechnung/stornieren", nr="WK-000001"), reason="Probe")
    withdrawn = do(
        clerk, follow(clerk, preview, "Sammler 1: Auftrag von K1 zum 03.02.2026 zurückziehen"), reason="Storno"
    )
    assert [row[0] for row in withdrawn.rows("Aufträge")] == ["K1"]
    again = clerk.finished(clerk.submit(clerk.open("/stapel/datei", stapel=1)))
    assert "enthält weiter 1 zurückgezogenen Auftrag" in again.text

    assert "310,00 € Guthaben Die Erstattung ist veranlasst" in clerk.open("/rechnung", nr="WK-000003").text
    office.read({"2025-12-31": 11000}, "K3", on=DAY, replace=True)
    office.correct(["K3"], on=DAY)
    text = clerk.open("/rechnung", nr="WK-000005").text
    assert "119,00 € offen" in text
    assert "310,00 € werden am 21.01.2026 erstattet ( Sammler 2 ). 119,00 € zu viel" in text

    # Two claims of 1,190.00 and 119.00 fall due on one day, and share 110.00 as ten to one.
    office.read({"2025-12-31": 11000}, "K4", on="2026-01-15", replace=True)
    office.correct(["K4"], on="2026-01-15")
    office.pay(DAY, 110, "K4", kind="bill", on=DAY)
    claims = clerk.open("/forderung", nr="K4")
    assert [row[-1] for row in claims.rows("Forderungen")] == ["1.090,00 €", "109,00 €"]
    assert "anteilig" in claims.text
    office.cancel("WK-000004", reason="Probe", on=DAY)
    assert "110,00 €, die gezahlt sind, warten auf die neue" in clerk.open("/vertrag", nr="K4").text
    preview = clerk.submit(clerk.open("/vertrag/abrechnen", nr="K4"))
    assert "noch offen 1.199,00 €" in preview.text
