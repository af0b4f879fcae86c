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
from waermekonto.infrastructure.readers.camt.amounts import AGAIN, charges, euros, is_credit, signed
from waermekonto.infrastructure.readers.camt.elements import Element
from waermekonto.infrastructure.readers.camt.values import Return, Transaction
from waermekonto.infrastructure.readers.files import UnreadableError

_NO_REFERENCE = re.compile(r"NOT ?PROVIDED|NO ?N?REF|0*|-", re.IGNORECASE)
_RETURN_CODE = re.compile(r"N[A-Z]{3}\+(?:108|109)(?:\+.*)?")
"""The German business transaction codes of a returned direct debit."""
_REMITTANCE_LINE = (27, 35, 70, 140)
"""Lines that all have one of these lengths were cut there, perhaps in the middle of a number."""


@define
class Entries:
    """Reads the entries of one statement, and counts those that look alike."""

    file: str
    account: str
    warnings: list[str]
    seen: Counter[str] = Factory(Counter)

    def transactions(self, entry: Element) -> list[Transaction]:
        day, shares = _booking_day(entry), self._shares(entry)
        return [self._transaction(entry, details, amount, day, alone=len(shares) == 1) for details, amount in shares]

    def _shares(self, entry: Element) -> list[tuple[Element, Decimal]]:
        amount, details = signed(entry), entry.all("NtryDtls/TxDtls")
        count = entry.text("NtryDtls/Btch/NbOfTxs").lstrip("0")
        if len(details) <= 1 and count in ("", "1"):
            return [(details[0] if details else Element("TxDtls", entry.line), amount)]
        if len(details) <= 1:
            self.warnings.append(
                f"{Place(self.file, entry.line)}: a batch of {count[:20]} payments is booked as one sum of {amount}. "
                "Import its camt.054, or ask the bank for statements with each payment."
            )
            return [(Element("TxDtls", entry.line), amount)]
        shares = [(each, _share(entry, each)) for each in details]
        if (total := sum(share for _, share in shares)) != amount:
            raise UnreadableError(f"the batch's payments add up to {total}, and not to {amount}. {AGAIN}", entry.line)
        return shares

    def _transaction(self, entry: Element, details: Element, amount: Decimal, day: Date, *, alone: bool) -> Transaction:
        place = Place(self.file, entry.line if alone else details.line)
        holders = [details, entry] if alone else [details]
        returned = self._return(place, holders, -amount) if amount < 0 and _is_return(entry, details) else None
        is_debtor = returned is not None or (amount >= 0 and details.first("RtrInf") is None)
        name, iban = self._counterparty(details, ["Dbtr", "Cdtr"] if is_debtor else ["Cdtr", "Dbtr"])
        end_to_end, mandate = _reference(details, "Refs/EndToEndId"), _reference(details, "Refs/MndtId")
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
        )

    def _counterparty(self, details: Element, roles: list[str]) -> tuple[str | None, str | None]:
        """Some banks swap the roles in a return, so the party with our own account is never the other one."""
        ibans = {role: account_in(details, f"RltdPties/{role}Acct") for role in roles}
        role = roles[1] if ibans[roles[0]] == self.account != ibans[roles[1]] else roles[0]
        name = details.text(f"RltdPties/{role}/Nm", f"RltdPties/{role}/Pty/Nm")
        return name or None, ibans[role] if details.text(f"RltdPties/{role}Acct/Id/IBAN") else None

    def _return(self, place: Place, holders: list[Element], debited: Decimal) -> Return:
        stated = next((fee for holder in holders if (fee := charges(holder)) is not None), None)
        originals = [euros(amount) for holder in holders for amount in holder.all("AmtDtls/InstdAmt/Amt")]
        original = originals[0] if originals else debited - (stated or ZERO_EUROS)
        if not ZERO_EUROS < original <= debited:
            raise UnreadableError(f"a debit of {original} cannot come back as {debited}. {AGAIN}", place.line)
        if not originals and stated is None:
            self.warnings.append(
                f"{place}: the returned debit states neither its original amount nor a fee, so all of {debited} "
                "counts as the original. Check it against the debit."
            )
        elif stated not in (None, debited - original):
            self.warnings.append(
                f"{place}: the returned debit states fees of {stated}, and {debited - original} were booked with it. "
                "Look for the difference in another entry."
            )
        reason = holders[0].text("RtrInf/Rsn/Cd", "RtrInf/Rsn/Prtry")
        return Return(original=original, fee=debited - original, reason=reason or None)


def account_in(holder: Element, path: str) -> str:
    return holder.text(f"{path}/Id/IBAN", f"{path}/Id/Othr/Id").replace(" ", "").upper()


def _booking_day(entry: Element) -> Date:
    written = entry.text("BookgDt/Dt", "BookgDt/DtTm")
    try:
        return spellings.day(re.sub(r"^([0-9-]{10})(?:Z|[+-][0-9:]{5})$", r"\1", written))
    except ValueError:
        raise UnreadableError(f"the entry has no valid booking day ({written[:50]!r}). {AGAIN}", entry.line) from None


def _share(entry: Element, details: Element) -> Decimal:
    """Return one transaction's part of a batch."""
    if booked := details.first("Amt", "AmtDtls/TxAmt/Amt"):
        amount = euros(booked)
    elif instructed := details.first("AmtDtls/InstdAmt/Amt"):
        amount = euros(instructed) + ((charges(details) or ZERO_EUROS) if _is_return(entry, details) else ZERO_EUROS)
    else:
        raise UnreadableError(f"a payment of the batch has no amount. {AGAIN}", details.line)
    return amount if is_credit(details if details.first("CdtDbtInd") else entry) else ZERO_EUROS - amount


def _is_return(entry: Element, details: Element) -> bool:
    return details.first("RtrInf") is not None or any(
        holder.text("BkTxCd/Domn/Fmly/SubFmlyCd") == "UPDD" or _RETURN_CODE.fullmatch(holder.text("BkTxCd/Prtry/Cd"))
        for holder in (details, entry)
    )


def _reference(holder: Element, path: str) -> str | None:
    return None if _NO_REFERENCE.fullmatch(text := holder.text(path)) else text


def _remittance(details: Element) -> str:
    lines = [line.content for line in details.all("RmtInf/Ustrd")]
    was_cut = any(all(len(line) == length for line in lines[:-1]) for length in _REMITTANCE_LINE)
    free = ("" if was_cut else " ").join(lines)
    paths = ("RmtInf/Strd/CdtrRefInf/Ref", "RmtInf/Strd/RfrdDocInf/Nb", "RmtInf/Strd/AddtlRmtInf")
    return spellings.tidy(" ".join([free, *(element.content for path in paths for element in details.all(path))]))
