"""The API for open items, direct debits and refunds."""

from typing import TYPE_CHECKING

from waermekonto.infrastructure.facade.methods import method, on_first_use
from waermekonto.infrastructure.facade.session import Session

if TYPE_CHECKING:
    from waermekonto.application.banking import batch_changes
    from waermekonto.application.projections import open_items
    from waermekonto.application.receivables import batches, debits, refunds
else:
    batch_changes = on_first_use("banking.batch_changes")
    open_items = on_first_use("projections.open_items")
    batches = on_first_use("receivables.batches")
    debits = on_first_use("receivables.debits")
    refunds = on_first_use("receivables.refunds")


class Debits(Session):
    """The methods that list what is owed, and make files for the bank of it."""

    open_items = method(lambda: open_items.open_items)
    collect_debits = method(lambda: debits.collect_debits)
    debit_file = method(lambda: debits.debit_file)
    pay_refunds = method(lambda: refunds.pay_refunds)
    refund_file = method(lambda: refunds.refund_file)
    batches = method(lambda: batches.list_batches)
    withdraw_batch = method(lambda: batch_changes.withdraw_batch)
    reinstate_batch = method(lambda: batch_changes.reinstate_batch)
