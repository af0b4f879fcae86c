"""The sizes of a contract that a tariff can go by."""

from collections.abc import Mapping
from decimal import Decimal

from attrs import frozen

from waermekonto.domain.kernel.units import Medium


@frozen(kw_only=True)
class SizeRule:
    """A number that each contract has, such as its capacity or its number of dwellings."""

    name: str
    """What a bill calls it."""
    unit: str | None = None
    default: Decimal | None = None
    """For a contract that has none recorded."""

    @property
    def counts(self) -> str:
        """What a bill writes after a quantity of it."""
        return f"{self.unit} {self.name}" if self.unit else self.name


METER_COUNTS: Mapping[str, tuple[Medium, ...]] = {
    "heat_meters": ("heat",),
    "water_meters": ("hot_water", "cold_water"),
    "hot_water_meters": ("hot_water",),
    "cold_water_meters": ("cold_water",),
}
"""The sizes that are the number of meters installed, each with the media that it counts."""

BUILT_IN: Mapping[str, SizeRule] = {
    "capacity_kw": SizeRule(name="Anschlussleistung", unit="kW"),
    "flow_m3h": SizeRule(name="Nenndurchfluss", unit="m³/h"),
    "flow_lh": SizeRule(name="Heizwassermenge", unit="l/h"),
    "area_m2": SizeRule(name="Fläche", unit="m²"),
    "consumption_kwh": SizeRule(name="Verbrauch", unit="kWh"),
    "heat_meters": SizeRule(name="Wärmezähler"),
    "water_meters": SizeRule(name="Wasserzähler"),
    "hot_water_meters": SizeRule(name="Warmwasserzähler"),
    "cold_water_meters": SizeRule(name="Kaltwasserzähler"),
}
"""The sizes that need no declaration. Consumption can only choose a tier."""
