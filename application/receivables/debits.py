"""Collecting advances and invoices by direct debit."""

from collections.abc import Callable, Sequence

from attrs import frozen
from pendulum import Date

from waermekonto.application import results
from waermekonto.application.documents.archive import archived
from waermekonto.application.documents.parties import Mandate, Seller
from waermekonto.application.documents.sources import DocumentContext, MissingFacts, working_day_from
from waermekonto.application.storage.store import Store, batches, until_saved
from waermekonto.application.wording import german
from waermekonto.domain.archive import ArchivedFile
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.kernel.amounts import euros
from waermekonto.domain.kernel.errors import NotFoundError, Place, RefusedError
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.receivables.debits import collectable
from waermekonto.domain.supply.payments import Debit

_PREFIX = "lastschrift-"


@frozen
class Order:
    """A debit as the bank is told of it."""

    debit: results.Debit
    end_to_end_id: str
    name: str
    mandate: Mandate
    remittance: str


Writer = Callable[[Sequence[Order], Seller, str], bytes]
"""Takes the orders, the creditor and the message's id."""


def collect(store: Store, until: Date, write: Writer, stamp: CommandStamp, *, dry_run: bool) -> results.DebitBatch:
    """The file and the record of what is in it are saved together, so nothing is collected twice or lost."""

    def attempt() -> results.DebitBatch:
        sources, missing = DocumentContext(store, stamp.on), MissingFacts()
        seller = sources.seller(missing)
        if missing or not seller.creditor_id:
            raise RefusedError(
                " ".join(missing) or "The supplier has no creditor_id. Record it with `import supplier`."
            )
        counter = 1 + sum(name.startswith(_PREFIX) for name in store.names(ArchivedFile))
        file = ArchivedFile.replayed(f"{_PREFIX}{counter:06}.xml")
        orders: list[Order] = []
        changed: list[Contract] = []
        for batch in batches(store.names(Contract)):
            customers = store.load_all(Customer, batch)
            addressees = {name: c.addressee(c.serials_on(stamp.on)) for name, c in customers.items()}
            mandates = {
                name: mandate for name, addressee in addressees.items() if (mandate := sources.mandate(addressee))
            }
            for name, contract in store.load_all(Contract, mandates).items():
                debits = (
                    list(collectable(contract, until, stamp.on, sources.due_on, Place(file.name)))
                    if contract.is_known_by(stamp.on)
                    else []
                )
                holder = (addressee := addressees[name]) and addressee.name
                for debit in debits:
                    orders.append(
                        _order(
                            name,
                            holder or f"Vertrag {name}",
                            mandates[name],
                            debit,
                            f"WKL{counter:06}X{len(orders) + 1}",
                            stamp.on,
                        )
                    )
                if debits:
                    contract.collect(debits, stamp)
                    changed.append(contract)
        # The day makes the id unique at the bank even if a store is restored from a backup.
        content = write(orders, seller, f"WKL-{stamp.at:%Y%m%d%H%M%S}-{counter:06}") if orders else b""
        if orders and not dry_run:
            file.keep(content, stamp)
            store.commit([file, *changed], files={file.name: content})
        debits_made = tuple(order.debit for order in orders)
        return results.DebitBatch(
            batch=counter if orders and not dry_run else None,
            debits=debits_made,
            total=euros(d.amount for d in debits_made),
        )

    return until_saved(attempt)


def _order(contract: str, name: str, mandate: Mandate, debit: Debit, end_to_end_id: str, on: Date) -> Order:
    # The bank needs the file a working day ahead.
    day = working_day_from(max(debit.due_on, working_day_from(on).add(days=1)))
    what = f"Rechnung {debit.number}" if debit.number else f"Abschlag {german.day(debit.due_on)}"
    view = results.Debit(
        contract=contract, invoice=debit.number, due_on=debit.due_on, collected_on=day, amount=debit.amount
    )
    return Order(view, end_to_end_id, name, mandate, f"{what} Vertrag {contract}")


def debit_file(store: Store, batch: int) -> bytes:
    name = f"{_PREFIX}{batch:06}.xml"
    if content := archived(store, [name]).get(name):
        return content
    raise NotFoundError(f"There is no batch of debits with the number {batch}. `history` names a contract's batches.")
