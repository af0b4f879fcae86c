"""Answering a request under Art. 15 GDPR."""

from collections.abc import Sequence
from urllib.parse import quote

from attrs import field, frozen
from pendulum import Date

from waermekonto.application import arguments, results
from waermekonto.application.arguments import Day, FileName
from waermekonto.application.context import Context
from waermekonto.application.documents.archive import archived
from waermekonto.application.documents.document_context import DocumentContext
from waermekonto.application.documents.missing_facts import MissingFacts
from waermekonto.application.personal_data.copy import ContractCopy, copy_of
from waermekonto.application.personal_data.letter import INFORMATION, TITLE, pages_of
from waermekonto.application.personal_data.person import Person
from waermekonto.application.ports.letters import Letter
from waermekonto.application.storage.lookups import By
from waermekonto.application.storage.store import Store
from waermekonto.application.use_case import use_case
from waermekonto.application.wording import german
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.erased import erased
from waermekonto.domain.kernel.errors import RefusedError, UsageError
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.kernel.messages import Message


@frozen
class WritePersonalData:
    """The request for a copy of all that is stored of the customer of some contracts. `on` dates the letter."""

    contracts: Sequence[str]
    folder: FileName
    on: Day | None = field(default=None, kw_only=True)


@use_case(WritePersonalData)
def personal_data(context: Context, request: WritePersonalData) -> results.PersonalDataFiles:
    """Write a German letter with a person's data, the same as JSON, and their archived documents. Nothing is stored."""
    store = context.store
    on = context.day(request.on)
    names = arguments.names(request.contracts)
    if not names:
        raise UsageError(Message("erasure.name-a-contract"))
    people = [Person(store, store.require(Contract, name).name) for name in dict.fromkeys(names)]
    if gone := next((person.contract for person in people if person.contract.erased_on), None):
        raise RefusedError(erased(gone))
    copies = [copy_of(store, person, names) for person in people]
    letter = _letter(store, people, copies, on)
    data = {"title": TITLE, "day": on, "controller": letter.sender_line, "information": INFORMATION}
    stem = f"auskunft-{on}-{quote(names[0], safe='')}"
    files = {
        f"{stem}.pdf": context.writers.pdf(letter),
        f"{stem}.json": store.mapper.encode(data | {"contracts": copies}),
        **archived(store, (name for copy in copies for name in copy.documents)),
    }
    folder = context.writers.make_folder(request.folder)
    for name, content in files.items():
        context.writers.write_file(folder, name, content)
    return results.PersonalDataFiles(folder=folder, files=tuple(files), warnings=_warnings(store, people))


def _letter(store: Store, people: Sequence[Person], copies: Sequence[ContractCopy], on: Date) -> Letter:
    documents = DocumentContext(store, on)
    missing = MissingFacts()
    seller = documents.seller(missing)
    missing.require_none()
    latest = max(people, key=lambda person: person.contract.supply_known_by().period.stop)
    addressee = latest.customer.addressee(latest.customer.serials_on(EVER))
    buyer = documents.buyer(latest.contract.name, addressee, addressee, missing)
    return documents.letter(
        TITLE,
        on,
        seller,
        list(pages_of(copies)),
        running_head=TITLE,
        # The right does not depend on our having a whole address.
        buyer=None if list(missing) else buyer,
        info=[("Datum", german.day(on)), ("Vertrag", ", ".join(copy.contract for copy in copies))],
    )


def _warnings(store: Store, people: Sequence[Person]) -> list[Message]:
    warnings = []
    names = {person.contract.name for person in people}
    if len({name for person in people for name in person.names}) > 1:
        said = sorted({name for person in people for name in person.said("name", "account_holder")})
        warnings.append(Message("erasure.several-names", names=said))
    numbers = (number for person in people for number in person.said("customer"))
    if others := set().union(*store.find(By.CUSTOMER, numbers).values()) - names:
        warnings.append(Message("erasure.more-contracts", contracts=sorted(others)))
    return warnings
