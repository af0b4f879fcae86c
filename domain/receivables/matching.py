"""Finding the contract that a bank transaction belongs to, and what it pays."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal

from attrs import evolve

from waermekonto.domain.billing.numbers import invoice_number
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.amounts import euros
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.receivables.account import account_of
from waermekonto.domain.receivables.bank import Transaction
from waermekonto.domain.supply.payments import Payment
from waermekonto.domain.vat import VatRates

_INVOICE = re.compile(r"(?<![a-z0-9])WK[- ]?([0-9]{6,12})(?![0-9])", re.IGNORECASE)
_WORD = re.compile(r"\w(?:[\w./-]*\w)?")
_INTRODUCED = re.compile(
    rf"\b(?:vertrag(?:s-?(?:konto|nummer|nr))?|vk|kunde(?:n-?(?:nummer|nr))?|kd-?nr)\b"
    rf"[ .:#-]*(?:nr\b[ .:]*)?({_WORD.pattern})",
    re.IGNORECASE,
)
_LEAST_DIGITS = 5
"""A shorter number may be a month, a year or a house number."""
_TOWN = re.compile(r"(?<=[0-9][ ,]) ?[0-9]{5} (?=[A-ZÄÖÜ])")
"""A postcode between a house number and a town."""
_OTHER_BUSINESS = re.compile("miete|strom|kaution|abwasser|müll", re.IGNORECASE)
_ADVANCE = re.compile("abschl[aä]g|abschlaeg|vorauszahlung", re.IGNORECASE)
_BILL = re.compile("rechnung|nachzahlung|guthaben|erstattung", re.IGNORECASE)


def invoice_numbers_in(reference: str) -> list[str]:
    return [invoice_number(int(counter)) for counter in _INVOICE.findall(reference)]


class Matcher:
    def __init__(self, contracts: Iterable[str], contract_of_invoice: Mapping[str, str]) -> None:
        self._of_invoice = contract_of_invoice
        self._contracts: dict[str, list[str]] = {}
        for name in contracts:
            self._contracts.setdefault(name.casefold(), []).append(name)

    def contract_of(self, transaction: Transaction) -> str:
        """Return the one contract that the reference names. Raises RefusedError with the cause."""
        text = transaction.reference
        sure = {self._of_invoice[number] for number in invoice_numbers_in(text) if number in self._of_invoice}
        sure |= self._named(_INTRODUCED.findall(text))
        words = _WORD.findall(_TOWN.sub(" ", _INVOICE.sub(" ", text)))
        parts = (part for word in words for part in re.split("[/-]", word))
        found = sure or self._named(filter(_is_distinct, words)) or self._named(filter(_is_distinct, parts))
        if len(found) != 1:
            raise RefusedError(f"The reference names {' and '.join(sorted(found)) or 'no contract and no invoice'}.")
        if not sure and _OTHER_BUSINESS.search(text):
            raise RefusedError(f"The reference names {found.pop()}, but seems to be about something else.")
        return found.pop()

    def _named(self, words: Iterable[str]) -> set[str]:
        return {name for word in words for name in self._contracts.get(word.casefold(), ())}


def _is_distinct(word: str) -> bool:
    return len(word) >= _LEAST_DIGITS or not (word.isdigit() or word.isalpha())


def payment_for(
    transaction: Transaction,
    contract: Contract,
    earlier: Sequence[Payment],
    rates: VatRates,
    *,
    kind: Literal["advance", "bill"] | None = None,
    assigned: bool = False,
) -> Payment:
    """`earlier` are the contract's payments from the same import. What a clerk has `assigned` is not doubted."""
    payment = Payment(
        known_on=transaction.known_on,
        source=transaction.source,
        id=transaction.id,
        day=transaction.day,
        for_date=transaction.day,
        amount=transaction.amount,
        origin="returned" if transaction.returned else "paid",
    )
    if transaction.returned and (debit := _debit_behind(transaction, [*contract.payments.known_by(), *earlier])):
        # It undoes that payment: for the same period, and with the VAT that it contained.
        rate = rates.on(debit.day).rate if debit.vat_rate is None else debit.vat_rate
        return evolve(payment, kind=kind or debit.kind, for_date=debit.for_date, vat_rate=rate)
    if transaction.returned and not assigned:
        raise RefusedError(
            f"Contract {contract.name} has no payment of {-transaction.amount} that could have come back."
        )
    return evolve(payment, kind=kind or _kind(transaction, contract, earlier, assigned=assigned))


def _debit_behind(transaction: Transaction, payments: Sequence[Payment]) -> Payment | None:
    """Return the latest payment of that amount that has not come back already."""
    candidates: list[Payment] = []
    for payment in sorted(payments, key=lambda payment: (payment.day, payment.origin == "returned")):
        if (payment.origin, payment.amount) == ("paid", -transaction.amount) and payment.day <= transaction.day:
            candidates.append(payment)
        elif (payment.origin, payment.amount) == ("returned", transaction.amount):
            undone = [each for each in candidates if each.for_date == payment.for_date][-1:]
            candidates = [each for each in candidates if not (undone and each is undone[0])]
    return candidates[-1] if candidates else None


def _kind(
    transaction: Transaction, contract: Contract, earlier: Sequence[Payment], *, assigned: bool
) -> Literal["advance", "bill"]:
    text, amount = transaction.reference, transaction.amount
    account = account_of(contract, EVER)
    owed = account.open - euros(payment.amount for payment in earlier if payment.kind == "bill")
    says_advance, says_bill = bool(_ADVANCE.search(text)), bool(_INVOICE.search(text) or _BILL.search(text))
    if amount < 0:
        if owed >= 0 and not assigned:
            raise RefusedError(f"Money went out to contract {contract.name}, which has no credit.")
        return "advance" if says_advance and not says_bill else "bill"
    if says_advance != says_bill:
        return "advance" if says_advance else "bill"
    is_instalment = any(amount in (each.amount, each.amount - each.offset) for each in account.instalments)
    invoiced = any(invoice.issued_on <= transaction.day for invoice in account.invoices)
    return "bill" if invoiced and amount == owed and not is_instalment else "advance"
