"""The figures that a bill discloses beside its amounts. Each function raises RefusedError for a missing fact."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction

from attrs import evolve, frozen
from pendulum import Date

from waermekonto.domain.disclosures.network import NetworkYear, PeerGroup
from waermekonto.domain.indices.windows import SeriesValues
from waermekonto.domain.kernel.amounts import cents, rounded
from waermekonto.domain.kernel.days import Period, last_day_of, month_label, month_of
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.settlement.earlier_heat import heat_within
from waermekonto.domain.settlement.metering import Metering, used_in
from waermekonto.domain.settlement.tiers import years_in
from waermekonto.domain.settlement.weights import DayWeights
from waermekonto.domain.supply.facts import ContractFacts
from waermekonto.domain.vat import TaxedDays

CO2_PRICE = "CO2KOSTAUFG"
ETS_PRICE = "CO2KOSTAUFG-ETS"
"""The series of the national certificate price and of that in the EU ETS."""
CO2_DISCLOSED_FROM = Date(2023, 1, 1)


def network_year(years: Iterable[NetworkYear], tariff: str, latest: int, earliest: int) -> NetworkYear:
    """Return the newest facts of a tariff's network from a range of years."""
    fitting = [each for each in years if tariff in each.tariffs and earliest <= each.year <= latest]
    if not fitting:
        raise RefusedError(Message("disclosures.no-network", tariff=tariff, earliest=earliest, latest=latest))
    newest = [each for each in fitting if each.year == max(other.year for other in fitting)]
    if len(newest) > 1:
        networks = [each.network for each in newest]
        raise RefusedError(Message("disclosures.several-networks", tariff=tariff, networks=networks))
    return newest[0]


def last_years_mix(years: Sequence[NetworkYear], tariff: str, written_on: Date, last_day: Date) -> NetworkYear:
    """Return the network's facts for the year before a document, or the nearest that there are.

    A bill in January comes before last year's figures do, and a new network has only this year's.
    """
    earliest = min(written_on.year - 2, last_day.year - 1)
    has_past = any(tariff in each.tariffs and earliest <= each.year < written_on.year for each in years)
    latest = written_on.year - 1 if has_past else written_on.year
    return network_year(years, tariff, latest, earliest)


@frozen(kw_only=True)
class CertificatePrice:
    """The price of a tonne of CO2 that a bill discloses."""

    series: str
    value: Decimal
    year: int
    wanted_year: int
    """Later than `year` while the last known price stands in."""
    provisional: bool


@frozen(kw_only=True)
class Co2Costs:
    """The figures of § 3 CO2KostAufG, for days with one certificate price and one VAT rate."""

    period: Period
    fuel_kwh: Decimal
    emission_factor: Decimal
    network_factor: Decimal | None
    kg: Decimal
    price: CertificatePrice | None
    ets_price: CertificatePrice | None
    ets_percent: Decimal
    net: Decimal
    vat_rate: Decimal
    gross: Decimal

    @property
    def provisional_prices(self) -> list[CertificatePrice]:
        """The prices whose final figure is still to come."""
        return [price for price in (self.price, self.ets_price) if price and price.provisional]


def co2_costs(
    heat: Decimal,
    days: TaxedDays,
    network: NetworkYear,
    prices: SeriesValues,
    ets_prices: SeriesValues,
    issued_on: Date,
) -> Co2Costs:
    """Return the emissions of some heat, and what their certificates cost.

    The national price is that of the delivery year, and the ETS price that for the year of the invoice.
    """
    fuel = Fraction(heat) * Fraction(network.fuel_per_kwh)
    tonnes = fuel * Fraction(network.emission_factor) / 1000
    ets = Fraction(network.ets_percent) / 100
    price = _certificate_price(prices, days.period.start.year) if tonnes and ets < 1 else None
    ets_price = _certificate_price(ets_prices, issued_on.year) if tonnes and ets else None
    shares = ((1 - ets, price), (ets, ets_price))
    net = cents(tonnes * sum(share * Fraction(each.value) for share, each in shares if each))
    return Co2Costs(
        period=days.period,
        fuel_kwh=rounded(fuel, 0),
        emission_factor=network.emission_factor,
        network_factor=network.network_factor,
        kg=rounded(1000 * tonnes, 0),
        price=price,
        ets_price=ets_price,
        ets_percent=network.ets_percent,
        net=net,
        vat_rate=days.change.rate,
        gross=net + cents(Fraction(net) * Fraction(days.change.rate) / 100),
    )


