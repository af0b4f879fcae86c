"""A heat network's yearly facts, which every bill must state (§ 5 FFVAV, § 3 CO2KostAufG)."""

from collections.abc import Iterable
from decimal import Decimal

from attrs import frozen

from waermekonto.domain.kernel.facts import Fact, FactLog
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.kernel.streams import Event, Stream


@frozen(kw_only=True)
class PeerGroup:
    """Customers of a similar size, with whom a bill compares its own."""

    name: str
    kwh: Decimal
    """What its average customer takes in a year."""
    up_to_kw: Decimal | None = None


@frozen(kw_only=True)
class NetworkYear(Fact):
    """A network's energy mix, emissions and peer groups in one year."""

    network: str
    name: str
    year: int
    tariffs: tuple[str, ...]
    sources: dict[str, Decimal]
    technologies: dict[str, Decimal]
    """Both in percent."""
    emissions_t: Decimal
    primary_energy_factor: Decimal
    renewable_percent: Decimal
    levies: str
    weather: str
    """The series of its monthly degree days."""
    peers: tuple[PeerGroup, ...]
    fuel_per_kwh: Decimal
    """The kWh of fuel, on net calorific value, behind a kWh of delivered heat."""
    emission_factor: Decimal
    """In kg CO2 per kWh of that fuel."""
    ets_percent: Decimal = Decimal(0)
    """The share of those emissions that comes from plants in the EU ETS."""
    network_factor: Decimal | None = None
    """For several plants: their kg CO2 per kWh of all the heat that they feed in (§ 3 Abs. 4 Nr. 3 CO2KostAufG)."""
    notes: tuple[str, ...] = ()

    @property
    def key(self) -> int:
        return self.year

    def peers_of(self, capacity_kw: Decimal | None) -> PeerGroup | None:
        """Return the first group that a capacity fits. Without a capacity, only a sole group does."""
        if capacity_kw is None:
            return self.peers[0] if len(self.peers) == 1 else None
        return next((group for group in self.peers if group.up_to_kw is None or capacity_kw <= group.up_to_kw), None)


@frozen(kw_only=True)
class NetworkYearRecorded(Event):
    """A network's facts for a year were recorded."""

    TOPIC = "network.year-recorded"
    year: NetworkYear

    @property
    def facts(self) -> Iterable[Fact]:
        return [self.year]

    def apply(self, network: "Network") -> None:
        network.years.extend([self.year])


class Network(Stream):
    """The stream of one heat network."""

    KIND = "network"

    def __init__(self) -> None:
        self.years = FactLog[NetworkYear](self.id)

    def record(self, years: Iterable[NetworkYear], recording: Recording) -> None:
        """Record the years that are new. Other facts for a known year are a conflict."""

        def describe_conflict(row: NetworkYear, _: NetworkYear) -> Message:
            return Message("disclosures.other-facts", network=row.network, year=row.year)

        remedy = Message("disclosures.replace-facts")
        for year in recording.new_facts(self.years, years, describe_conflict=describe_conflict, remedy=remedy):
            if len(year.technologies) > 1 and year.emission_factor and year.network_factor is None:
                recording.warn(year.source, Message("disclosures.no-network-factor", network=year.network))
            self._record(NetworkYearRecorded, recording.stamp, year=year)
