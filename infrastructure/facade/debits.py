"""The API for direct debits and refunds."""

from waermekonto.application.receivables.debits import collect_debits, debit_file
from waermekonto.application.receivables.refunds import pay_refunds, refund_file
from waermekonto.infrastructure.facade.methods import method
from waermekonto.infrastructure.facade.session import Session


class Debits(Session):
    """The methods that make files for the bank."""

    collect_debits = method(collect_debits)
    debit_file = method(debit_file)
    pay_refunds = method(pay_refunds)
    refund_file = method(refund_file)
