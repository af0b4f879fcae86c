"""A contract's letters, from which a clerk picks one."""

from pendulum import Date

from waermekonto.application import arguments
from waermekonto.application.context import Context
from waermekonto.application.documents.delivery.due import DueLetters
from waermekonto.application.ledgers.loading import Ledgers
from waermekonto.application.queries.contracts import AboutContract
from waermekonto.application.use_case import use_case
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.facts import ALWAYS


@use_case(AboutContract)
def contract_letters(context: Context, request: AboutContract) -> dict[str, Date | None]:
    """Return the day on which each letter was sent, by its invoice number or file name. The unsent come first."""
    contract = context.store.require(Contract, arguments.name(request.contract, "contract"))
    due = DueLetters(contract, Ledgers(context.store, [contract], context.today()), ALWAYS)
    letters: dict[str, Date | None] = {letter.subject: None for letter in due}
    return letters | {each.subject: each.day for each in reversed(contract.dispatches.known_by())}
