"""The place of supply: the building that a contract heats, wherever its letters go."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from attrs import frozen

from waermekonto.domain.contracts.bank_accounts import HOME_COUNTRY
from waermekonto.domain.supply.terms import merged

if TYPE_CHECKING:
    from waermekonto.domain.contracts.customer import Addressee


@frozen
class Premises:
    """The address of the building that is supplied."""

    street: str
    postcode: str | None
    city: str | None

    @property
    def town(self) -> str:
        """The postcode and the city, as far as they are known."""
        return " ".join(filter(None, [self.postcode, self.city]))

    @property
    def particulars(self) -> dict[str, Any]:
        """The address as an agreement states it."""
        return {"supply_street": self.street, "supply_postcode": self.postcode, "supply_city": self.city}


def premises(entries: Sequence["Addressee"]) -> Premises | None:
    """Return the place of supply that some entries, earliest first, give together.

    If none names it, it is the first postal address, unless that is abroad, a post box or in somebody's care.
    """
    if not entries:
        return None
    said = merged(entries)
    if said.supply_street:
        return Premises(said.supply_street, said.supply_postcode, said.supply_city)
    count = next((count for count, entry in enumerate(entries, start=1) if entry.street), 1)
    first = merged(entries[:count])
    is_elsewhere = first.care_of or first.country not in (None, HOME_COUNTRY)
    if not first.street or is_elsewhere or first.street.casefold().startswith("postfach"):
        return None
    return Premises(first.street, first.postcode, first.city)
