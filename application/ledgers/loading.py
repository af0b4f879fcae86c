"""The ledgers of a batch of contracts, with the shared facts that they need loaded once."""

from collections.abc import Iterable, Mapping

from pendulum import Date

from waermekonto.application.storage.store import Store
from waermekonto.domain.archive import DOCUMENT_ENDINGS, ArchivedFile
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.disclosures.supplier import DEFAULT_PAYMENT_DAYS, SupplierBook
from waermekonto.domain.indices.series import IndexSeries
from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.receivables.claims import CreditTerms
from waermekonto.domain.receivables.due_days import working_day_from
from waermekonto.domain.receivables.interest import BASE_RATE, InterestTerms, base_rates
from waermekonto.domain.receivables.ledger import Ledger
from waermekonto.domain.receivables.mandates import mandate_days
from waermekonto.domain.receivables.working_out import ledger_of
from waermekonto.domain.settings import SettingsBook
from waermekonto.domain.settlement.invoice import Invoice
from waermekonto.domain.supply.collection import PrintedTerms


class Ledgers:
    """The way to the ledgers of some loaded contracts. A ledger sees what its contract has recorded since."""

    def __init__(
        self, store: Store, contracts: Iterable[Contract], on: Date, customers: Mapping[str, Customer] | None = None
    ) -> None:
        contracts = list(contracts)
        settings = store.load(SettingsBook, SettingsBook.NAME)
        self.on = on
        self.settings = settings.current
        self.customers = customers or store.load_all(Customer, (contract.name for contract in contracts))
        self._suppliers = store.load(SupplierBook, SupplierBook.NAME)
        self._interest = InterestTerms()
        if settings.interest_switches:
            # The rate is the law's, whenever we learnt of it.
            published = store.load(IndexSeries, BASE_RATE).publications.known_by(EVER)
            self._interest = InterestTerms(switches=settings.interest_switches, base_rates=base_rates(published))
        self._printed = self._printed_by_format_1(store, contracts)

    def of(
        self, contract: Contract, *, on: Date | None = None, known_by: Date | None = None, expecting: bool = False
    ) -> Ledger:
        """Return a contract's ledger. `ledger_of` explains the options."""
        day = on or self.on
        return ledger_of(contract, self.terms(contract, known_by or day), day, known_by=known_by, expecting=expecting)

    def terms(self, contract: Contract, known_by: Date | None = None) -> CreditTerms:
        """Return what a contract's ledger depends on besides its own stream."""
        day = known_by or self.on
        customer = self.customers[contract.name]
        addressee = customer.addressee(customer.serials_on(day))
        supplier = self._suppliers.on(day)
        can_debit = supplier is not None and "creditor_id" in supplier.details
        return CreditTerms(
            payment_days=self._payment_days(day),
            consumer=addressee is None or addressee.consumer is not False,
            mandate_days=mandate_days(customer, day) if can_debit and self._interest.switches else (),
            interest=self._interest,
            printed=self._printed,
        )

    def _payment_days(self, day: Date) -> int:
        supplier = self._suppliers.on(day)
        return supplier.payment_days if supplier else DEFAULT_PAYMENT_DAYS

    def _printed_by_format_1(self, store: Store, contracts: Iterable[Contract]) -> dict[str, PrintedTerms]:
        """Return the due days of documents that left no trace in their contracts, counted from the invoice."""
        candidates: dict[str, Invoice] = {}
        for contract in contracts:
            for number in contract.invoices.keys() - contract.printed_terms.current().keys():
                candidates |= {number + ending: contract.invoices[number] for ending in DOCUMENT_ENDINGS.values()}
        files = store.load_all(ArchivedFile, candidates)
        written = sorted(((file.archived_on, name) for name, file in files.items() if file.archived_on), reverse=True)
        printed = {}
        for written_on, name in written:
            invoice = candidates[name]
            due_on = working_day_from(invoice.issued_on.add(days=self._payment_days(written_on)))
            number = str(invoice.number)
            printed[number] = PrintedTerms(known_on=written_on, source=Place(name), number=number, due_on=due_on)
        return printed
