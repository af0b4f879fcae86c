"""The sentences that say what is to be paid, how and when. Page one and the e-invoice share them."""

from collections.abc import Iterator
from decimal import Decimal

from waermekonto.application.documents.document_context import grouped
from waermekonto.application.ports.parties import Mandate, Seller
from waermekonto.application.results import Invoice
from waermekonto.application.wording import german, german_account
from waermekonto.domain.kernel.amounts import ZERO_EUROS, euros
from waermekonto.domain.receivables.payment_terms import PaymentTerms
from waermekonto.domain.receivables.under_way import OrderUnderWay

_MOST_ITEMS_NAMED = 4


def to_transfer(terms: PaymentTerms, mandate: Mandate | None) -> Decimal:
    """Return what the customer is asked to transfer. A mandate is not used again for what has come back."""
    if terms.deferred_on:
        return ZERO_EUROS
    return terms.not_debited if mandate else terms.asked


def purpose(invoice: Invoice) -> str:
    """Return the text that a transfer is to carry."""
    return f"Rechnung {invoice.number}"


def by_mandate(mandate: Mandate, seller: Seller) -> str:
    """Return the end of a sentence that announces a debit."""
    return (
        f"von Ihrem Konto mit der Endung {mandate.iban[-4:]} ab "
        f"(Mandat {mandate.id}, Gläubiger-ID {seller.creditor_id})."
    )


def payment_sentences(
    invoice: Invoice, terms: PaymentTerms, seller: Seller, mandate: Mandate | None, *, has_account: bool
) -> Iterator[str]:
    """Yield what is left to do about an invoice, and then which older items are open beside it.

    `has_account` says whether the customer has named an account to which a refund can go.
    """
    if invoice.kind == "cancellation":
        if terms.unpaid:
            yield "Mit der Rechnung entfällt ihr Guthaben, das wir bereits erstattet oder verrechnet haben."
            yield from _request(invoice, terms, seller, mandate)
        else:
            yield "Auf diese Stornierung ist nichts zu zahlen. Was Sie gezahlt haben, rechnen wir an oder erstatten es."
        yield from map(_needless, terms.needless_debits)
        return
    if terms.is_cancelled:
        yield "Diese Rechnung ist inzwischen storniert. Auf sie ist nichts zu zahlen."
        yield from map(_needless, terms.needless_debits)
        return
    yield from _difference(invoice, terms)
    if terms.unpaid:
        yield from _request(invoice, terms, seller, mandate)
    elif invoice.due >= 0:
        yield "Auf diese Rechnung ist nichts zu zahlen." if terms.others else "Es ist nichts zu zahlen."
    yield from _credit(invoice, terms, has_account=has_account)
    yield from (_needless(debit, is_in_refund=terms.credit.to_refund > 0) for debit in terms.needless_debits)
    if terms.others:
        yield _other_items(terms)


def _needless(debit: OrderUnderWay, *, is_in_refund: bool = False) -> str:
    """Name a debit that is too high. Where the letter has stated the refund, it must not seem to promise another."""
    if not debit.left_over:
        use = "wir rechnen sie auf offene Posten an"
    elif debit.pays and is_in_refund:
        use = "sie ist hier mitgerechnet"
    elif debit.pays:
        use = f"{german.euros(debit.left_over)} davon rechnen wir an oder erstatten sie"
    else:
        use = "wir rechnen sie an oder erstatten sie"
    amount = german.euros(debit.fact.amount)
    return f"Eine Lastschrift über {amount} zum {german.day(debit.fact.bank_day)} war schon veranlasst; {use}."


def _ordered(debit: OrderUnderWay, number: str) -> Iterator[str]:
    """Name a debit as the customer's bank statement will show it, and say what it pays."""
    fact = debit.fact
    day = german.day(fact.bank_day)
    yield f"Eine Lastschrift über {german.euros(fact.amount)} haben wir zum {day} schon veranlasst."
    own = debit.pays[number]
    if own < fact.amount:
        for_others = fact.amount - own - debit.left_over
        others = f" und {german.euros(for_others)} auf andere offene Posten" if for_others else ""
        rest = "; den Rest rechnen wir an oder erstatten ihn" if debit.left_over else ""
        yield f"Davon entfallen {german.euros(own)} auf diese Rechnung{others}{rest}."


