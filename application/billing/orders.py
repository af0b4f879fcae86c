"""What a run is to do with each contract."""

from typing import Literal

from attrs import frozen

from waermekonto.application.shortcuts.reference_data import ReferenceData
from waermekonto.domain.billing.corrections import draft_cancellation, draft_corrections
from waermekonto.domain.billing.drafts import Drafts, Run, draft_bills, draft_due_bills
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.streams import CommandStamp


@frozen(kw_only=True)
class Order:
    """Plain data, so that it can travel to another process or machine."""

    command: Literal["settle", "correct", "cancel"]
    act: CommandStamp
    period: Period | None = None
    """The days to settle. With none, each contract's own cycle says what is due."""
    number: str | None = None
    """The bill to cancel."""
    estimate: bool = False
    release: bool = False
    dry_run: bool = False
    named: bool = True
    """If the user has named no contracts, one that is not known yet is no error."""

    def decide(self, contract: Contract, reference_data: ReferenceData) -> Drafts:
        on = self.act.on
        if self.command == "settle":
            run = Run(reference_data.on(on), reference_data.settings, on, self.estimate, self.release)
            return draft_bills(contract, self.period, run) if self.period else draft_due_bills(contract, run)
        if self.command == "cancel":
            invoice = contract.invoices[str(self.number)]
            return Drafts(invoices=[draft_cancellation(contract, invoice, on, str(self.act.reason))])
        # Judged by an earlier day's knowledge, a later invoice would look wrong though it is not.
        day = max(on, contract.last_billed_on or on)
        drafts = draft_corrections(contract, reference_data.on(day), reference_data.settings, day, release=self.release)
        if drafts.invoices or drafts.rechecks:
            contract.require_invoice_day(on)
        return drafts
