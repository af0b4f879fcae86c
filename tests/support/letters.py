"""A customer with everything that a final document needs, and a way to read one."""

from io import BytesIO

from pypdf import PdfReader

from support.office import EARLY, EXAMPLES

TARIFF = """
base_load = 0.2

[index.G]
series = "GAS"
months = [-1, -1]
base = 100
kind = "fuel"
description = "Erdgas an Kraftwerke"

[index.L]
series = "LOHN"
months = [-1, -1]
base = 100
kind = "other"

[price.AP]
name = "Arbeitspreis"
unit = "EUR/kWh"
base = 0.10
formula = "AP0 * (0.6 * G / G0 + 0.4 * L / L0)"
adjusts = ["01-01"]
decimals = 4
"""
NETWORK = """
id = "N"
name = "Musternetz"
year = 2025
tariffs = ["T"]
sources = { Erdgas = 70, Holz = 30 }
technologies = { Heizkraftwerk = 55, Kessel = 45 }
renewable_percent = 30
primary_energy_factor = 0.72
emissions_t = 4321
levies = "Enthalten ist die Energiesteuer."
weather = "GRADTAGE"
peers = [{ name = "Einfamilienhaus", kwh = 14000 }]

[co2]
fuel_per_kwh = 1.25
emission_factor = 0.20088
"""
SUPPLIER = (EXAMPLES / "documents/supplier.toml").read_text("utf-8")
ADDRESS = {"name": "Musterkunde", "street": "Musterweg 2", "postcode": "54321", "city": "Musterdorf"}
MANDATE = {"iban": "DE02120300000000202051", "mandate": "M-1", "mandate_date": "2023-12-01"}


def prepare(office, *, without=(), network=NETWORK, supplier=SUPPLIER):
    """Record a tariff and the facts that documents need, except those named in `without`.

    The price is 10 cents in 2024, and 0.10 × (0.6 × 1.10 + 0.4 × 1.05) = 10.8 cents in 2025.
    """
    office.tariff(TARIFF if "kinds" not in without else TARIFF.replace("kind =", "# "))
    office.publish({"2023-12": 100, "2024-12": 110}, "GAS")
    office.publish({"2023-12": 100, "2024-12": 105}, "LOHN")
    if "supplier" not in without:
        office.import_files("supplier", office.file("supplier.toml", supplier), on=EARLY)
    if "network" not in without:
        office.import_files("network", office.file("network.toml", network), on=EARLY)
    if "weather" not in without:
        months = {f"{year}-{month:02}": days for year, days in ((2024, 250), (2025, 300)) for month in range(1, 13)}
        office.publish(months, "GRADTAGE")
    if "co2" not in without:
        office.import_files("index", EXAMPLES / "statutory/index.csv", on=EARLY)


def billed_customer(office, contract="C", /, **cells):
    """Record a contract with an address, and return its bill for 2025.

    It takes 9,000 kWh in 2024. In 2025, 10,000 kWh are 1,080.00 net and 1,285.20 gross, of which 1,190.00 were paid.
    """
    office.contract(contract, **{"start": "2024-01-01", "meter": f"Z{len(office.invoices())}"} | ADDRESS | cells)
    office.read({"2024-12-31": 9000, "2025-12-31": 19000}, contract)
    office.pay("2025-06-01", 1190, contract)
    return office.bill(contract=contract, on="2026-01-10")


def pages(pdf):
    """Return each page's text with single spaces."""
    return [" ".join(page.extract_text().replace("\u200b", "").split()) for page in PdfReader(BytesIO(pdf)).pages]


def words(pdf):
    """Return a PDF's whole text with single spaces."""
    return " ".join(pages(pdf))
