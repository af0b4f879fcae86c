"""Reading the supplier's file and a network's yearly file."""

import re
from base64 import b64decode
from collections.abc import Callable, Sequence
from decimal import Decimal
from pathlib import PurePath
from typing import Any

from pendulum import Date

from waermekonto.application import spellings
from waermekonto.application.ports.readers import Parsed
from waermekonto.domain.disclosures.network import NetworkYear, PeerGroup
from waermekonto.domain.disclosures.supplier import (
    LEAST_PAYMENT_DAYS,
    NEEDED,
    REGISTER_FACTS,
    Bookkeeping,
    Supplier,
    absent_details,
)
from waermekonto.domain.kernel.days import YEARS
from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.kernel.messages import say
from waermekonto.infrastructure.readers import bank_details
from waermekonto.infrastructure.readers.column_parts import vat_percent
from waermekonto.infrastructure.readers.files import File, Source
from waermekonto.infrastructure.readers.toml import (
    Section,
    day,
    flag,
    number,
    one_of,
    read_documents,
    text,
    whole_number,
)

_MOST_LOGO_BYTES = 512 * 1024
_MOST_TEXT_CHARACTERS = 2000
_TAX_NUMBER = re.compile(r"[0-9](?:[ /-]?[0-9]){9,12}")
_IMAGE = re.compile(rb"\x89PNG|\xff\xd8\xff|(?:\xef\xbb\xbf)?\s*(?:<\?xml|<!--|<svg)")
_EMBEDDED = re.compile(
    r"data:[\w/+]*;base64,(?P<image>(?:[A-Za-z0-9+/]{4})*+(?:[A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?)"
)
_ACCOUNT = whole_number(range(1, 10**9))
_UNTAXED_ACCOUNTS = ("transit", "fees", "interest", "bank_charges", "unassigned", "unbilled")


def read_suppliers(sources: Sequence[Source], on: Date) -> Parsed[Supplier]:
    """Read each file as the supplier's details, known from a day."""

    def build(root: Section) -> Supplier:
        readers: dict[str, Callable[[Any], Any]] = dict.fromkeys((*NEEDED, *REGISTER_FACTS, "website"), _word)
        checked = {"iban": bank_details.iban, "bic": bank_details.bic, "creditor_id": bank_details.creditor_id}
        details = root.given(**readers | checked, tax_number=_tax_number)
        texts = root.section("texts")
        supplier = Supplier(
            known_on=on,
            source=Place(root.document.name),
            valid_from=root.get("valid_from", day) or on,
            details=details,
            texts=texts.given(**dict.fromkeys(("greeting", "closing", "advice", "complaints"), _long_text)),
            logo=root.get("logo", lambda name: _logo(root.document.file, name)),
            bookkeeping=_bookkeeping(root.section("datev")),
            **root.given(payment_days=whole_number(range(LEAST_PAYMENT_DAYS, 121)), single_bookings=flag),
        )
        texts.refuse_unknown_keys()
        if not root.entries:
            root.get("name", text, required=True)
        absent = absent_details(root.entries)
        if absent:
            root.document.warn((), say("supplier_files.details-missing", keys=absent))
        if _TAX_NUMBER.fullmatch(details.get("vat_id", "")):
            root.document.warn(("vat_id",), say("supplier_files.tax-number-as-vat-id"))
        elif "vat_id" in details and not bank_details.is_vat_id(details["vat_id"]):
            root.document.warn(("vat_id",), say("supplier_files.vat-id-check-digit"))
        return supplier

    return read_documents(sources, build)


def read_networks(sources: Sequence[Source], on: Date) -> Parsed[NetworkYear]:
    """Read each file as a network's figures for one year, known from a day."""

    def build(root: Section) -> NetworkYear:
        def needed(section: Section, key: str, read: Callable[[Any], Any]) -> Any:
            return section.get(key, read, required=True)

        co2 = root.section("co2")
        year = NetworkYear(
            known_on=on,
            source=Place(root.document.name),
            network=needed(root, "id", text),
            name=needed(root, "name", text),
            year=needed(root, "year", whole_number(YEARS)),
            tariffs=needed(root, "tariffs", _list_of(text)),
            sources=needed(root, "sources", _shares),
            technologies=needed(root, "technologies", _shares),
            emissions_t=needed(root, "emissions_t", _from_zero(10**9)),
            primary_energy_factor=needed(root, "primary_energy_factor", _from_zero(10)),
            renewable_percent=needed(root, "renewable_percent", _from_zero(100)),
            levies=needed(root, "levies", _long_text),
            weather=needed(root, "weather", text),
            peers=_peers(root),
            fuel_per_kwh=needed(co2, "fuel_per_kwh", _from_zero(10)),
            emission_factor=needed(co2, "emission_factor", _from_zero(2)),
            **co2.given(ets_percent=_from_zero(100), network_factor=_from_zero(2)),
            **root.given(notes=_list_of(_long_text)),
        )
        co2.refuse_unknown_keys()
        return year

    return read_documents(sources, build)


