"""Reading the statements of a camt file."""

import re
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal

from attrs import Factory, define

from waermekonto.domain.kernel.errors import Fault, Place, fault_at
from waermekonto.domain.kernel.messages import Message, worded
from waermekonto.domain.receivables.bank import FileKind, Rejection
from waermekonto.infrastructure.readers.archives import unpacked
from waermekonto.infrastructure.readers.bank.limits import MOST_FAULTS
from waermekonto.infrastructure.readers.bank.values import Balances, Statement, Transaction
from waermekonto.infrastructure.readers.camt.amounts import is_foreign, signed
from waermekonto.infrastructure.readers.camt.elements import Element, root_of
from waermekonto.infrastructure.readers.camt.entries import EntryReader, account_in
from waermekonto.infrastructure.readers.camt.status_reports import StatusReportReader
from waermekonto.infrastructure.readers.files import File, UnreadableError
from waermekonto.infrastructure.readers.sniffing import glimpse

MOST_XML_BYTES = 256 * 1024**2
_KINDS = {"BkToCstmrStmt": "Stmt", "BkToCstmrAcctRpt": "Rpt", "BkToCstmrDbtCdtNtfctn": "Ntfctn"}
_FILE_KINDS: dict[str, FileKind] = {"Rpt": "camt.052", "Stmt": "camt.053", "Ntfctn": "camt.054"}
_MESSAGE = re.compile(rf"<(?:[\w.-]+:)?(?:{'|'.join(_KINDS)})[\s>/]".encode())
_NAMESPACE = re.compile(rb"""xmlns[\w:.-]*\s*=\s*["'][^"']{0,80}camt\.05[234]\.[0-9]{3}\.([0-9]{2})""")
_STATUS_REPORT = re.compile(rb"<(?:[\w.-]{1,40}:)?CstmrPmtStsRpt[\s>/]")
_VERSIONS = range(2, 9)


def read_camt(file: File) -> Statement | None:
    """Read a camt or pain.002 file, or a zip of them. Return None for any other file."""
    try:
        members = unpacked(file)
    except UnreadableError as error:
        return Statement(faults=(error.fault_in(file.name),))
    if not any(map(_is_camt, members)):
        return None
    reader = _Reader()
    for member in sorted(members, key=lambda member: member.name):
        try:
            reader.read(member)
        except UnreadableError as error:
            reader.faults.append(error.fault_in(member.name))
    return reader.result()


def _is_camt(file: File) -> bool:
    ends = glimpse(file)
    return not file.content.startswith(b"PK") and any(
        mark.search(ends) for mark in (_MESSAGE, _NAMESPACE, _STATUS_REPORT)
    )


