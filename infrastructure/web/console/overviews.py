"""Pages that are made of figures, tables and the ways to act on them."""

from collections.abc import Iterable, Sequence

from attrs import frozen

from waermekonto.application.results import Held, Notice, Withdrawal
from waermekonto.infrastructure.web.console.actions import Step
from waermekonto.infrastructure.web.console.fields import Field
from waermekonto.infrastructure.web.console.navigation import Area
from waermekonto.infrastructure.web.console.page_requests import Page, PageRequest
from waermekonto.infrastructure.web.console.reports import Link, Report, Table, contract_link, printed, table

CONTRACTS = Field("contracts", "Verträge", "lines", hint="Einer je Zeile. Leer: alle Verträge.")
UNSENT = "unsent"
"""The subfolder for letters that are not offered for download, since the next sending would post them again."""


@frozen(kw_only=True)
class Overview:
    """The frame of such a page."""

    area: Area
    title: str
    help: str

    def show(
        self,
        request: PageRequest,
        content: Report,
        *,
        actions: Iterable[Link] = (),
        about: Link | None = None,
        facts: Sequence[tuple[str, str]] = (),
    ) -> Page:
        """Answer with the page. A reader gets the content's `next` links, and none of the actions."""
        offered = list(actions) if request.may_write else []
        return request.show(
            "overview", area=self.area, page=self, report=content, actions=offered, about=about, facts=facts
        )


def notices(title: str, listed: Iterable[Notice | Held]) -> Table:
    """Return the table of the contracts that a run has refused, held or passed over."""
    return table(title, ("Vertrag", "Grund"), ((contract_link(each.contract), each.reason) for each in listed))


def withdrawal_summary(step: Step, result: Withdrawal) -> str:
    """Return the sentence that says what is withdrawn."""
    return f"Zurückgenommen {'wird' if step.is_preview else 'ist'}: {printed(result.withdrawn)}."
