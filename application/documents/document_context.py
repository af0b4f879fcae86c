"""What the documents of one day have in common: the supplier, the networks, the series and the letterhead."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any, TypeVar, cast

from pendulum import Date

from waermekonto.application.documents.letterhead import address_lines, buyer_info, register_facts, tax_line
from waermekonto.application.documents.missing_facts import MissingFacts, gap
from waermekonto.application.ports.letters import Block, Letter
from waermekonto.application.ports.parties import Buyer, Mandate, Seller
from waermekonto.application.shortcuts.reference_data import ReferenceData
from waermekonto.application.storage.store import Store
from waermekonto.domain.contracts.bank_accounts import HOME_COUNTRY
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Addressee
from waermekonto.domain.contracts.premises import premises
from waermekonto.domain.disclosures.network import Network
from waermekonto.domain.disclosures.supplier import NEEDED, Supplier, SupplierBook, absent_details
from waermekonto.domain.indices.series import IndexSeries
from waermekonto.domain.indices.windows import SeriesValues
from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.kernel.messages import Message, column

T = TypeVar("T")

_ADDRESS = ("name", "street", "postcode", "city")
_DETAILS = {
    "name": Message("setup.detail-name"),
    "street": Message("setup.detail-street"),
    "postcode": Message("setup.detail-postcode"),
    "city": Message("setup.detail-city"),
    "vat_id": Message("setup.detail-vat-id"),
    "iban": Message("setup.detail-iban"),
    "contact": Message("setup.detail-contact"),
    "phone": Message("setup.detail-phone"),
    "email": Message("setup.detail-email"),
}
"""What each language calls the supplier's details."""
_TEXTS = {
    "greeting": "Guten Tag,",
    "closing": "Mit freundlichen Grüßen",
    "advice": (
        "Auskunft zum Energiesparen, zu Vergleichsprofilen und zu effizienten Geräten geben die Energieberatung der "
        "Verbraucherzentrale (www.verbraucherzentrale-energieberatung.de), die Deutsche Energie-Agentur (www.dena.de) "
        "und die Bundesstelle für Energieeffizienz (www.bfee-online.de)."
    ),
    "complaints": (
        "Beschwerden zur Messung oder zur Abrechnung nehmen wir unter der unten genannten Anschrift entgegen. Für "
        "Verbraucher gibt es zudem die Universalschlichtungsstelle des Bundes (www.universalschlichtungsstelle.de)."
    ),
}


class DocumentContext:
    """The facts that all documents of one day share, each loaded once."""

    def __init__(self, store: Store, on: Date) -> None:
        self.store = store
        self.on = on
        unknown = Supplier(known_on=on, source=Place(""), valid_from=on, details={})
        self.supplier = store.load(SupplierBook, SupplierBook.NAME).on(on) or unknown
        networks = store.load_all(Network, store.names(Network)).values()
        self.network_years = [year for network in networks for year in network.years.current(on).values()]
        self._kept: dict[Hashable, object] = {}

    def once(self, key: Hashable, work: Callable[[], T]) -> T:
        """Return the result of some work, which is done only for the first document that asks with this key."""
        if key not in self._kept:
            self._kept[key] = work()
        return cast(T, self._kept[key])

    def series(self, name: str) -> SeriesValues:
        """Return a series as it is known on the day."""

        def load() -> SeriesValues:
            return SeriesValues(name, self.store.load(IndexSeries, name).publications.known_by(self.on), "apply")

        return self.once(("series", name), load)

    def reference_data(self, contract: Contract) -> ReferenceData:
        """Return the tariffs, series and VAT rates that a contract's prices rest on."""
        tariffs = frozenset(contract.tariffs)
        return self.once(tariffs, lambda: ReferenceData.current(self.store, tariffs))

    def text(self, name: str) -> str:
        """Return the supplier's own wording of a standard text, or the default."""
        return self.supplier.texts.get(name, _TEXTS[name])

    def seller(self, missing: MissingFacts) -> Seller:
        """Return the supplier, with a gap for each detail that is missing."""
        details = self.supplier.details
        absent = absent_details(details)
        if absent:
            missing.note(Message("documents.supplier-incomplete", keys=[_DETAILS[key] for key in absent]))
        named = (*NEEDED, "bic", "creditor_id", "tax_number", "register_number")
        values: dict[str, Any] = {name: gap(name) if name in absent else details.get(name) for name in named}
        return Seller(**values, register_facts=tuple(register_facts(details)))

    def buyer(
        self, contract: str, sent_to: Addressee | None, current: Addressee | None, missing: MissingFacts
    ) -> Buyer:
        """Return whom a document goes to, with a gap for each part of the address that is missing.

        An invoice keeps the address of its day; what it lacked may have been added since. The bank details are today's.
        """
        now = current.said if current else {}
        then = sent_to.said if sent_to else {}
        same_person = then.get("name") in (None, now.get("name"))
        details = (now if same_person else {}) | then
        absent = [column(name) for name in _ADDRESS if name not in details]
        if absent:
            missing.note(Message("documents.address-incomplete", contract=contract, columns=absent))
        address = {name: details.get(name) or gap(name) for name in _ADDRESS}
        # Today's c/o line and country belong to today's street.
        of_street = then if "street" in then else details
        return Buyer(
            **address,
            care_of=of_street.get("care_of"),
            country=of_street.get("country", HOME_COUNTRY),
            customer=details.get("customer"),
            premises=premises([current]) if current and current.supply_street else None,
            email=details.get("email"),
            reference=details.get("buyer_reference"),
            mandate=self.mandate(current),
        )

    def mandate(self, addressee: Addressee | None) -> Mandate | None:
        """Return the mandate under which an addressee's debts are collected, if they can be."""
        if addressee is None or addressee.direct_debit is False or "creditor_id" not in self.supplier.details:
            return None
        if not (addressee.iban and addressee.mandate and addressee.mandate_date):
            return None
        return Mandate(id=addressee.mandate, signed_on=addressee.mandate_date, iban=addressee.iban)

    def letter(
        self,
        title: str,
        day: Date,
        seller: Seller,
        blocks: Sequence[Block],
        *,
        running_head: str,
        buyer: Buyer | None = None,
        info: Sequence[tuple[str, str]] = (),
    ) -> Letter:
        """Return some blocks under the supplier's letterhead."""
        town = f"{seller.postcode} {seller.city}"
        columns: list[list[str | None]] = [
            [seller.name, seller.street, town],
            [seller.contact, f"Telefon {seller.phone}", seller.email, self.supplier.details.get("website")],
            [f"IBAN {grouped(seller.iban)}", seller.bic and f"BIC {seller.bic}", tax_line(seller)],
            [*seller.register_facts],
        ]
        return Letter(
            title=title,
            day=day,
            sender=seller.name,
            sender_line=f"{seller.name} · {seller.street} · {town}",
            footer=[[line for line in column if line] for column in columns if column],
            logo=self.supplier.logo,
            address=address_lines(buyer) if buyer else [],
            info=[*info, *(buyer_info(buyer) if buyer else ())],
            running_head=running_head,
            blocks=blocks,
        )


def grouped(iban: str) -> str:
    """Return an IBAN in groups of four."""
    return " ".join(iban[start : start + 4] for start in range(0, len(iban), 4)) if iban.isalnum() else iban
