"""From a booked entry to its transactions."""

import json
import re
from collections import Counter
from collections.abc import Container
from decimal import Decimal
from hashlib import sha256

from attrs import Factory, define, evolve
from pendulum import Date

from waermekonto.application import spellings
from waermekonto.domain.kernel.amounts import ZERO_EUROS
from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.kernel.messages import Message, worded
from waermekonto.domain.receivables.bank import FileKind
from waermekonto.infrastructure.readers.bank.references import RETURNED_DEBIT_CODES, RETURNED_TRANSFER_CODES, reference
from waermekonto.infrastructure.readers.bank.values import Return, Transaction
from waermekonto.infrastructure.readers.camt.amounts import charges, euros_at, is_credit, signed
from waermekonto.infrastructure.readers.camt.elements import BatchElement, Element
from waermekonto.infrastructure.readers.files import UnreadableError

_REMITTANCE_LINE = (27, 35, 70, 140)
"""Lines that all have one of these lengths were cut there, perhaps in the middle of a number."""


@define
class EntryReader:
    """Reads the entries of one statement, and counts those that look alike."""

    file: str
    kind: FileKind
    account: str
    warnings: list[str]
    seen: Counter[str] = Factory(Counter)

    def transactions(self, entry: Element) -> list[Transaction]:
        """Return the transactions of a booked entry: one, or each of a batch."""
        day = _booking_day(entry)
        details = entry.all("NtryDtls/TxDtls")
        amount = signed(entry)
        if len(details) <= 1 and _stated_count(entry) <= 1:
            single = details[0].opened() if details else Element("TxDtls", entry.line)
            return [self._transaction(entry, single, amount, day, alone=True)]
        entry = BatchElement(entry.name, entry.line, children=entry.children)
        if len(details) > 1:
            if shares := _shares(entry, details, amount):
                return [self._transaction(entry, each.opened(), share, day, alone=False) for each, share in shares]
            self._warn(Place(self.file, entry.line), Message("camt.batch-does-not-add-up", amount=amount))
        whole = self._transaction(entry, Element("TxDtls", entry.line), amount, day, alone=True)
        named = dict.fromkeys(batch_id for each in details for batch_id in _batch_ids(entry, each.opened()))
        return [evolve(whole, batch_ids=tuple(named) or whole.batch_ids, count=_stated_count(entry) or len(details))]

    def _transaction(self, entry: Element, details: Element, amount: Decimal, day: Date, *, alone: bool) -> Transaction:
        place = Place(self.file, entry.line if alone else details.line)
        holders = [details, entry] if alone else [details]
        returned = self._return(place, holders, -amount) if amount < 0 and _is_return(entry, details) else None
        transfer_came_back = amount > 0 and _is_returned_transfer(entry, details)
        is_debtor = returned is not None or (amount >= 0 and not transfer_came_back)
        if transfer_came_back:
            reason = details.text("RtrInf/Rsn/Cd", "RtrInf/Rsn/Prtry")
            returned = Return(original=amount, fee=ZERO_EUROS, reason=reason or None)
        name, iban = self._counterparty(details, ["Dbtr", "Cdtr"] if is_debtor else ["Cdtr", "Dbtr"])
        end_to_end = reference_in(details, "Refs/EndToEndId")
        mandate = reference_in(details, "Refs/MndtId")
        own_text = _remittance(details)
        bank = reference_in(entry, "AcctSvcrRef") or reference_in(details, "Refs/AcctSvcrRef")
        # Banks break lines differently from one kind of statement to the next, and a reference needs no text.
        words = "" if bank and alone else "".join(f"{iban or name or ''}{own_text}".split()).casefold()
        # Ids are recorded with payments: whatever changes this list makes known payments look new.
        traits = json.dumps([self.account, str(day), str(amount), bank, end_to_end, mandate, iban, words])
        self.seen[traits] += 1
        return Transaction(
            place=place,
            id="camt-" + sha256(f"{traits}{self.seen[traits]}".encode()).hexdigest()[:24],
            booked_on=day,
            amount=amount,
            counterparty=name,
            counterparty_iban=iban,
            remittance=own_text or details.text("AddtlTxInf") or (entry.text("AddtlNtryInf") if alone else ""),
            end_to_end_id=end_to_end,
            mandate_id=mandate,
            returned=returned,
            account=self.account,
            bank_reference=bank,
            batch_ids=_batch_ids(entry, details),
            count=_count(entry, details) if alone else None,
            reversal=entry.text("RvslInd") in ("true", "1"),
            file_kind=self.kind,
        )

    def _counterparty(self, details: Element, roles: list[str]) -> tuple[str | None, str | None]:
        """Return the other party's name and IBAN. Some banks swap the roles in a return, so our own account decides."""
        ibans = {role: account_in(details, f"RltdPties/{role}Acct") for role in roles}
        role = roles[1] if ibans[roles[0]] == self.account != ibans[roles[1]] else roles[0]
        name = details.text(f"RltdPties/{role}/Nm", f"RltdPties/{role}/Pty/Nm")
        return name or None, ibans[role] if details.text(f"RltdPties/{role}Acct/Id/IBAN") else None

    def _return(self, place: Place, holders: list[Element], debited: Decimal) -> Return:
        stated = next((fee for fee in map(charges, holders) if fee is not None), None)
        originals = [amount for holder in holders for amount in euros_at(holder, "AmtDtls/InstdAmt/Amt")]
        original = originals[0] if originals else debited - (stated or ZERO_EUROS)
        reason = holders[0].text("RtrInf/Rsn/Cd", "RtrInf/Rsn/Prtry")
        if not ZERO_EUROS < original <= debited:
            self._warn(place, Message("camt.impossible-return", original=original, debited=debited))
            return Return(original=debited, fee=ZERO_EUROS, reason=reason or None, fee_known=False)
        if not originals and stated is None:
            self._warn(place, Message("camt.return-without-original", amount=debited))
        elif stated not in (None, debited - original):
            self._warn(place, Message("camt.return-fee-differs", stated=stated, booked=debited - original))
        fee_known = bool(originals) or stated is not None
        return Return(original=original, fee=debited - original, reason=reason or None, fee_known=fee_known)

    def _warn(self, place: Place, message: Message) -> None:
        self.warnings.append(worded(place.about(message)))


