"""What an erasure may touch beyond its contract's own streams."""

import re
from collections.abc import Collection, Iterable
from urllib.parse import quote

from waermekonto.domain.archive import DOCUMENT_ENDINGS
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.receivables.batches import FILE_PREFIXES

_INVOICE_FILE = re.compile(rf"([A-Z0-9-]*[0-9])(?:{'|'.join(map(re.escape, DOCUMENT_ENDINGS.values()))})")
_MONTHLY_LETTER = re.compile(r"verbrauch-\d{4}-\d\d-(.+)\.pdf")
_LETTER = re.compile(r"[a-z]+-\d{4}-\d\d-\d\d-(.+)-\d+\.[a-z]+")
_BANK_FILE = re.compile(rf"(?:{'|'.join(FILE_PREFIXES.values())})[0-9]+\.xml")
_SHARED_STREAMS = ("bank:", "bankday:")
_OF_A_HANDOVER = (
    "contract.supply-agreed",
    "contract.moved-out",
    "contract.terms-agreed",
    "contract.meter-recorded",
    "contract.readings-recorded",
    "customer.addressee-recorded",
)


def is_bank_file(name: str) -> bool:
    """Return whether an archived file holds debits or refunds, and so other people too."""
    return bool(_BANK_FILE.fullmatch(name))


def has_known_owner(name: str) -> bool:
    """Return whether an archived file is of a kind of which `is_file_of` can tell whose it is."""
    return any(pattern.fullmatch(name) for pattern in (_INVOICE_FILE, _MONTHLY_LETTER, _LETTER, _BANK_FILE))


def is_file_of(contract: Contract, name: str) -> bool:
    """Return whether an archived file names a contract's customer."""
    if found := _INVOICE_FILE.fullmatch(name):
        return found[1] in contract.invoices
    if found := _MONTHLY_LETTER.fullmatch(name) or _LETTER.fullmatch(name):
        return found[1] == quote(contract.name, safe="")
    return any(order.source.file == name for log in (contract.debits, contract.refunds) for order in log)


def neighbours_among(others: Iterable[Contract], contract: Contract) -> set[str]:
    """Return those of some contracts that began when this one ended, or ended when it began, at any time."""
    starts = {supply.start for supply in contract.supply}
    stops = {supply.period.stop for supply in contract.supply}
    return {
        other.name
        for other in others
        if any(supply.start in stops or supply.period.stop in starts for supply in other.supply)
    }


def may_redact(stream: str, topic: str, neighbours: Collection[str]) -> bool:
    """Return whether an erasure may change an event of another stream than its contract's and its customer's."""
    if stream.startswith(_SHARED_STREAMS) or topic in ("books.invoice-placed", "numbers.taken"):
        return True
    return stream.partition(":")[2] in neighbours and topic in _OF_A_HANDOVER
