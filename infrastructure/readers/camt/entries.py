"""From a booked entry to its transactions."""

import json
import re
from collections import Counter
from decimal import Decimal
from hashlib import sha256

from attrs import Factory, define
from pendulum import Date

from waermekonto.application import spellings
from waermekonto.domain.kernel.amounts import ZERO_EUROS
from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.kernel.messages import Message, worded
from waermekonto.domain.receivables.bank import FileKind
from waermekonto.infrastructure.readers.camt.amounts import charges, euros, is_credit, signed
from waermekonto.infrastructure.readers.camt.elements import Element
from waermekonto.infrastructure.readers.camt.values import Return, Transaction
from waermekonto.infrastructure.readers.files import UnreadableError

_NO_REFERENCE = re.compile(r"NOT ?PROVIDED|NO ?N?REF|0*|-", re.IGNORECASE)
_RETURN_CODE = re.compile(r"N[A-Z]{3}\+(?:108|109)(?:\+.*)?")
"""The German business transaction codes of a returned direct debit."""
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
        shares = self._shares(entry)
        return [self._transaction(entry, details, amount, day, alone=len(shares) == 1) for details, amount in shares]

    def _shares(self, entry: Element) -> list[tuple[Element, Decimal]]:
        amount = signed(entry)
        details = entry.all("NtryDtls/TxDtls")
        count = entry.text("NtryDtls/Btch/NbOfTxs").lstrip("0")
        if len(details) <= 1 and count in ("", "1"):
            return [(details[0] if details else Element("TxDtls", entry.line), amount)]
        if len(details) <= 1:
            self._warn(
                Place(self.file, entry.line), Message("camt.batch-as-one-sum", payments=count[:20], amount=amount)
            )
            return [(Element("TxDtls", entry.line), amount)]
        shares = [(each, _share(entry, each)) for each in details]
        total = sum(share for _, share in shares)
        if total != amount:
            raise UnreadableError(Message("camt.batch-does-not-add-up", total=total, amount=amount), entry.line)
        return shares

    def _transaction(self, entry: Element, details: Element, amount: Decimal, day: Date, *, alone: bool) -> Transaction:
        place = Place(self.file, entry.line if alone else details.line)
        holders = [details, entry] if alone else [details]
        returned = self._return(place, holders, -amount) if amount < 0 and _is_return(entry, details) else None
        is_debtor = returned is not None or (amount >= 0 and details.first("RtrInf") is None)
        if amount > 0 and details.first("RtrInf"):
            reason = details.text("RtrInf/Rsn/Cd", "RtrInf/Rsn/Prtry")
            returned = Return(original=amount, fee=ZERO_EUROS, reason=reason or None)
        name, iban = self._counterparty(details, ["Dbtr", "Cdtr"] if is_debtor else ["Cdtr", "Dbtr"])
        end_to_end = _reference(details, "Refs/EndToEndId")
        mandate = _reference(details, "Refs/MndtId")
        own_text = _remittance(details)
        bank = _reference(entry, "AcctSvcrRef") or _reference(details, "Refs/AcctSvcrRef")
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
            count=_count(entry) if alone else None,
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
        originals = [euros(amount) for holder in holders for amount in holder.all("AmtDtls/InstdAmt/Amt")]
        original = originals[0] if originals else debited - (stated or ZERO_EUROS)
        if not ZERO_EUROS < original <= debited:
            raise UnreadableError(Message("camt.impossible-return", original=original, debited=debited), place.line)
        if not originals and stated is None:
            self._warn(place, Message("camt.return-without-original", amount=debited))
        elif stated not in (None, debited - original):
            self._warn(place, Message("camt.return-fee-differs", stated=stated, booked=debited - original))
        reason = holders[0].text("RtrInf/Rsn/Cd", "RtrInf/Rsn/Prtry")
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


def _share(entry: Element, details: Element) -> Decimal:
    """Return one transaction's part of a batch."""
    if booked := details.first("Amt", "AmtDtls/TxAmt/Amt"):
        amount = euros(booked)
    elif instructed := details.first("AmtDtls/InstdAmt/Amt"):
        amount = euros(instructed) + ((charges(details) or ZERO_EUROS) if _is_return(entry, details) else ZERO_EUROS)
    else:
        raise UnreadableError(Message("camt.payment-without-amount"), details.line)
    return amount if is_credit(details if details.first("CdtDbtInd") else entry) else ZERO_EUROS - amount


def _batch_ids(entry: Element, details: Element) -> tuple[str, ...]:
    named = [
        _reference(details, "Refs/PmtInfId"),
        _reference(entry, "NtryDtls/Btch/PmtInfId"),
        _reference(details, "Refs/MsgId"),
        _reference(entry, "NtryDtls/Btch/MsgId"),
    ]
    return tuple(dict.fromkeys(filter(None, named)))


def _count(entry: Element) -> int | None:
    """Return how many payments an entry without their details sums up, or None if it is no such sum."""
    stated = entry.text("NtryDtls/Btch/NbOfTxs")
    count = int(stated) if re.fullmatch("[0-9]{1,15}", stated) else 0
    is_single = entry.first("NtryDtls/TxDtls/Refs/EndToEndId") and count <= 1
    return count if entry.first("NtryDtls/Btch") and not is_single else None


def _is_return(entry: Element, details: Element) -> bool:
    return details.first("RtrInf") is not None or any(
        holder.text("BkTxCd/Domn/Fmly/SubFmlyCd") == "UPDD" or _RETURN_CODE.fullmatch(holder.text("BkTxCd/Prtry/Cd"))
        for holder in (details, entry)
    )


def _reference(holder: Element, path: str) -> str | None:
    text = holder.text(path)
    return None if _NO_REFERENCE.fullmatch(text) else text


def _remittance(details: Element) -> str:
    lines = [line.content for line in details.all("RmtInf/Ustrd")]
    was_cut = any(all(len(line) == length for line in lines[:-1]) for length in _REMITTANCE_LINE)
    free = ("" if was_cut else " ").join(lines)
    paths = ("RmtInf/Strd/CdtrRefInf/Ref", "RmtInf/Strd/RfrdDocInf/Nb", "RmtInf/Strd/AddtlRmtInf")
    return spellings.tidy(" ".join([free, *(element.content for path in paths for element in details.all(path))]))
