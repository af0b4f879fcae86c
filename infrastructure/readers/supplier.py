"""Reading the supplier's file and a network's yearly file."""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

from pendulum import Date

from waermekonto.application import spellings
from waermekonto.application.ports.readers import Parsed
from waermekonto.domain.disclosures.network import NetworkYear, PeerGroup
from waermekonto.domain.disclosures.supplier import LEAST_PAYMENT_DAYS, NEEDED, Bookkeeping, Supplier
from waermekonto.domain.kernel.days import YEARS
from waermekonto.domain.kernel.errors import Place
from waermekonto.infrastructure.readers import bank_details
from waermekonto.infrastructure.readers.columns import vat_percent
from waermekonto.infrastructure.readers.toml import Section, day, number, read_documents, text, whole_number

_MOST_LOGO_BYTES = 512 * 1024
_MOST_TEXT_CHARACTERS = 2000
_IMAGE = re.compile(rb"\x89PNG|\xff\xd8\xff|(?:\xef\xbb\xbf)?\s*(?:<\?xml|<!--|<svg)")
_ACCOUNT = whole_number(range(1, 10**9))


def read_suppliers(paths: Sequence[Path], on: Date) -> Parsed[Supplier]:
    def build(root: Section) -> Supplier:
        readers: dict[str, Callable[[Any], Any]] = dict.fromkeys((*NEEDED, "website"), _word)
        checked = {"iban": bank_details.iban, "bic": bank_details.bic, "creditor_id": bank_details.creditor_id}
        details = root.given(**readers | checked)
        texts = root.section("texts")
        supplier = Supplier(
            known_on=on,
            source=Place(root.document.name),
            valid_from=root.get("valid_from", day) or on,
            details=details,
            texts=texts.given(**dict.fromkeys(("greeting", "closing", "advice", "complaints"), _long_text)),
            logo=root.get("logo", lambda name: _logo(root.document.folder / text(name))),
            bookkeeping=_bookkeeping(root.section("datev")),
            **root.given(payment_days=whole_number(range(LEAST_PAYMENT_DAYS, 121))),
        )
        texts.refuse_unknown_keys()
        if not root.entries:
            root.get("name", text, required=True)
        if absent := [name for name in NEEDED if name not in root.entries]:
            root.document.warn((), f"no final document can be written without {', '.join(absent)}.")
        if "vat_id" in details and not bank_details.is_vat_id(details["vat_id"]):
            root.document.warn(("vat_id",), "its check digit is wrong. Compare it with the tax office's notice.")
        return supplier

    return read_documents(paths, build)


def read_networks(paths: Sequence[Path], on: Date) -> Parsed[NetworkYear]:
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
            **co2.given(ets_percent=_from_zero(100)),
            **root.given(notes=_list_of(_long_text)),
        )
        co2.refuse_unknown_keys()
        return year

    return read_documents(paths, build)


def _word(value: object) -> str:
    return text(str(value) if type(value) is int else value)


def _long_text(value: object) -> str:
    if not isinstance(value, str) or not 0 < len(value.strip()) <= _MOST_TEXT_CHARACTERS:
        raise ValueError(f"this must be a text of up to {_MOST_TEXT_CHARACTERS:,} characters. Correct it.")
    return " ".join(map(spellings.text, value.split()))


def _list_of(read: Callable[[Any], str]) -> Callable[[Any], tuple[str, ...]]:
    def read_all(value: object) -> tuple[str, ...]:
        if not isinstance(value, list) or not value:
            raise ValueError('this must be a list of one or more texts. Write ["…"].')
        return tuple(map(read, value))

    return read_all


def _from_zero(most: int) -> Callable[[object], Decimal]:
    def read(value: object) -> Decimal:
        if not 0 <= (result := number(value)) <= most:
            raise ValueError(f"this must be from 0 to {most:,}. Check its unit.")
        return result

    return read


def _shares(value: object) -> dict[str, Decimal]:
    if not isinstance(value, dict):
        raise ValueError("this must be a table of percentages. Write { Erdgas = 60, Holz = 40 }.")
    shares = {text(name): _from_zero(100)(share) for name, share in value.items()}
    if abs(sum(shares.values(), Decimal(0)) - 100) > 1:
        raise ValueError(f"the shares add up to {sum(shares.values())} %. Make them 100.")
    return shares


def _peers(root: Section) -> tuple[PeerGroup, ...]:
    groups = []
    for entry in root.sections("peers", required=True):
        name, kwh = entry.get("name", text, required=True), entry.get("kwh", _from_zero(10**10), required=True)
        groups.append(PeerGroup(name=name or "", kwh=kwh or Decimal(0), up_to_kw=entry.get("up_to_kw", number)))
        entry.refuse_unknown_keys()
    return tuple(sorted(groups, key=lambda group: (group.up_to_kw is None, group.up_to_kw or 0)))


def _logo(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(_MOST_LOGO_BYTES + 1)
    except OSError as error:
        raise ValueError(f"{path.name} cannot be read: {error.strerror}. Put it beside this file.") from None
    if len(content) > _MOST_LOGO_BYTES or not _IMAGE.match(content):
        raise ValueError(f"{path.name} must be a PNG, JPEG or SVG of up to {_MOST_LOGO_BYTES >> 10} KiB. Convert it.")
    return content


def _accounts_by_rate(value: object) -> dict[Decimal, int]:
    if not isinstance(value, dict):
        raise ValueError("this must give an account for each VAT rate. Write { 19 = 8400, 7 = 8300 }.")
    return {vat_percent(spellings.number(rate, "point")): _ACCOUNT(account) for rate, account in value.items()}


def _bookkeeping(entry: Section) -> Bookkeeping | None:
    if not entry.entries:
        return None
    readers = {"adviser": whole_number(range(1001, 10**7)), "client": whole_number(range(1, 10**5)), "debtor": _ACCOUNT}
    values: dict[str, Any] = {key: entry.get(key, read, required=True) for key, read in readers.items()}
    values |= {key: entry.get(key, _accounts_by_rate, required=True) for key in ("revenue", "advances")}
    values |= entry.given(account_length=whole_number(range(4, 9)), first_month=whole_number(range(1, 13)))
    entry.refuse_unknown_keys()
    if None not in values.values():
        entry.get("revenue", lambda _: _require_usable(Bookkeeping(**values)))
    return Bookkeeping(**values)


def _require_usable(books: Bookkeeping) -> None:
    """Raises UsageError, which is a ValueError."""
    from waermekonto.infrastructure.writers.exports.ledger import datev_settings

    datev_settings(books)
