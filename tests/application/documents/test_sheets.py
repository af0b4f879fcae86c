import pytest

from support.letters import ADDRESS, billed_customer, prepare, words
from support.office import EXAMPLES
from waermekonto import RefusedError


def test_kehls_price_sheet_has_the_printed_prices_and_their_calculation(desk):
    for kind, name in [("tariff", "tariff.toml"), ("index", "index.csv")]:
        desk.import_files(kind, EXAMPLES / "kehl-waermeverbund" / name)
    with pytest.raises(RefusedError, match=r'import_files\("supplier'):
        desk.price_sheet("kehl", day="2025-01-01")
    desk.import_files("supplier", EXAMPLES / "documents/supplier.toml")
    text = words(desk.price_sheet("kehl", day="2025-01-01"))
    header, *rows = (line.split(",") for line in (EXAMPLES / "kehl-waermeverbund/printed.csv").read_text().splitlines())
    printed = [row[header.index(column)].replace(".", ",") for row in rows for column in ("net", "gross")]
    assert len(printed) == 16
    assert [price for price in printed if price not in text] == []
    assert "Berechnung der Preise" in text
    assert "GP-X008 (2021)" in text
    assert "Stand 01.12.2026" in text


def test_the_monthly_information_rests_on_readings_and_stays_in_its_folder(desk):
    prepare(desk)
    for n, name in enumerate(["../C", "D"]):
        desk.contract(name, start="2024-01-01", meter=f"Z{n}", **ADDRESS)
    desk.read(
        {"2024-01-31": 1500, "2024-02-29": 2900, "2024-12-31": 9000, "2025-01-31": 10700, "2025-02-28": 12000}, "../C"
    )
    result = desk.write_monthly_information(desk.folder / "post", month="2025-02")
    assert result.files == ("verbrauch-2025-02-..%2FC.pdf",)
    assert [failure.subject for failure in result.failures] == ["D"]
    text = words((desk.folder / "post" / result.files[0]).read_bytes())
    assert "Februar 2025 1.300 kWh Februar 2024 1.400 kWh Januar 2025 1.700 kWh Durchschnitt" in text


def test_the_dispute_report_has_the_explanation_and_the_timeline(desk):
    prepare(desk)
    text = words(desk.dispute_report(billed_customer(desk).number))
    assert "Stand 01.12.2026" in text
    assert "10.000" in text
    assert "0,1080" in text
    assert "1.080,00" in text
    assert "WK-000001" in text.partition("Verlauf des Vertrags Bekannt seit")[2]
