"""A customer's bank account and mandate, as the addressee's entries give them, and what a bank would object to."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from typing import TYPE_CHECKING

from attrs import evolve, frozen
from pendulum import Date

from waermekonto.domain.kernel.messages import Message, column
from waermekonto.domain.kernel.sepa import is_identifier, is_in_eea, is_in_sepa

if TYPE_CHECKING:
    from waermekonto.domain.contracts.customer import Addressee

HOME_COUNTRY = "DE"
_ADDRESS = ("street", "postcode", "city")
_LIKENESS_OF_A_TYPO = 0.7


@frozen(kw_only=True)
class PostalAddress:
    """An address in the parts that a bank asks for."""

    street: str
    postcode: str
    city: str
    country: str = HOME_COUNTRY


@frozen(kw_only=True)
class BankAccount:
    """The account that a customer has named, with the mandate for it if there is one."""

    serials: tuple[int, ...]
    """The addressee's entries that say all this."""
    iban: str
    holder: str | None
    address: PostalAddress | None
    former_name: str | None
    """The name under which the account was given, if it has changed since and nobody has said whose the account is."""
    mandate: str | None
    signed_on: Date | None
    is_revoked: bool
    signed_for: str | None
    """The IBAN that the mandate was first recorded with."""

    @property
    def has_mandate(self) -> bool:
        """Whether the customer has given a mandate and not revoked it."""
        return bool(self.mandate and self.signed_on) and not self.is_revoked

    def faults(self) -> Iterator[Message]:
        """Yield what stands in the way of any payment from or to the account."""
        if not is_in_sepa(self.iban):
            yield Message("mandates.outside-sepa", country=self.iban[:2])
        elif not is_in_eea(self.iban) and self.address is None:
            yield Message("mandates.address-needed", country=self.iban[:2], columns=map(column, _ADDRESS))
        if self.former_name:
            yield Message("mandates.name-changed", former=self.former_name, column=column("account_holder"))
        if self.holder and not _has_letters(self.holder):
            yield Message("mandates.unspellable-holder", column=column("account_holder"))

    def mandate_faults(self) -> Iterator[Message]:
        """Yield what stands in the way of a debit, whatever its day."""
        yield from self.faults()
        if self.mandate and not is_identifier(self.mandate):
            yield Message("mandates.forbidden-id", mandate=self.mandate, rule=Message("exports.id-rule"))


def bank_account(entries: Sequence["Addressee"]) -> BankAccount | None:
    """Return the account that some entries, earliest first, give together."""
    if not any(entry.iban for entry in entries):
        return None
    said = entries[0].said
    given_by = said.get("name")
    signed_for = said.get("iban")
    for entry in entries[1:]:
        changes = {name for name, value in entry.said.items() if value != said.get(name)}
        said |= entry.said
        is_new_mandate = bool(changes & {"mandate", "mandate_date"})
        is_under_mandate = "mandate" in said and said.get("direct_debit") is not False
        is_given_anew = is_new_mandate or ("iban" in changes and not (is_under_mandate and signed_for))
        is_another_payer = "iban" in changes or not _is_same_name(given_by, said.get("name"))
        if is_given_anew and is_another_payer and signed_for and not entry.account_holder:
            said.pop("account_holder", None)
        if is_given_anew or entry.account_holder or given_by is None:
            given_by = said.get("name")
        if "mandate" in changes or signed_for is None:
            signed_for = said.get("iban")
    has_address = all(_has_letters(said.get(part, "")) for part in _ADDRESS)
    address = PostalAddress(**{part: said.get(part, "") for part in _ADDRESS})
    return BankAccount(
        serials=tuple(entry.serial for entry in entries),
        iban=said["iban"],
        holder=said.get("account_holder") or said.get("name"),
        address=evolve(address, country=said.get("country", HOME_COUNTRY)) if has_address else None,
        former_name=None if _is_same_name(given_by, said.get("name")) else given_by,
        mandate=said.get("mandate"),
        signed_on=said.get("mandate_date"),
        is_revoked=said.get("direct_debit") is False,
        signed_for=signed_for,
    )


def warnings_on_change(before: BankAccount | None, after: BankAccount | None, entry: "Addressee") -> Iterator[Message]:
    """Yield what a new entry has brought about that will hold back debits or refunds."""
    if after is None:
        return
    known = set(before.mandate_faults()) if before else set()
    yield from (fault for fault in after.mandate_faults() if fault not in known)
    if before is None:
        return
    if after.is_revoked and entry.direct_debit is None and after.mandate != before.mandate:
        yield Message("mandates.still-revoked", column=column("direct_debit"))
    keeps_mandate = after.has_mandate and (after.mandate, after.signed_on) == (before.mandate, before.signed_on)
    is_silent = entry.replaces and not entry.account_holder and not after.former_name and not before.former_name
    if keeps_mandate and is_silent and not _may_be_typo(before.holder, after.holder):
        yield Message("mandates.name-replaced", former=before.holder, mandate=after.mandate)


def _has_letters(text: str) -> bool:
    return any(sign.isalnum() for sign in text)


def _folded(name: str | None) -> str:
    return "".join(sign for sign in (name or "").casefold() if sign.isalnum())


def _is_same_name(one: str | None, other: str | None) -> bool:
    return _folded(one) == _folded(other)


def _may_be_typo(wrong: str | None, right: str | None) -> bool:
    return wrong is None or SequenceMatcher(a=_folded(wrong), b=_folded(right)).ratio() >= _LIKENESS_OF_A_TYPO
