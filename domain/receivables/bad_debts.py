"""The VAT that a write-off takes back, and that a recovery restores (§ 17 UStG)."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from fractions import Fraction

from waermekonto.domain.kernel.amounts import ZERO_EUROS, cents, euros
from waermekonto.domain.receivables.ledger import Ledger
from waermekonto.domain.receivables.postings import Posting
from waermekonto.domain.settlement.bill import VatTotal


def vat_corrections(ledger: Ledger) -> Iterator[tuple[Posting, tuple[VatTotal, ...]]]:
    """Yield each write-off and recovery, with its principal split by the VAT rates of its bill.

    The figures have the posting's sign, so a write-off's are negative. Costs and interest hold no VAT.
    """
    earlier: defaultdict[str, list[VatTotal]] = defaultdict(list)
    for posting in ledger.postings:
        if posting.kind in ("write_off", "recovery"):
            totals = split_by_rate(posting.parts.principal, _gross_by_rate(ledger, posting))
            if posting.kind == "recovery":
                totals = _within(totals, _by_rate(earlier[posting.claim]))
            earlier[posting.claim] += totals
            yield posting, totals


def split_by_rate(amount: Decimal, gross_by_rate: Mapping[Decimal, Decimal]) -> tuple[VatTotal, ...]:
    """Split a gross amount in proportion to a bill's gross per rate. The largest part takes the odd cent."""
    whole = euros(gross_by_rate.values())
    if not amount:
        return ()
    if whole <= 0:
        # The claim is money that was paid out in excess, which is no turnover.
        return (VatTotal(Decimal(0), amount, ZERO_EUROS),)
    parts = {rate: cents(Fraction(amount) * Fraction(gross) / Fraction(whole)) for rate, gross in gross_by_rate.items()}
    parts[max(parts, key=gross_by_rate.__getitem__)] += amount - euros(parts.values())
    vat = {rate: cents(Fraction(part) * Fraction(rate) / Fraction(100 + rate)) for rate, part in parts.items()}
    return tuple(VatTotal(rate, part - vat[rate], vat[rate]) for rate, part in sorted(parts.items()) if part)


def _gross_by_rate(ledger: Ledger, posting: Posting) -> dict[Decimal, Decimal]:
    """Return the gross of a claim's bill with its corrections.

    A later correction counts unless it raises the bill, for then it is a claim of its own.
    """
    for item in ledger.taken_over:
        if item.number == posting.claim:
            return {part.rate: part.gross for part in item.taxed}
    bill = next((each.corrects or each.number for each in ledger.invoices if each.number == posting.claim), None)
    invoices = (
        each
        for each in ledger.invoices
        if (each.corrects or each.number) == bill and (each.issued_on <= posting.day or each.gross <= 0)
    )
    totals = _by_rate(total for invoice in invoices for total in invoice.vat)
    return {rate: total.net + total.vat for rate, total in totals.items()}


def _by_rate(totals: Iterable[VatTotal]) -> dict[Decimal, VatTotal]:
    sums: dict[Decimal, VatTotal] = {}
    for total in totals:
        before = sums.get(total.rate, VatTotal(total.rate, ZERO_EUROS, ZERO_EUROS))
        sums[total.rate] = VatTotal(total.rate, before.net + total.net, before.vat + total.vat)
    return sums


def _within(recovered: tuple[VatTotal, ...], lost: Mapping[Decimal, VatTotal]) -> tuple[VatTotal, ...]:
    """Restore no more VAT than is still taken back, and with the last recovery exactly that."""
    if not euros(total.net + total.vat for total in (*recovered, *lost.values())):
        rest = (total for _, total in sorted(lost.items()) if total.net or total.vat)
        return tuple(VatTotal(total.rate, ZERO_EUROS - total.net, ZERO_EUROS - total.vat) for total in rest)
    capped = []
    for total in recovered:
        most = ZERO_EUROS - lost[total.rate].vat if total.rate in lost else ZERO_EUROS
        vat = min(total.vat, most, key=abs)
        capped.append(VatTotal(total.rate, total.net + total.vat - vat, vat))
    return tuple(capped)
