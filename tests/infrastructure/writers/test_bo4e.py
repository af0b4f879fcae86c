import json
from datetime import date
from decimal import Decimal

import pytest
from attrs import evolve
from bo4e import Rechnung, __version__
from pydantic import BaseModel

from support.addressed import AWKWARD, SELLER, SHAPES, invoices_of, named
from waermekonto.infrastructure.writers.exports.bo4e import bo4e_json


def unknown_fields(value):
    """bo4e accepts any field, and keeps those that it does not know apart."""
    if isinstance(value, list):
        return [name for item in value for name in unknown_fields(item)]
    if not isinstance(value, BaseModel):
        return []
    return [*(value.model_extra or ()), *unknown_fields([getattr(value, name) for name in type(value).model_fields])]


def read(invoices, seller=SELLER):
    written = json.loads(b"".join(bo4e_json(invoices, seller)), parse_float=pytest.fail)
    parsed = [Rechnung.model_validate(each) for each in written]
    assert unknown_fields(parsed) == []
    assert [each.model_dump(mode="json", by_alias=True, exclude_none=True) for each in parsed] == written
    return parsed


@pytest.mark.parametrize("shape", SHAPES)
def test_every_invoice_is_a_rechnung_with_its_own_amounts(shape):
    invoices = invoices_of(shape)
    for invoice, bill in zip(invoices, read(invoices), strict=True):
        assert (bill.rechnungsnummer, bill.original_rechnungsnummer) == (invoice.number, invoice.corrects)
        assert bill.ist_storno == (invoice.kind == "cancellation")
        sums = [bill.gesamtnetto.wert, bill.gesamtsteuer.wert, bill.gesamtbrutto.wert, bill.zu_zahlen.wert]
        assert sums == [invoice.net, sum(total.vat for total in invoice.vat), invoice.gross, invoice.due]
        assert [line.gesamtpreis.wert for line in bill.rechnungspositionen] == [line.net for line in invoice.lines]
        assert [(t.steuersatz, t.basiswert, t.steuerwert) for t in bill.steuerbetraege] == [
            (t.rate, t.net, t.vat) for t in invoice.vat
        ]
        assert sum(paid.betrag.wert for paid in bill.vorauszahlungen) == invoice.paid


def test_a_bill_in_detail():
    bill, _ = read(invoices_of("plain"))
    assert (bill.version, bill.sparte, bill.rechnungsersteller.umsatzsteuer_id) == (
        __version__,
        "FERNWAERME",
        "DE123456788",
    )
    assert (bill.rechnungsdatum.isoformat(), bill.rechnungsperiode.enddatum) == (
        "2026-01-10T00:00:00+01:00",
        date(2025, 12, 31),
    )
    (paid,) = bill.vorauszahlungen
    assert (paid.datum.isoformat(), [extra.wert for extra in paid.zusatz_attribute]) == (
        "2025-06-01T00:00:00+02:00",
        ["19", "7.98"],
    )


@pytest.mark.parametrize(
    ("unit", "expected"),
    [
        ("ct/kWh", ("KWH", "CT", "KWH", None)),
        ("EUR/MWh", ("KWH", "EUR", "MWH", None)),
        ("EUR/kW/a", ("KW", "EUR", "KW", "JAHR")),
        ("EUR/month", ("STUECK", "EUR", "STUECK", "MONAT")),
        ("EUR/m2/a", (None, "EUR", None, "JAHR")),
    ],
)
def test_units(unit, expected):
    invoice = invoices_of("every-unit-actual")[0]
    line = read([invoice])[0].rechnungspositionen[[line.unit for line in invoice.lines].index(unit)]
    price = line.einzelpreis
    assert (line.positions_menge.einheit, price.einheit, price.bezugswert, line.zeiteinheit) == expected
    assert price.wert == Decimal("12.37")


def test_a_price_per_year_names_its_days():
    line = read(invoices_of("every-unit-actual"))[0].rechnungspositionen[0]
    assert (line.zeitbezogene_menge.wert, line.zeitbezogene_menge.einheit) == (14 + 31, "TAG")


def test_a_draft_is_simulated_and_the_seller_is_optional():
    (draft,) = read([evolve(invoices_of("plain")[0], number=None)], None)
    assert (draft.ist_simuliert, draft.rechnungsersteller) == (True, None)


def test_customers_text_stays_text():
    bills = read([named(invoices_of("plain")[0], text) for text in AWKWARD])
    assert [bill.rechnungsempfaenger.organisationsname for bill in bills] == AWKWARD


def test_a_misspelt_field_would_be_noticed():
    content = b"".join(bo4e_json(invoices_of("plain"))).replace(b'"steuersatz"', b'"steuerstaz"')
    assert set(unknown_fields(Rechnung.model_validate(json.loads(content)[0]))) == {"steuerstaz"}
