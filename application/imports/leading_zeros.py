"""Giving the numbers of known contracts and meters back the leading zeros that a spreadsheet has dropped."""

from collections.abc import Mapping, Sequence
from typing import Any

from attrs import evolve

from waermekonto.application.imports.importing import grouped
from waermekonto.application.imports.offered import Offer
from waermekonto.application.shortcuts.payment_rows import PaymentRow
from waermekonto.application.shortcuts.reading_rows import ReadingRow
from waermekonto.application.storage.lookups import By
from waermekonto.application.storage.store import Store, batches
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.particulars import Agreement
from waermekonto.domain.kernel.messages import say
from waermekonto.domain.supply.meters import meter_key


def with_known_contracts(store: Store, offer: Offer[Any]) -> Offer[Any]:
    """Return the rows with 004711 for 4711, if no contract is called 4711 and no other could be meant."""
    rows = offer.rows
    parsed = offer.parsed
    has_agreements = Agreement in rows.kinds
    named = {*rows.contracts, *(row.follows for part in rows.parts() if has_agreements for row in part)}
    numbers = {name for name in named if isinstance(name, str) and name.isdigit() and not name.startswith("0")}
    if not numbers:
        return offer
    known = store.names(Contract)
    padded = grouped((name.lstrip("0"), name) for name in known if name.startswith("0"))
    meant = {name: padded[name][0] for name in sorted(numbers.difference(known)) if len(padded.get(name, ())) == 1}
    warnings = list(parsed.warnings)
    parts = (rows.part(names) for names in batches(list(meant) if has_agreements else []))
    for name in [name for part in parts for name in _opened_anew(store, list(part), meant)]:
        warnings.append(say("imports.contract-like-another", contract=name, other=meant.pop(name)))
    if not meant:
        return Offer(rows, evolve(parsed, warnings=warnings))
    first = next(iter(meant))
    warnings.append(say("imports.zeros-restored", count=len(meant), written=first, contract=meant[first]))
    return Offer(rows.changed(lambda row: _renamed(row, meant)), evolve(parsed, warnings=warnings))


def _opened_anew(store: Store, rows: Sequence[Agreement], meant: Mapping[str, str]) -> list[str]:
    """Return the numbers whose rows open a contract of their own: on another meter, or as the successor."""
    openings = [row for row in rows if row.contract in meant and not row.valid_from and row.particulars.get("start")]
    meters = {row.contract: meter_key(number) for row in openings if (number := row.particulars.get("meter"))}
    holders = store.find(By.METER, meters.values())
    elsewhere = {name for name, meter in meters.items() if meant[name] not in holders[meter]}
    return sorted(elsewhere | {row.contract for row in openings if row.follows == meant[row.contract]})


def _renamed(row: Any, meant: Mapping[str, str]) -> Any:
    if isinstance(row, Agreement) and row.follows in meant:
        row = evolve(row, particulars={**row.particulars, "follows": meant[str(row.follows)]})
    name = meant.get(getattr(row, "contract", ""))
    if name is None:
        return row
    if isinstance(row, ReadingRow | PaymentRow):
        return row._replace(contract=name)
    # An entry's value may name its contract once more.
    if hasattr(getattr(row, "value", None), "contract"):
        row = evolve(row, value=evolve(row.value, contract=name))
    return evolve(row, contract=name)