@define
class _Reader:
    """Collects the statements of one file or archive."""

    transactions: dict[str, Transaction] = Factory(dict)
    balances: list[Balances] = Factory(list)
    faults: list[Fault] = Factory(list)
    warnings: list[str] = Factory(list)
    rejections: list[Rejection] = Factory(list)
    _foreign: list[tuple[Place, Message]] = Factory(list)
    """The accounts and entries in other currencies."""
    _seen: Counter[str] = Factory(Counter)

    def result(self) -> Statement:
        for place, message in self._foreign:
            if self.transactions or self.balances:
                self._warn(place, message)
            else:
                self.faults.append(fault_at(place, worded(message)))
        if self.faults:
            return Statement(faults=tuple(self.faults), warnings=tuple(self.warnings))
        transactions = tuple(self.transactions.values())
        return Statement(transactions, tuple(self.balances), (), tuple(self.warnings), tuple(self.rejections))

    def read(self, file: File) -> None:
        if not _is_camt(file):
            self._warn(Place(file.name), Message("camt.not-a-statement"))
            return
        if len(file.content) > MOST_XML_BYTES:
            raise UnreadableError(Message("camt.too-large", mebibytes=MOST_XML_BYTES >> 20))
        match = _NAMESPACE.search(glimpse(file))
        if match and int(match[1]) not in _VERSIONS:
            raise UnreadableError(Message("camt.unknown-version", version=match[1].decode()))
        root = root_of(file)
        if root.first("CstmrPmtStsRpt"):
            self.rejections += StatusReportReader(file.name, self.warnings).rejections(root)
            return
        found = [
            (message, part) for kind, name in _KINDS.items() for message in root.all(kind) for part in message.all(name)
        ]
        if not found:
            raise UnreadableError(Message("camt.no-statement"), root.line)
        for message, statement in found:
            page = statement.text("StmtPgntn/PgNb", "RptPgntn/PgNb") or message.text("GrpHdr/MsgPgntn/PgNb")
            # Equal payments are counted through the pages of one statement, and afresh in the next.
            if page.lstrip("0") in ("", "1"):
                self._seen = Counter()
            self._statement(file.name, statement)
            if len(self.faults) >= MOST_FAULTS:
                return

    def _statement(self, file: str, statement: Element) -> None:
        place = Place(file, statement.line)
        faults_before = len(self.faults)
        currency = statement.text("Acct/Ccy")
        if is_foreign(currency):
            self._foreign.append((place, Message("camt.account-not-in-euros", currency=currency[:20])))
            return
        account = account_in(statement, "Acct")
        if not account:
            raise UnreadableError(Message("camt.no-account"), statement.line)
        entries = EntryReader(file, _FILE_KINDS[statement.name], account, self.warnings, self._seen)
        booked: list[Transaction] = []
        pending = 0
        for entry in (each.opened() for each in statement.all("Ntry")):
            try:
                if not _is_booked(entry):
                    pending += 1
                elif foreign := _foreign_currency(entry):
                    self._foreign.append(
                        (Place(file, entry.line), Message("camt.amount-not-in-euros", currency=foreign))
                    )
                else:
                    booked += entries.transactions(entry)
            except UnreadableError as error:
                self.faults.append(error.fault_in(file))
                if len(self.faults) >= MOST_FAULTS:
                    return
        if pending:
            self._warn(place, Message("camt.pending-entries", entries=pending))
        if len(self.faults) == faults_before:
            self._check_balances(place, statement, account, booked)
        for transaction in booked:
            self.transactions.setdefault(transaction.id, transaction)

    def _check_balances(self, place: Place, statement: Element, account: str, booked: Sequence[Transaction]) -> None:
        known = _opening_and_closing(statement)
        if known is None:
            if statement.name == "Stmt":
                self._warn(place, Message("camt.missing-balance"))
            return
        opening, closing = known
        self.balances.append(Balances(account=account, opening=opening, closing=closing))
        total = opening + sum(transaction.amount for transaction in booked)
        if total != closing:
            self._warn(place, Message("camt.balances-differ", opening=opening, total=total, closing=closing))

    def _warn(self, place: Place, message: Message) -> None:
        self.warnings.append(worded(place.about(message)))


def _foreign_currency(holder: Element) -> str | None:
    amount = holder.first("Amt")
    return amount.currency[:20] if amount and amount.currency and is_foreign(amount.currency) else None


def _is_booked(entry: Element) -> bool:
    status = entry.text("Sts/Cd", "Sts/Prtry", "Sts")
    if status not in ("BOOK", "PDNG", "INFO", "FUTR"):
        raise UnreadableError(Message("camt.unknown-status", status=status[:20]), entry.line)
    return status == "BOOK"


def _opening_and_closing(statement: Element) -> tuple[Decimal, Decimal] | None:
    """Return both balances, or None. The first and last interim balance stand in on the pages of a long statement."""
    interim = _balances(statement, "ITBD")
    openings = _balances(statement, "OPBD") or _balances(statement, "PRCD")
    if not openings:
        openings = interim[:1]
        interim = interim[1:]
    closings = _balances(statement, "CLBD") or interim
    return (openings[0], closings[-1]) if openings and closings else None


def _balances(statement: Element, code: str) -> list[Decimal]:
    in_euros = (balance for balance in statement.all("Bal") if not _foreign_currency(balance))
    return [signed(balance) for balance in in_euros if balance.text("Tp/CdOrPrtry/Cd") == code]
