"""Reading the statements of a camt file."""

import re
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal

from attrs import Factory, define

from waermekonto.domain.kernel.errors import Fault, Place
from waermekonto.infrastructure.readers.archives import unpacked
from waermekonto.infrastructure.readers.camt.amounts import AGAIN, signed
from waermekonto.infrastructure.readers.camt.elements import Element, root_of
from waermekonto.infrastructure.readers.camt.entries import Entries, account_in
from waermekonto.infrastructure.readers.camt.values import Balances, Statement, Transaction
from waermekonto.infrastructure.readers.files import File, UnreadableError
from waermekonto.infrastructure.readers.sniffing import glimpse

MOST_XML_BYTES = 256 * 1024**2
_KINDS = {"BkToCstmrStmt": "Stmt", "BkToCstmrAcctRpt": "Rpt", "BkToCstmrDbtCdtNtfctn": "Ntfctn"}
_MESSAGE = re.compile(rf"<(?:[\w.-]+:)?(?:{'|'.join(_KINDS)})[\s>/]".encode())
_NAMESPACE = re.compile(rb"""xmlns[\w:.-]*\s*=\s*["'][^"']{0,80}camt\.05[234]\.[0-9]{3}\.([0-9]{2})""")
_VERSIONS = range(2, 9)


def read_camt(file: File) -> Statement | None:
    """Read the booked transactions of a camt file, or of a zip of them. Return None for any other file."""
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
    transactions = () if reader.faults else tuple(reader.transactions.values())
    return Statement(transactions, tuple(reader.balances), tuple(reader.faults), tuple(reader.warnings))


def _is_camt(file: File) -> bool:
    ends = glimpse(file)
    return not file.content.startswith(b"PK") and bool(_MESSAGE.search(ends) or _NAMESPACE.search(ends))


@define
class _Reader:
    transactions: dict[str, Transaction] = Factory(dict)
    balances: list[Balances] = Factory(list)
    faults: list[Fault] = Factory(list)
    warnings: list[str] = Factory(list)
    _seen: Counter[str] = Factory(Counter)

    def read(self, file: File) -> None:
        if not _is_camt(file):
            self.warnings.append(f"{file.name}: this is no bank statement and was not read. Unpack it to import it.")
            return
        if len(file.content) > MOST_XML_BYTES:
            raise UnreadableError(f"the statement is larger than {MOST_XML_BYTES >> 20} MiB. Fetch shorter periods.")
        if (match := _NAMESPACE.search(glimpse(file))) and int(match[1]) not in _VERSIONS:
            raise UnreadableError(f"camt version {match[1].decode()} is not read. Ask the bank for version 02 to 08.")
        root = root_of(file)
        found = [
            (message, part) for kind, name in _KINDS.items() for message in root.all(kind) for part in message.all(name)
        ]
        if not found:
            raise UnreadableError(f"the document holds no statement. {AGAIN}", root.line)
        for message, statement in found:
            page = statement.text("StmtPgntn/PgNb", "RptPgntn/PgNb") or message.text("GrpHdr/MsgPgntn/PgNb")
            # Equal payments are counted through the pages of one statement, and afresh in the next.
            if page.lstrip("0") in ("", "1"):
                self._seen = Counter()
            self._statement(file.name, statement)

    def _statement(self, file: str, statement: Element) -> None:
        place, faults_before = Place(file, statement.line), len(self.faults)
        if (currency := statement.text("Acct/Ccy")) not in ("", "EUR"):
            raise UnreadableError(
                f"the account is in {currency[:20]}, and only EUR is read. Import the statement of a euro account.",
                statement.line,
            )
        if not (account := account_in(statement, "Acct")):
            raise UnreadableError(f"the statement names no account. {AGAIN}", statement.line)
        entries = Entries(file, account, self.warnings, self._seen)
        booked: list[Transaction] = []
        pending = 0
        for entry in statement.all("Ntry"):
            try:
                if _is_booked(entry):
                    booked += entries.transactions(entry)
                else:
                    pending += 1
            except UnreadableError as error:
                self.faults.append(error.fault_in(file))
        if pending:
            self.warnings.append(f"{place}: entries not yet booked are left out ({pending}). Import a later statement.")
        if len(self.faults) == faults_before:
            self._check(place, statement, account, booked)
        for transaction in booked:
            self.transactions.setdefault(transaction.id, transaction)

    def _check(self, place: Place, statement: Element, account: str, booked: Sequence[Transaction]) -> None:
        """The first and the last interim balance stand in on the pages of a long statement."""
        interim = _balances(statement, "ITBD")
        openings = _balances(statement, "OPBD") or _balances(statement, "PRCD")
        known = [*(openings or interim)[:1], *(_balances(statement, "CLBD") or interim[0 if openings else 1 :])[-1:]]
        if len(known) < 2:
            if statement.name == "Stmt":
                self.warnings.append(f"{place}: a balance is missing, so entries may be too. Check the statement.")
            return
        opening, closing = known
        self.balances.append(Balances(account=account, opening=opening, closing=closing))
        if (reached := opening + sum(transaction.amount for transaction in booked)) != closing:
            self.warnings.append(
                f"{place}: the opening balance of {opening} and the entries make {reached}, but the closing balance "
                f"is {closing}. Check that the statement is complete."
            )


def _is_booked(entry: Element) -> bool:
    if (status := entry.text("Sts/Cd", "Sts/Prtry", "Sts")) not in ("BOOK", "PDNG", "INFO", "FUTR"):
        raise UnreadableError(f"the entry's status {status[:20]!r} is unknown. {AGAIN}", entry.line)
    return status == "BOOK"


def _balances(statement: Element, code: str) -> list[Decimal]:
    return [signed(balance) for balance in statement.all("Bal") if balance.text("Tp/CdOrPrtry/Cd") == code]
