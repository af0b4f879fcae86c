"""The API for open items, direct debits and refunds."""

from waermekonto.application.banking.batch_changes import reinstate_batch, withdraw_batch
from waermekonto.application.projections.open_items import open_items
from waermekonto.application.receivables.batches import list_batches
from waermekonto.application.receivables.debits import collect_debits, debit_file
from waermekonto.application.receivables.refunds import pay_refunds, refund_file
from waermekonto.infrastructure.facade.methods import method
from waermekonto.infrastructure.facade.session import Session


class Debits(Session):
    """The methods that list what is owed, and make files for the bank of it."""

    open_items = method(open_items)
    collect_debits = method(collect_debits)
    debit_file = method(debit_file)
    pay_refunds = method(pay_refunds)
    refund_file = method(refund_file)
    batches = method(list_batches)
    withdraw_batch = method(withdraw_batch)
    reinstate_batch = method(reinstate_batch)
