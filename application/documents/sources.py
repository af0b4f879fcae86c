"""The facts behind documents, and the list of those that are missing."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any

from pendulum import Date

from waermekonto.application.documents.blocks import Block, Letter
from waermekonto.application.documents.parties import Buyer, Mandate, Seller
from waermekonto.application.shortcuts.reference_data import ReferenceData
from waermekonto.application.storage.store import Store
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Addressee
from waermekonto.domain.disclosures.network import Network
from waermekonto.domain.disclosures.supplier import NEEDED, Supplier, SupplierBook
from waermekonto.domain.indices.series import IndexSeries
from waermekonto.domain.indices.windows import SeriesValues
from waermekonto.domain.kernel.errors import Place, RefusedError

_ADDRESS = ("name", "street", "postcode", "city")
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


class MissingFacts(list[str]):
    """Each missing fact, with its remedy."""

    @contextmanager
    def noted(self) -> Iterator[None]:
        """Leave out what cannot be worked out, so that one attempt finds all that is missing."""
        try:
            yield
        except RefusedError as error:
            if str(error) not in self:
                self.append(str(error))


def gap(what: str) -> str:
    return f"[fehlt: {what}]"


class DocumentContext:
    """What all documents of one day share."""

    def __init__(self, store: Store, on: Date) -> None:
        self.store, self.on = store, on
        unknown = Supplier(known_on=on, source=Place(""), valid_from=on, details={})
        self.supplier = store.load(SupplierBook, SupplierBook.NAME).on(on) or unknown
        networks = store.load_all(Network, store.names(Network)).values()
        self.network_years = [year for network in networks for year in network.years.current(on).values()]
        self._kept: dict[Hashable, Any] = {}

    def once(self, key: Hashable, work: Callable[[], Any]) -> Any:
        if key not in self._kept:
            self._kept[key] = work()
        return self._kept[key]

    def series(self, name: str) -> SeriesValues:
        def load() -> SeriesValues:
            return SeriesValues(name, self.store.load(IndexSeries, name).publications.known_by(self.on), "apply")

        values: SeriesValues = self.once(("series", name), load)
        return values

    def reference_data(self, contract: Contract) -> ReferenceData:
        tariffs = frozenset(contract.tariffs)
        reference_data: ReferenceData = self.once(tariffs, lambda: ReferenceData.current(self.store, tariffs))
        return reference_data

    def text(self, name: str) -> str:
        return self.supplier.texts.get(name, _TEXTS[name])

    def due_on(self, issued_on: Date) -> Date:
        return working_day_from(issued_on.add(days=self.supplier.payment_days))

    def seller(self, missing: MissingFacts) -> Seller:
        details = self.supplier.details
        if absent := [name for name in NEEDED if name not in details]:
            missing.append(f"The supplier has no {', '.join(absent)}. Record that with `import supplier`.")
        needed = {name: details.get(name) or gap(name) for name in NEEDED}
        return Seller(**needed, bic=details.get("bic"), creditor_id=details.get("creditor_id"))

    def buyer(
        self, contract: str, sent_to: Addressee | None, current: Addressee | None, missing: MissingFacts
    ) -> Buyer:
        """An invoice keeps its address; what it lacked may have been added since. The bank details are today's."""
        now, then = (addressee.said if addressee else {} for addressee in (current, sent_to))
        same_person = then.get("name") in (None, now.get("name"))
        said = (now if same_person else {}) | then
        if absent := [name for name in _ADDRESS if name not in said]:
            missing.append(f"Contract {contract} has no {', '.join(absent)}. Record that with `import contracts`.")
        address = {name: said.get(name) or gap(name) for name in _ADDRESS}
        return Buyer(
            **address, email=said.get("email"), reference=said.get("buyer_reference"), mandate=self.mandate(current)
        )

    def mandate(self, addressee: Addressee | None) -> Mandate | None:
        if (
            addressee
            and addressee.iban
            and addressee.mandate
            and addressee.mandate_date
            and addressee.direct_debit is not False
        ):
            return (
                Mandate(id=addressee.mandate, signed_on=addressee.mandate_date, iban=addressee.iban)
                if "creditor_id" in self.supplier.details
                else None
            )
        return None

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
        town = f"{seller.postcode} {seller.city}"
        columns: list[list[str | None]] = [
            [seller.name, seller.street, town],
            [seller.contact, f"Telefon {seller.phone}", seller.email, self.supplier.details.get("website")],
            [f"IBAN {grouped(seller.iban)}", seller.bic and f"BIC {seller.bic}", f"USt-IdNr. {seller.vat_id}"],
        ]
        return Letter(
            title=title,
            day=day,
            sender=seller.name,
            sender_line=f"{seller.name} · {seller.street} · {town}",
            footer=[[line for line in column if line] for column in columns],
            logo=self.supplier.logo,
            address=[buyer.name, buyer.street, f"{buyer.postcode} {buyer.city}"] if buyer else [],
            info=info,
            running_head=running_head,
            blocks=blocks,
        )


def grouped(iban: str) -> str:
    return " ".join(iban[start : start + 4] for start in range(0, len(iban), 4)) if iban.isalnum() else iban


@cache
def working_day_from(day: Date) -> Date:
    """A deadline on a weekend or a nationwide holiday moves to the next working day (§ 193 BGB)."""
    # Loading the calendars takes longer than most commands do.
    from holidays import country_holidays

    holidays = country_holidays("DE", years=[day.year, day.year + 1])
    while day.isoweekday() > 5 or day in holidays:
        day = day.add(days=1)
    return day
