"""The product and the naive reference must agree to the cent on made-up cases.

A case is named by its seed, and `compare(office, seed, vat_rows)` plays it alone. For a longer search, widen STORES.
"""

from collections import Counter
from datetime import UTC, date, datetime
from fractions import Fraction

import pytest

from support.office import Office
from support.reference.basics import DAY, RefusedError
from support.reference.bill import Bill, fresh_bill
from support.reference.dice import Dice
from support.reference.lines import Line
from support.reference.made_up_cases import make_case, make_vat_rows
from support.reference.made_up_shapes import meter_rows, with_shapes
from support.reference.made_up_tariffs import toml
from support.reference.prices import price_list
from support.reference.vat import rate_on
from waermekonto import RefusedError as ProductRefusedError

STORES = range(3)
CASES_PER_STORE = 20
LONG_AGO = date(2015, 1, 1)
NOW = datetime(2035, 1, 1, tzinfo=UTC)


@pytest.mark.parametrize("store", STORES)
def test_prices_bills_and_corrections_equal_the_reference(new_db, tmp_path, store):
    vat_rows = make_vat_rows(Dice(store))
    with Office(new_db(), tmp_path, clock=lambda: NOW) as office:
        record(office, "vat", vat_rows, LONG_AGO)
        outcomes = Counter(compare(office, f"C{store}-{n}", vat_rows) for n in range(CASES_PER_STORE))
    assert outcomes["refused"] < CASES_PER_STORE // 2
    assert outcomes["corrected"] > 0


def compare(office, seed, vat_rows):
    """Play one case, and return how it ended."""
    dice = Dice(seed)
    whole = make_case(dice, seed)
    if dice.chance(50):
        whole = with_shapes(dice, whole)
    on = whole.billed_on
    case = whole.known_on(on)
    for version in case.versions:
        office.tariff(toml(version), id=seed, valid_from=version["valid_from"], on=LONG_AGO)
    for row in [case.contract, *case.changes]:
        record(office, "contracts", [row], on)
    record(office, "index", case.index_rows, on)
    meters, their_readings = meter_rows(case)
    record(office, "meters", meters, on)
    record(office, "readings", case.readings + their_readings, on)
    record(office, "payments", case.payments, on)

    day = dice.day(max(case.first_day, case.contract["start"]), case.contract.get("end", case.last_day))
    assert listed_prices(office, seed, day, on) == unless_refused(price_list, case, day, rate_on(vat_rows, day)), seed

    result = office.settle([seed], first_day=case.first_day, last_day=case.last_day, on=on, release=True)
    expected = unless_refused(fresh_bill, case, vat_rows)
    assert bool(result.refused) == (expected is None), (seed, result.refused)
    assert [as_bill(invoice) for invoice in result.invoices] == ([expected] if expected else []), seed
    if expected is None:
        return "refused"

    invoices = list(result.invoices)
    for on in (whole.billed_on + 40 * DAY, whole.billed_on + 900 * DAY):
        before, case = case, whole.known_on(on)
        record(office, "index", [row for row in case.index_rows if row not in before.index_rows], on)
        record(office, "readings", [row for row in case.readings if row not in before.readings], on)
        invoices += compare_correction(office, case, vat_rows, invoices, on)
    return "corrected" if len(invoices) > 1 else "billed"


def compare_correction(office, case, vat_rows, invoices, on):
    result = office.correct([case.name], on=on, release=True)
    fresh = unless_refused(fresh_bill, case, vat_rows)
    assert bool(result.refused) == (fresh is None), (case.name, result.refused)
    if fresh is None:
        assert not result.invoices, case.name
        return []
    assert len(result.invoices) == (vat_totals(invoices) != fresh.vat), case.name
    assert vat_totals([*invoices, *result.invoices]) == fresh.vat, case.name
    for correction in result.invoices:
        assert correction.corrects == invoices[0].number, case.name
        assert correction.provisional == fresh.provisional, case.name
        assert sum(Fraction(invoice.due) for invoice in [*invoices, correction]) == fresh.due, case.name
    assert not office.correct([case.name], on=on, release=True).invoices, case.name
    return result.invoices


def record(office, kind, rows, on):
    if rows:
        office.import_rows(kind, rows, on=on)


def unless_refused(calculate, *arguments):
    try:
        return calculate(*arguments)
    except RefusedError:
        return None


def listed_prices(office, name, day, on):
    try:
        prices = office.prices(name, day=day, contract=name, on=on).prices
    except ProductRefusedError:
        return None
    return {(each.id, each.tier): (each.unit, each.net, each.gross, each.provisional) for each in prices}


def vat_totals(invoices):
    totals = {}
    for invoice in invoices:
        for total in invoice.vat:
            net, vat = totals.get(total.rate, (0, 0))
            totals[total.rate] = net + Fraction(total.net), vat + Fraction(total.vat)
    return totals


def as_line(line):
    amount = line.net if line.gross is None else line.gross
    return Line(*(getattr(line, field) for field in Line._fields[:-2]), amount, line.gross is not None)


def as_bill(invoice):
    lines = Counter(map(as_line, invoice.lines))
    assert sum(line.net for line in invoice.lines) == invoice.net
    advances = sorted((each.paid_on, each.gross, each.vat_rate, each.vat) for each in invoice.advances)
    bill = Bill(*(getattr(invoice, field) for field in Bill._fields))
    return bill._replace(lines=lines, vat=vat_totals([invoice]), advances=advances)
