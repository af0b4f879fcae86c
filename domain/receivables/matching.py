"""Finding the contract that a transaction's text names."""

import re
from collections.abc import Iterable, Mapping

from waermekonto.domain.billing.numbers import Series, folded_number
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.receivables.named_numbers import named_among, spellings_in

_INVOICE = re.compile(r"(?<![a-z0-9])WK[- ]?([0-9]{6,12})(?![0-9])", re.IGNORECASE)
_WORD = re.compile(r"\w(?:[\w./-]*\w)?")
_INTRODUCED = re.compile(
    rf"\b(?:vertr(?:ag|äge|aege)(?:s-?(?:konto|nummer|nr))?|vk|kunde(?:n-?(?:nummer|nr))?|kd-?nr)\b"
    rf"[ .:#-]*(?:nr\b[ .:]*)?({_WORD.pattern})"
    rf"((?:\s*(?:[,+&/]|\bund\b|\bu\.)\s*{_WORD.pattern})*)",
    re.IGNORECASE,
)
"""A contract's number after a word that announces it, and those that are listed with it."""
_LEAST_DIGITS = 5
"""A shorter number may be a month, a year or a house number."""
_TOWN = re.compile(r"(?<=[0-9][ ,]) ?[0-9]{5} (?=[A-ZÄÖÜ])")
"""A postcode between a house number and a town."""
_OTHER_BUSINESS = re.compile("miete|strom|kaution|abwasser|müll", re.IGNORECASE)


def invoice_numbers_in(reference: str, known: Iterable[str] = ()) -> list[str]:
    """Return the invoice numbers in a text, however they are spaced: the known ones, and any of the default series."""
    of_default_series = (Series().number(int(counter)) for counter in _INVOICE.findall(reference))
    return list(dict.fromkeys([*of_default_series, *named_among(known, reference)]))


def possible_numbers_in(text: str) -> set[str]:
    """Return each word of a text that could be a contract's number, in small letters."""
    announced = [first for first, _ in _INTRODUCED.findall(text)]
    words = [*_WORD.findall(text), *announced]
    return {word.casefold() for word in (*words, *_parts(words))}


class Matcher:
    """Reads contracts' and invoices' numbers out of what payers write."""

    def __init__(
        self,
        contracts: Iterable[str],
        contract_of_invoice: Mapping[str, str],
        old_numbers: Iterable[tuple[str, str]] = (),
    ) -> None:
        """`old_numbers` are the numbers of an earlier system, each with its contract."""
        self._of_invoice = {folded_number(number): name for number, name in contract_of_invoice.items()}
        self._contracts: dict[str, list[str]] = {}
        for name in contracts:
            self._contracts.setdefault(name.casefold(), []).append(name)
        for number, name in old_numbers:
            self._contracts.setdefault(number.casefold(), []).append(name)

    def contract_in(self, text: str) -> str | Message:
        """Return the one contract that a text names, or why there is none."""
        introduced = _INTRODUCED.findall(text)
        numbers = [*map(folded_number, invoice_numbers_in(text)), *spellings_in(text)]
        sure = {self._of_invoice[number] for number in numbers if number in self._of_invoice}
        sure |= self._named(first for first, _ in introduced)
        words = _WORD.findall(_TOWN.sub(" ", _INVOICE.sub(" ", text)))
        found = sure | self._named(filter(_is_distinct, words))
        if sure:
            listed = [word for _, others in introduced for word in _WORD.findall(others)]
            found |= self._named([*listed, *filter(_is_distinct, _parts(set(listed) - found))])
        found = found or self._named(filter(_is_distinct, _parts(words)))
        if not found:
            return Message("matching.no-contract")
        *others, last = sorted(found)
        if others:
            return Message("matching.several-contracts", others=", ".join(others), last=last)
        if not sure and _OTHER_BUSINESS.search(text):
            return Message("matching.other-business", contract=last)
        return last

    def _named(self, words: Iterable[str]) -> set[str]:
        return {name for word in words for name in self._contracts.get(word.casefold(), ())}


def _parts(words: Iterable[str]) -> list[str]:
    return [part for word in words for part in re.split("[/-]", word)]


def _is_distinct(word: str) -> bool:
    return len(word) >= _LEAST_DIGITS or not (word.isdigit() or word.isalpha())