def account_in(holder: Element, path: str) -> str:
    """Return the IBAN or other number of the account at a path, or an empty text."""
    return holder.text(f"{path}/Id/IBAN", f"{path}/Id/Othr/Id").replace(" ", "").upper()


def _booking_day(entry: Element) -> Date:
    written = entry.text("BookgDt/Dt", "BookgDt/DtTm")
    try:
        return spellings.day(re.sub(r"^([0-9-]{10})(?:Z|[+-][0-9:]{5})$", r"\1", written))
    except ValueError:
        raise UnreadableError(Message("camt.no-booking-day", text=written[:50]), entry.line) from None


def _shares(entry: Element, details: list[Element], amount: Decimal) -> list[tuple[Element, Decimal]] | None:
    """Return each payment of a batch with what was booked for it, or None if they do not make the batch's amount."""
    plain = [share for each in details if (share := _share(entry, each.opened())) is not None]
    if len(plain) < len(details):
        return None
    if sum(plain) == amount:
        return list(zip(details, plain, strict=True))
    # Banks differ in whether a payment's amount contains its fee.
    with_fees = [share - (charges(each.opened()) or ZERO_EUROS) for each, share in zip(details, plain, strict=True)]
    return list(zip(details, with_fees, strict=True)) if sum(with_fees) == amount else None


def _share(entry: Element, details: Element) -> Decimal | None:
    """Return one transaction's part of a batch, if it is stated in euros."""
    if booked := euros_at(details, "Amt", "AmtDtls/TxAmt/Amt", "AmtDtls/CntrValAmt/Amt"):
        amount = booked[0]
    elif instructed := euros_at(details, "AmtDtls/InstdAmt/Amt"):
        amount = instructed[0] + ((charges(details) or ZERO_EUROS) if _is_return(entry, details) else ZERO_EUROS)
    else:
        return None
    return amount if is_credit(details if details.first("CdtDbtInd") else entry) else ZERO_EUROS - amount


def _batch_ids(entry: Element, details: Element) -> tuple[str, ...]:
    named = [
        reference_in(details, "Refs/PmtInfId"),
        reference_in(entry, "NtryDtls/Btch/PmtInfId"),
        reference_in(details, "Refs/MsgId"),
        reference_in(entry, "NtryDtls/Btch/MsgId"),
    ]
    return tuple(dict.fromkeys(filter(None, named)))


def _stated_count(entry: Element) -> int:
    counts = (batch.text("NbOfTxs") for batch in entry.all("NtryDtls/Btch"))
    return sum(int(count) for count in counts if re.fullmatch("[0-9]{1,15}", count))


def _count(entry: Element, details: Element) -> int | None:
    """Return how many payments an entry without their details sums up, or None if it is no such sum."""
    if reference_in(details, "Refs/EndToEndId"):
        return None
    is_batch = entry.first("NtryDtls/Btch") or (
        reference_in(details, "Refs/PmtInfId") and not details.first("RltdPties")
    )
    return _stated_count(entry) if is_batch else None


def _is_returned_transfer(entry: Element, details: Element) -> bool:
    return details.first("RtrInf") is not None or _has_code(entry, details, "RRTN", RETURNED_TRANSFER_CODES)


def _is_return(entry: Element, details: Element) -> bool:
    return details.first("RtrInf") is not None or _has_code(entry, details, "UPDD", RETURNED_DEBIT_CODES)


def _has_code(entry: Element, details: Element, iso_code: str, german_codes: Container[str]) -> bool:
    """Tell whether a booking is of a kind. A German code is the second part of a text such as NRTI+109+9002."""
    return any(
        holder.text("BkTxCd/Domn/Fmly/SubFmlyCd") == iso_code
        or holder.text("BkTxCd/Prtry/Cd").partition("+")[2].partition("+")[0] in german_codes
        for holder in (details, entry)
    )


def reference_in(holder: Element, path: str) -> str | None:
    """Return the reference at a path, unless it only says that there is none."""
    return reference(holder.text(path))


def _remittance(details: Element) -> str:
    lines = [line.content for line in details.all("RmtInf/Ustrd")]
    was_cut = any(all(len(line) == length for line in lines[:-1]) for length in _REMITTANCE_LINE)
    free = ("" if was_cut else " ").join(lines)
    paths = ("RmtInf/Strd/CdtrRefInf/Ref", "RmtInf/Strd/RfrdDocInf/Nb", "RmtInf/Strd/AddtlRmtInf")
    return spellings.tidy(" ".join([free, *(element.content for path in paths for element in details.all(path))]))
