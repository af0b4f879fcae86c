"""Bank statements in ISO 20022: camt.052, camt.053 and camt.054, and the status report pain.002."""

from waermekonto.infrastructure.readers.bank.values import Balances, Return, Statement, Transaction
from waermekonto.infrastructure.readers.camt.statements import read_camt

__all__ = ["Balances", "Return", "Statement", "Transaction", "read_camt"]
