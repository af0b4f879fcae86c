"""The figures that a bill discloses, against examples that are worked out in each test."""

from decimal import Decimal

import pytest
from attrs import evolve
from pendulum import Date

from waermekonto.domain.disclosures import figures
from waermekonto.domain.disclosures.network import NetworkYear, PeerGroup
from waermekonto.domain.indices.publications import Publication
from waermekonto.domain.indices.windows import SeriesValues
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.errors import Place, RefusedError
from waermekonto.domain.settlement.weights import DayWeights
from waermekonto.domain.vat import TaxedDays, VatChange

KNOWN = {"known_on": Date(2020, 1, 1), "source": Place("sample")}
YEAR = Period.inclusive(Date(2025, 1, 1), Date(2025, 12, 31))
TAXED = TaxedDays(YEAR, VatChange(valid_from=Date(2024, 4, 1), rate=Decimal(19), **KNOWN))
ISSUED_ON = Date(2026, 1, 10)
NETWORK = NetworkYear(
    network="N",
    name="Musternetz",
    year=2025,
    tariffs=("T",),
    sources={"Erdgas": Decimal(100)},
    technologies={"Kessel": Decimal(100)},
    emissions_t=Decimal(1000),
    primary_energy_factor=Decimal(1),
    renewable_percent=Decimal(0),
    levies="",
    weather="W",
    peers=(
        PeerGroup(name="klein", kwh=Decimal(3650), up_to_kw=Decimal(15)),
        PeerGroup(name="groß", kwh=Decimal(36500), up_to_kw=Decimal(100)),
    ),
    fuel_per_kwh=Decimal("1.25"),
    emission_factor=Decimal("0.2"),
    **KNOWN,
)


def series(name, values):
    publications = [Publication(period=period, value=Decimal(value), **KNOWN) for period, value in values.items()]
    return SeriesValues(name, publications, "apply")


def january(year, last=31):
    return Period.inclusive(Date(year, 1, 1), Date(year, 1, last))


def refusal(function, *arguments):
    with pytest.raises(RefusedError) as raised:
        function(*arguments)
    return raised.value


@pytest.mark.parametrize(
    ("known", "expected"), [((2024, 2025, 2026), 2025), ((2024, 2026), 2024), ((2023, 2026), 2026)]
)
def test_a_bill_states_last_years_mix_or_the_nearest(known, expected):
    years = [evolve(NETWORK, year=year) for year in known]
    assert figures.last_years_mix(years, "T", ISSUED_ON, YEAR.last).year == expected


def test_a_tariff_belongs_to_exactly_one_network():
    assert refusal(figures.network_year, [NETWORK], "U", 2025, 2024).code == "disclosures.no-network"
    error = refusal(figures.network_year, [NETWORK, evolve(NETWORK, network="M")], "T", 2025, 2024)
    assert (error.code, error.values["networks"]) == ("disclosures.several-networks", ("N", "M"))


@pytest.mark.parametrize(("ets_percent", "net", "gross"), [(0, "137.50", "163.63"), (40, "162.50", "193.38")])
def test_co2_costs_take_the_national_price_of_delivery_and_the_ets_price_of_the_invoice(ets_percent, net, gross):
    """10,000 kWh take 12,500 kWh of fuel and emit 2.5 t, at 55 a tonne or at 0.6 × 55 + 0.4 × 80 = 65."""
    national = series("CO2", {"2025": 55, "2026": 60})
    ets = series("ETS", {"2025": 70, "2026": 80})
    network = evolve(NETWORK, ets_percent=Decimal(ets_percent))
    costs = figures.co2_costs(Decimal(10000), TAXED, network, national, ets, ISSUED_ON)
    assert (costs.fuel_kwh, costs.kg, costs.net, costs.gross) == (12500, 2500, Decimal(net), Decimal(gross))


def test_the_last_certificate_price_stands_in_for_one_that_is_not_published():
    """2.5 t × (0.6 × 55 + 0.4 × 70), with the ETS price for 2025's invoices."""
    network = evolve(NETWORK, ets_percent=Decimal(40))
    prices = series("CO2", {"2025": 55}), series("ETS", {"2024": 90, "2025": 70})
    costs = figures.co2_costs(Decimal(10000), TAXED, network, *prices, ISSUED_ON)
    assert costs.net == Decimal("152.50")
    assert [(each.series, each.year, each.wanted_year) for each in costs.provisional_prices] == [("ETS", 2025, 2026)]


def test_only_emissions_need_a_certificate_price():
    empty = series("CO2", {})
    error = refusal(figures.co2_costs, Decimal(1), TAXED, NETWORK, empty, empty, ISSUED_ON)
    assert (error.code, error.values) == ("disclosures.no-certificate-price", {"series": "CO2", "year": 2025})
    assert figures.co2_costs(Decimal(0), TAXED, NETWORK, empty, empty, ISSUED_ON).gross == 0


@pytest.mark.parametrize(("earlier", "expected"), [(400, [1200, 1300]), (0, [1000, 1500])])
def test_heat_above_the_base_load_is_converted_to_the_mean_weather(earlier, expected):
    """The mean of 400 and 600 is 500: 1,000 × (0.2 + 0.8 × 5/4) and 1,500 × (0.2 + 0.8 × 5/6). With 0, nothing is."""
    heats = {january(2024): Decimal(1000), january(2025): Decimal(1500)}
    adjusted = figures.weather_adjusted(heats, series("W", {"2024-01": earlier, "2025-01": 600}), Decimal("0.2"))
    assert [heat.adjusted_kwh for heat in adjusted] == expected


def test_a_part_of_a_month_has_its_share_of_the_degree_days():
    (heat,) = figures.weather_adjusted({january(2025, 10): Decimal(1)}, series("W", {"2025-01": 620}), Decimal(0))
    assert heat.degree_days == 200


def test_every_month_without_degree_days_is_named():
    weather = series("W", {f"2025-{month:02}": 100 for month in range(2, 12)})
    error = refusal(figures.weather_adjusted, {YEAR: Decimal(1)}, weather, Decimal(0))
    assert (error.code, error.values["months"]) == ("disclosures.no-degree-days", ("2025-01", "2025-12"))


@pytest.mark.parametrize(("capacity", "name", "kwh"), [("15", "klein", 310), ("15.1", "groß", 3100)])
def test_peers_are_chosen_by_capacity_and_compared_over_the_same_days(capacity, name, kwh):
    group, average = figures.peer_heat(NETWORK, Decimal(capacity), january(2025), DayWeights())
    assert (group.name, average) == (name, kwh)


@pytest.mark.parametrize(
    ("capacity", "code"), [(Decimal(101), "disclosures.no-peers"), (None, "disclosures.peers-need-capacity")]
)
def test_a_customer_who_fits_no_group_has_no_peers(capacity, code):
    assert refusal(figures.peer_heat, NETWORK, capacity, YEAR, DayWeights()).code == code