def _certificate_price(series: SeriesValues, year: int) -> CertificatePrice:
    """Return a year's price or, while that is not known, the last one before it."""
    for known_year in range(year, min(year, CO2_DISCLOSED_FROM.year) - 1, -1):
        try:
            mean = series.mean(range(known_year * 12, known_year * 12 + 12), None, carry_forward=False)
        except RefusedError:
            continue
        return CertificatePrice(
            series=series.name,
            value=rounded(mean.value, 2),
            year=known_year,
            wanted_year=year,
            provisional=known_year != year or bool(mean.awaited),
        )
    raise RefusedError(Message("disclosures.no-certificate-price", series=series.name, year=year))


def heat_in(facts: ContractFacts, period: Period, weights: DayWeights) -> Decimal | None:
    """Return the heat of some days, or None if neither its readings nor its earlier consumption cover them."""
    uses = facts.use_before_start
    if period.without([*(use.period for use in uses), facts.supply.period]):
        return None
    earlier = rounded(heat_within(period, uses, weights), 0)
    own = period.overlap(facts.supply.period)
    if own is None:
        return earlier
    try:
        return earlier + used_in(Metering(evolve(facts, estimate=False), own, weights).spans("heat", own))
    except RefusedError:
        return None


def year_before(period: Period) -> Period:
    """Return the same days a year earlier."""
    return Period(period.start.subtract(years=1), period.stop.subtract(years=1))


@frozen
class AdjustedHeat:
    """A period's heat, as used and as converted to mean weather."""

    period: Period
    kwh: Decimal
    degree_days: Decimal
    adjusted_kwh: Decimal


def weather_adjusted(heats: dict[Period, Decimal], weather: SeriesValues, base_load: Decimal) -> list[AdjustedHeat]:
    """Convert each period's heat to the mean weather of them all. The base load does not follow the weather."""
    degree_days = {period: _degree_days(weather, period) for period in heats}
    mean = sum(degree_days.values(), Fraction()) / len(heats)
    hot_water = Fraction(base_load)
    # In a summer without a heating day, there is nothing to adjust by.
    factors = {period: mean / own if all(degree_days.values()) else Fraction(1) for period, own in degree_days.items()}
    return [
        AdjustedHeat(
            period,
            kwh,
            rounded(degree_days[period], 0),
            rounded(Fraction(kwh) * (hot_water + (1 - hot_water) * factors[period]), 0),
        )
        for period, kwh in heats.items()
    ]


def _degree_days(weather: SeriesValues, period: Period) -> Fraction:
    total = Fraction()
    missing = []
    for days in period.by_months(1):
        month = month_of(days.start)
        try:
            whole_month = weather.mean(range(month, month + 1), None, carry_forward=False).value
        except RefusedError:
            missing.append(month_label(month))
        else:
            total += whole_month * days.days / last_day_of(month).day
    if missing:
        raise RefusedError(Message("disclosures.no-degree-days", series=weather.name, months=missing))
    return total


def peer_heat(
    network: NetworkYear, capacity_kw: Decimal | None, period: Period, weights: DayWeights
) -> tuple[PeerGroup, Decimal]:
    """Return a customer's peers, and what their average one takes in the same days."""
    group = network.peers_of(capacity_kw)
    if group is None:
        raise RefusedError(
            Message(
                "disclosures.peers-need-capacity" if capacity_kw is None else "disclosures.no-peers",
                network=network.network,
                capacity_kw=capacity_kw,
            )
        )
    return group, rounded(Fraction(group.kwh) * years_in(period, weights), 0)
