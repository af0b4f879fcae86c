"""Issued invoices of every shape, with made-up parties, for the tests of e-invoices and exports."""

from datetime import date, timedelta
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from attrs import evolve

from support.cases import CASES, play
from support.office import HEAT, INDEXED, Office
from support.shaped_tariffs import mixed
from waermekonto.application.billing.invoices import find_invoice
from waermekonto.application.documents.time_shares import time_shares
from waermekonto.application.ports.parties import AddressedInvoice, Buyer, Mandate, Seller
from waermekonto.application.results import Addressee
from waermekonto.domain.kernel.units import UNITS

SELLER = Seller(
    name="Musterwärme GmbH",
    street="Musterweg 1",
    postcode="12345",
    city="Musterstadt",
    vat_id="DE123456788",
    iban="DE89 3704 0044 0532 0130 00",
    contact="Kundenservice",
    phone="030 23125000",
    email="service@example.org",
    bic="COBADEFFXXX",
    creditor_id="DE98ZZZ09999999999",
)
MANDATE = Mandate(id="M-1", signed_on=date(2023, 1, 2), iban="DE02120300000000202051")
BUYER = Buyer(
    name="Musterkunde",
    street="Musterstraße 2",
    postcode="12345",
    city="Musterstadt",
    email="kunde@example.org",
    reference="04011000-12345-03",
)
AWKWARD = [
    '<b>Muster</b> & "Söhne"; ]]> &amp;',
    "=1+1",
    "+49",
    "-Muster",
    "@SUM(A1)",
    "#Muster ../x",
    "Musterkunde Łódź Żółć",
    "Musterkunde İğdır Şişli",
    "Musterkunde Đà Nẵng Huế",
    "Musterkunde\nzweite Zeile",
    "Mustermann" * 50,
]


def addressed(office, invoice):
    """Return an invoice with the sample parties."""
    contract, issued = find_invoice(office._store, invoice.number, invoice.issued_on)
    return AddressedInvoice(
        invoice=invoice,
        seller=SELLER,
        buyer=BUYER,
        due_on=invoice.issued_on + timedelta(days=14),
        payable=invoice.due,
        payment_terms="Zahlbar in zwei Wochen.",
        corrects_issued_on=office.invoice(invoice.corrects).issued_on if invoice.corrects else None,
        shares=time_shares(contract, issued),
    )


def named(invoice, text):
    """Put a text wherever an invoice holds a user's words."""
    lines = tuple(evolve(line, name=text) for line in invoice.lines)
    return evolve(
        invoice, contract=text, lines=lines, addressee=Addressee(name=text, street=text, postcode="1", city=text)
    )


def plain(office):
    """1,000 kWh at 10 cents and 19 % are 119.00, of which 50.00 were paid with 7.98 VAT in them."""
    office.tariff()
    office.contract()
    office.read({"2025-12-31": 1000})
    office.pay("2025-06-01", 50)
    office.bill(on="2026-01-10")


def every_unit(day_count):
    def fill(office):
        prices = "".join(f'[price.P{n}x]\nunit = "{unit}"\nbase = 12.37\n' for n, unit in enumerate(UNITS))
        office.tariff(f'day_count = "{day_count}"\n{prices}')
        office.contract(start="2023-11-17", capacity_kw="1250.5", area_m2="120.5", flow_lh=350)
        office.record("meters", new_meter="W", new_reading=10, unit="m³")
        office.read({"2024-01-20": 1234, "2024-08-09": 7777})
        office.record("readings", date="2024-08-09", reading="46.5", unit="m3")
        for n, unit in enumerate(UNITS.values()):
            if unit.per == "once":
                office.record("charges", date="2024-02-01", price=f"P{n}x", quantity="12.5")
        office.bill("2023-11-17", "2024-08-09", release=True)
        office.record("conditions", price="P2x", base="11.11")
        office.correct(release=True)

    return fill


def charges(office):
    office.tariff(HEAT + '[price.GP]\nunit = "EUR/a"\nbase = 100')
    office.contract()
    office.read({"2025-12-31": 1000})
    office.table("conditions", "contract;price;discount\nC;AP;2,5 %\nC;GP;100 %")
    office.record("charges", date="2024-11-01", text="Mahnung", amount="2.50", vat_rate=0)
    office.record("charges", date="2025-04-01", text="Wartung", amount=40, vat_rate=19, quantity="1.5")
    office.record("charges", date="2025-12-01", text="Soforthilfe", amount=-500, vat_rate=0)
    office.bill()
    office.record("charges", date="2025-05-01", text="Kulanz", amount=-10, vat_rate=19)
    office.correct()
    office.withdraw_charge("C", "Soforthilfe", reason="Irrtum")
    office.correct()


def cent_off(office):
    """Net 100.02, 100.03, 100.02 bear VAT 19.00, 19.01, 19.00: a cent of VAT on a cent of net, up and down."""
    office.tariff()
    office.contract()
    office.read({"2025-12-31": "1000.2"})
    office.bill(on="2026-01-10")
    for reading in ("1000.3", "1000.2", "1100.7"):
        office.read({"2025-12-31": reading}, replace=True)
        office.correct()


def two_rates(office):
    office.tariff(INDEXED)
    office.publish({"2023-12": 100})
    office.contract(start="2024-01-01")
    office.read({"2024-12-31": 9000})
    for month in range(1, 13):
        office.pay(f"2024-{month:02}-05", "100.10")
    office.bill("2024-01-01", "2024-12-31")
    office.publish({"2024-01": "93.7"})
    office.correct(release=True)


def tiers_and_no_heat(office):
    tiers = "[{ up_to = 3650, base = 20 }, { base = 10 }]"
    office.tariff(f'[price.AP]\nunit = "ct/kWh"\ntier_by = "consumption_kwh"\ntier_mode = "zone"\ntiers = {tiers}')
    for contract, kwh in (("C", 5000), ("D", 0)):
        office.contract(contract)
        office.read({"2025-12-31": kwh}, contract)
        office.bill(contract=contract)


def corrected_to_nothing(office):
    office.tariff()
    office.contract()
    office.read({"2025-03-31": 400, "2025-12-31": 1000})
    office.pay("2025-06-01", 50)
    office.bill(last="2025-03-31")
    office.bill(first="2025-04-01")
    office.contract(end="2025-03-31", replace=True)
    office.correct()


SHAPES = {
    **{case: lambda office, case=case: list(play(case, office.db)) for case in CASES},
    **{f"every-unit-{count}": every_unit(count) for count in ("actual", "365", "months")},
    **{f"mixed-{prices}": mixed(prices) for prices in ("net", "gross")},
    **{fill.__name__: fill for fill in (plain, charges, cent_off, two_rates, tiers_and_no_heat, corrected_to_nothing)},
}


@cache
def issued(shape):
    """Return a shape's bills and corrections, and then the cancellation of each bill."""
    with TemporaryDirectory() as folder, Office(f"{folder}/store.db", Path(folder)) as office:
        SHAPES[shape](office)
        for bill in reversed(office.invoices()):
            if bill.kind == "bill":
                office.cancel(bill.number, reason="Falscher Empfänger")
        assert office.invoices()
        return tuple(addressed(office, invoice) for invoice in office.invoices())


def invoices_of(shape):
    """Return a shape's invoices without their parties."""
    return [data.invoice for data in issued(shape)]
