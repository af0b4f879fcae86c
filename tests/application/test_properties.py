"""Seeded properties of whole billing histories."""

from collections import Counter
from datetime import date, timedelta
from itertools import accumulate, pairwise

from hypothesis import given, settings
from hypothesis import strategies as st

from support.office import Office, quantities
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.settling import recompute

START, END, TODAY = date(2023, 12, 1), date(2024, 11, 30), "2025-06-01"
MONTHS = ["2023-11", "2023-12", *(f"2024-{month:02}" for month in range(1, 11))]

days = st.dates(START, END - timedelta(days=1))
weightings = st.sampled_from(
    ["", 'weighting = "days"', "base_load = 0.15", "weighting = [9, 8, 6, 4, 1, 0, 0, 0, 1, 4, 7, 9]"]
)
adjusts = st.lists(st.sampled_from(["01-01", "02-15", "04-01", "07-01", "10-01"]), min_size=1, unique=True)


@st.composite
def tariffs(draw):
    return f"""{draw(weightings)}
        vat_change = "{draw(st.sampled_from(["split", "period_end"]))}"
        [index]
        I = {{ series = "S", months = [-1, -1], base = 100 }}
        [price]
        AP = {{ unit = "ct/kWh", base = 9.87, formula = "AP0 * (0,3 + 0,7 * I / I0)", adjusts = {draw(adjusts)} }}
        US = {{ unit = "EUR/MWh", base = 3.64, adjusts = {draw(adjusts)} }}
        GP = {{ unit = "EUR/kW/a", base = 45.67, formula = "GP0 * I / I0", adjusts = {draw(adjusts)} }}
        """


@st.composite
def readings(draw):
    """A rising meter, read on the last day and on some others."""
    when = [*sorted(draw(st.sets(days, max_size=5))), END]
    steps = st.decimals(0, 9000, places=1)
    return dict(zip(when, accumulate(draw(steps) for _ in when), strict=True))


@st.composite
def billing_periods(draw):
    firsts = [START, *(day + timedelta(days=1) for day in sorted(draw(st.sets(days, max_size=3))))]
    ends = pairwise([*firsts, END + timedelta(days=1)])
    return draw(st.permutations([(first, stop - timedelta(days=1)) for first, stop in ends]))


publications = st.lists(
    st.tuples(st.sampled_from(MONTHS), st.decimals(50, 200, places=1), st.dates(START, END), st.booleans()),
    max_size=6,
    unique_by=lambda publication: (publication[0], publication[2]),
)


def set_up(db, folder, tariff):
    office = Office(db, folder)
    office.tariff(tariff)
    office.publish({"2022": 100, "2023": 100, "2024": 100}, status="provisional")
    office.contract(start=START, capacity_kw="12.5")
    return office


def publish(office, month, value, day, provisional):
    office.publish({month: value}, published_on=day, status="provisional" if provisional else "final")


def totals(invoices):
    sums = Counter()
    for invoice in invoices:
        for total in invoice.vat:
            sums.update({(total.rate, "net"): total.net, (total.rate, "vat"): total.vat})
    return {key: amount for key, amount in sums.items() if amount}


@settings(max_examples=25)
@given(tariff=tariffs(), meter=readings(), periods=billing_periods(), data=st.data())
def test_lines_add_up_to_the_metered_heat(new_db, tmp_path, tariff, meter, periods, data):
    late = data.draw(st.permutations([day for day in meter if day != END]))
    with set_up(new_db(), tmp_path, tariff) as office:
        office.read({END: meter[END]})
        for first, last in periods:
            office.bill(first, last, on=TODAY)
            if late:
                day = late.pop()
                office.read({day: meter[day]})
        office.read(meter)
        assert office.correct(on=TODAY).refused == ()
        invoices = office.invoices()
        assert [sum(sum(quantities(i, price)) for i in invoices) for price in ("AP", "US")] == [meter[END]] * 2
        assert all(line.quantity >= 0 for i in invoices if i.kind == "bill" for line in i.lines)
        events = office.event_count()
        assert (office.correct(on=TODAY).invoices, office.event_count()) == ((), events)
        contract = office._store.load(Contract, "C")
        assert all(recompute(contract, invoice.bill).bill == invoice.bill for invoice in contract.invoices.values())


@settings(max_examples=25)
@given(tariff=tariffs(), meter=readings(), values=publications, data=st.data())
def test_a_bill_plus_its_corrections_is_a_fresh_bill_in_any_order(new_db, tmp_path, tariff, meter, values, data):
    with set_up(new_db(), tmp_path, tariff) as fresh:
        fresh.read(meter)
        for value in values:
            publish(fresh, *value)
        expected = fresh.bill(START, END, on=TODAY)

    db = new_db()
    with set_up(db, tmp_path, tariff) as office:
        office.read({END: meter[END]})
        office.bill(START, END, on=TODAY)
        for news in data.draw(st.permutations([*values, *meter.items()])):
            publish(office, *news) if len(news) == 4 else office.read(dict([news]))
            if data.draw(st.booleans()):
                office.correct(on=TODAY)
        office.correct(on=TODAY)
        assert office.correct(on=TODAY).invoices == ()
        invoices = office.invoices()
    assert totals(invoices) == totals([expected])
    assert all(sum(line.net for line in invoice.lines) == invoice.net for invoice in invoices)
    assert all(invoice.causes for invoice in invoices[1:])
    with Office(db, tmp_path) as reopened:
        assert reopened.invoices() == invoices
