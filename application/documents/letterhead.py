"""What a letter says of its sender and its addressee, around the text."""

from collections.abc import Iterator, Mapping

from babel import Locale

from waermekonto.application.ports.parties import Buyer, Seller
from waermekonto.domain.contracts.bank_accounts import HOME_COUNTRY

_OFFICES = {"directors": "Geschäftsführung", "board": "Vorstand", "supervisory_chair": "Vorsitz des Aufsichtsrats"}


def address_lines(buyer: Buyer) -> list[str]:
    """Return the lines of the address window. Abroad, town and country are in capitals (DIN 5008)."""
    town = f"{buyer.postcode} {buyer.city}"
    lines = [line for line in (buyer.name, buyer.care_of, buyer.street) if line]
    if buyer.country == HOME_COUNTRY:
        return [*lines, town]
    return [*lines, town.upper(), Locale("de").territories.get(buyer.country, buyer.country).upper()]


def buyer_info(buyer: Buyer) -> Iterator[tuple[str, str]]:
    """Yield the rows of the information block that say which customer and building a letter is about."""
    if buyer.customer:
        yield "Kundennummer", buyer.customer
    if buyer.premises:
        yield "Verbrauchsstelle", buyer.premises.street
        if buyer.premises.town:
            yield "", buyer.premises.town


def register_facts(details: Mapping[str, str]) -> Iterator[str]:
    """Yield seat, register and management, as far as the supplier has given them (§ 35a GmbHG, § 25a GenG)."""
    if "seat" in details:
        yield f"Sitz: {details['seat']}"
    if entry := [details[key] for key in ("register_court", "register_number") if key in details]:
        yield ", ".join(entry)
    yield from (f"{office}: {details[key]}" for key, office in _OFFICES.items() if key in details)


def tax_line(seller: Seller) -> str:
    """Return the number under which the supplier is taxed (§ 14 Abs. 4 Nr. 2 UStG)."""
    return f"USt-IdNr. {seller.vat_id}" if seller.vat_id else f"Steuernummer {seller.tax_number}"