def _difference(invoice: Invoice, terms: PaymentTerms) -> Iterator[str]:
    """Explain why the letter asks for another amount than the invoice comes to."""
    if terms.unpaid < invoice.due:
        covered = german.euros(invoice.due - terms.unpaid)
        yield f"{covered} sind durch Ihre Zahlungen oder durch Gutschriften schon ausgeglichen."
    elif terms.unpaid > max(invoice.due, ZERO_EUROS):
        yield (
            f"Ihr Konto ist außerdem mit {german.euros(terms.unpaid - invoice.due)} belastet, die wir Ihnen schon "
            "erstattet oder angerechnet hatten oder die Ihre Bank zurückgebucht hat."
        )


def _request(invoice: Invoice, terms: PaymentTerms, seller: Seller, mandate: Mandate | None) -> Iterator[str]:
    day = german.day(terms.due_on)
    transfer = to_transfer(terms, mandate)
    for debit in terms.debits:
        yield from _ordered(debit, str(invoice.number))
    if terms.deferred_on and terms.asked:
        yield f"Für {german.euros(terms.asked)} gilt unsere Ratenvereinbarung vom {german.day(terms.deferred_on)}."
        return
    if mandate and (debited := terms.asked - transfer - terms.held) > 0:
        yield f"Wir buchen {german.euros(debited)} am {day} {by_mandate(mandate, seller)}"
    if mandate and terms.held:
        yield f"{german.euros(terms.held)} sind am {day} fällig; wir buchen sie vorerst nicht ab."
    if transfer:
        yield (
            f"Bitte überweisen Sie {german.euros(transfer)} bis zum {day} auf das Konto {grouped(seller.iban)} und "
            f"nennen Sie dabei „{purpose(invoice)}“. Der Betrag ist frühestens zwei Wochen nach Zugang fällig."
        )


def _credit(invoice: Invoice, terms: PaymentTerms, *, has_account: bool) -> Iterator[str]:
    credit = terms.credit
    total = credit.set_off + credit.waiting + credit.refunded + credit.to_refund
    total += euros(amount for _, amount in credit.offsets)
    if total > max(-invoice.due, ZERO_EUROS):
        yield f"Mit Ihren bisherigen Zahlungen ergibt sich ein Guthaben von {german.euros(total)}."
    elif total:
        yield f"Ihr Guthaben beträgt {german.euros(total)}."
    if credit.set_off:
        yield f"Wir verrechnen {german.euros(credit.set_off)} mit dem, was noch offen ist."
    if credit.waiting:
        kept = german.euros(credit.waiting)
        yield f"{kept} verrechnen oder erstatten wir, sobald wir die stornierte Rechnung ersetzt haben."
    for day, amount in credit.offsets:
        yield f"Wir verrechnen {german.euros(amount)} mit Ihrem Abschlag am {german.day(day)}."
    if credit.refunded and credit.is_part_of_refund:
        yield f"{german.euros(credit.refunded)} sind in einer Erstattung enthalten, die wir schon veranlasst haben."
    elif credit.refunded:
        yield f"Die Erstattung von {german.euros(credit.refunded)} haben wir schon veranlasst."
    if credit.to_refund and not has_account:
        owed = german.euros(credit.to_refund)
        yield f"Bitte nennen Sie uns Ihre Bankverbindung, damit wir Ihnen {owed} erstatten können."
    elif credit.to_refund:
        yield f"{german.euros(credit.to_refund)} erstatten wir Ihnen bis zum {german.day(terms.refund_by)}."
        if terms.refund_by > terms.due_on:
            yield "Wir warten die acht Wochen ab, in denen Sie unsere letzte Lastschrift zurückgeben können."


def _other_items(terms: PaymentTerms) -> str:
    total = german.euros(euros(amount for _, amount in terms.others))
    if len(terms.others) > _MOST_ITEMS_NAMED:
        items = f"{len(terms.others)} Posten"
    elif len(terms.others) == 1:
        items = german_account.claim(terms.others[0][0])
    else:
        items = ", ".join(f"{german_account.claim(key)}: {german.euros(amount)}" for key, amount in terms.others)
    return f"Unabhängig von dieser Rechnung sind noch {total} offen ({items})."