def _word(value: object) -> str:
    return text(str(value) if type(value) is int else value)


def _tax_number(value: object) -> str:
    written = _word(value)
    if not _TAX_NUMBER.fullmatch(written):
        raise ValueError(say("supplier_files.not-a-tax-number"))
    return written


def _long_text(value: object) -> str:
    if not isinstance(value, str) or not 0 < len(value.strip()) <= _MOST_TEXT_CHARACTERS:
        raise ValueError(say("supplier_files.not-a-short-text", most=_MOST_TEXT_CHARACTERS))
    return " ".join(map(spellings.text, value.split()))


def _list_of(read: Callable[[Any], str]) -> Callable[[Any], tuple[str, ...]]:
    def read_all(value: object) -> tuple[str, ...]:
        if not isinstance(value, list) or not value:
            raise ValueError(say("supplier_files.not-a-list-of-texts"))
        return tuple(map(read, value))

    return read_all


def _from_zero(most: int) -> Callable[[object], Decimal]:
    def read(value: object) -> Decimal:
        result = number(value)
        if not 0 <= result <= most:
            raise ValueError(say("supplier_files.out-of-range", most=most))
        return result

    return read


def _shares(value: object) -> dict[str, Decimal]:
    if not isinstance(value, dict):
        raise ValueError(say("supplier_files.not-a-table-of-shares"))
    shares = {text(name): _from_zero(100)(share) for name, share in value.items()}
    total = sum(shares.values(), Decimal(0))
    if abs(total - 100) > 1:
        raise ValueError(say("supplier_files.shares-not-100", total=total))
    return shares


def _peers(root: Section) -> tuple[PeerGroup, ...]:
    groups = []
    for entry in root.sections("peers", required=True):
        name = entry.get("name", text, required=True)
        kwh = entry.get("kwh", _from_zero(10**10), required=True)
        groups.append(PeerGroup(name=name or "", kwh=kwh or Decimal(0), up_to_kw=entry.get("up_to_kw", number)))
        entry.refuse_unknown_keys()
    return tuple(sorted(groups, key=lambda group: (group.up_to_kw is None, group.up_to_kw or 0)))


def _logo(naming_file: File, value: object) -> bytes:
    """Read the image that a supplier's file holds as a data URL, or names."""
    embedded = _EMBEDDED.fullmatch(str(value))
    content = b64decode(embedded["image"]) if embedded else _named_image(naming_file, value)
    if len(content) > _MOST_LOGO_BYTES or not _IMAGE.match(content):
        name = "Logo" if embedded else PurePath(text(value)).name
        raise ValueError(say("supplier_files.logo-not-an-image", file=name, kib=_MOST_LOGO_BYTES >> 10))
    return content


def _named_image(naming_file: File, name: object) -> bytes:
    """Read the image that a supplier's file names. It is the only entry of any input that names another file."""
    if naming_file.path is None:
        raise ValueError(say("supplier_files.logo-in-upload"))
    path = naming_file.path.parent / text(name)
    try:
        with path.open("rb") as file:
            return file.read(_MOST_LOGO_BYTES + 1)
    except OSError as error:
        fault = say(
            "supplier_files.logo-missing" if isinstance(error, FileNotFoundError) else "supplier_files.logo-unreadable",
            file=path.name,
            cause=error.strerror,
        )
        raise ValueError(fault) from None


def _accounts_by_rate(value: object) -> dict[Decimal, int]:
    if not isinstance(value, dict):
        raise ValueError(say("supplier_files.not-accounts-by-rate"))
    return {vat_percent(spellings.number(rate, "point")): _ACCOUNT(account) for rate, account in value.items()}


def _bookkeeping(entry: Section) -> Bookkeeping | None:
    if not entry.entries:
        return None
    readers = {"adviser": whole_number(range(1001, 10**7)), "client": whole_number(range(1, 10**5))}
    values: dict[str, Any] = {key: entry.get(key, read, required=True) for key, read in readers.items()}
    values |= entry.given(
        account_length=whole_number(range(4, 9)),
        first_month=whole_number(range(1, 13)),
        chart=one_of(("SKR03", "SKR04")),
        debtor=_ACCOUNT,
        debtor_per_contract=flag,
        revenue=_accounts_by_rate,
        advances=_accounts_by_rate,
        bad_debts=_accounts_by_rate,
    )
    first_debtor = 10 ** (values.get("account_length") or 4)
    accounts = entry.given(**dict.fromkeys(_UNTAXED_ACCOUNTS, whole_number(range(1, first_debtor))))
    entry.refuse_unknown_keys()
    if None in (*values.values(), *accounts.values()):
        return None
    defaults: dict[str, Any] = {"debtor": first_debtor, "revenue": {}, "advances": {}, "accounts": accounts}
    # The accounts are checked together, and a fault among them is reported at one key.
    key = "revenue" if "revenue" in entry.entries else "client"
    return entry.get(key, lambda _: Bookkeeping(**(defaults | values)))
