"""Deciding what a row of a contracts table means for a contract."""

from collections.abc import Iterable, Mapping
from typing import Any

from attrs import NOTHING, evolve, fields, frozen
from pendulum import Date

from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Addressee, Customer
from waermekonto.domain.contracts.facts import Supply, Terms
from waermekonto.domain.errors import Place
from waermekonto.domain.facts import F, FactLog
from waermekonto.domain.intake import Intake


@frozen
class ContractRow:
    place: Place
    contract: str
    valid_from: Date | None
    cells: Mapping[str, Any]
    """By column; None where a cell is empty."""


def record_agreements(contract: Contract, customer: Customer, rows: Iterable[ContractRow], intake: Intake) -> None:
    """Open a contract, change it from a day on, or complete it.

    An empty cell says nothing, unless the import replaces: then it clears what was recorded.
    """
    seen: dict[Date | None, ContractRow] = {}
    for row in sorted(rows, key=lambda row: row.valid_from or Date.min):
        twin = seen.setdefault(row.valid_from, row)
        if twin.cells != row.cells:
            intake.refuse(
                row.place,
                f"contract {contract.name} stands differently in {twin.place}. Keep one of the two rows, "
                "or give the change a valid_from.",
            )
        elif not _record_row(contract, customer, row, intake):
            intake.unchanged += 1


def _record_row(contract: Contract, customer: Customer, row: ContractRow, intake: Intake) -> bool:
    start = row.cells.get("start")
    if not contract.version and row.valid_from and start and start < row.valid_from:
        intake.refuse(
            row.place,
            f"contract {contract.name} is new, so it cannot change from {row.valid_from}. "
            "Add a row without valid_from for its terms at the start.",
        )
        return False
    valid_from = row.valid_from if contract.version else None
    faults_before = len(intake.faults)
    supply = _sift(Supply, contract.supply, row, intake, {})
    terms = _sift(Terms, contract.terms, row, intake, {"valid_from": valid_from})
    addressees = _sift(Addressee, customer.addressees, row, intake, {"valid_from": valid_from})
    for new in supply:
        if new.end and new.end < new.start:
            intake.refuse(row.place, f"end ({new.end}) lies before start ({new.start}). Correct one of the two.")
        if new.supply_start and new.supply_start > new.start:
            intake.refuse(
                row.place, f"supply_start ({new.supply_start}) lies after start ({new.start}). Correct or clear it."
            )
    if len(intake.faults) > faults_before:
        return False
    contract.agree(supply, terms, intake.act)
    for addressee in addressees:
        customer.record(addressee, intake.act)
    return bool(supply or terms or addressees)


def _sift(kind: type[F], log: FactLog[F], row: ContractRow, intake: Intake, dated: dict[str, Any]) -> tuple[F, ...]:
    """Return the fact of one kind that the row makes new, if any."""
    defaults = {f.name: f.default for f in fields(kind) if f.eq and f.name != "valid_from"}
    given = {name: row.cells[name] for name in defaults if row.cells.get(name) is not None}
    day = dated.get("valid_from")
    recorded: dict[Any, F] = log.current()
    earlier = [key for key in recorded if key is None or (day and key <= day)]
    basis = recorded[max(earlier, key=lambda key: key or Date.min)] if earlier else None
    origin = {"known_on": intake.act.on, "source": row.place, **dated}
    if basis is None:
        if missing := [name for name, default in defaults.items() if default is NOTHING and name not in given]:
            intake.refuse(row.place, f"new contract {row.contract} needs {' and '.join(missing)}. Fill that in.")
            return ()
        fact = kind(**origin, **given)
    else:
        clearing = intake.replace and day is None
        cleared = {n: d for n, d in defaults.items() if clearing and n in row.cells and d is not NOTHING}
        fact = evolve(basis, **origin, **(cleared | given))
        if day not in recorded and not _changes(fact, basis, defaults):
            return ()

    def clash(new: F, old: F) -> str | None:
        said = [
            f"{name} = {getattr(new, name)} here, but {getattr(old, name)} before"
            for name in _changes(new, old, defaults)
            if getattr(old, name) is not None
        ]
        return f"contract {row.contract} has {'; '.join(said)}" if said else None

    remedy = "Import with --replace if the recorded entry is wrong"
    unchanged = intake.unchanged
    new = intake.sift(
        log, [fact], clash=clash, remedy=f"{remedy}, or give the change its own valid_from." if dated else f"{remedy}."
    )
    intake.unchanged = unchanged  # The caller counts rows, and this was only a part of one.
    return new


def _changes(new: object, old: object, names: Iterable[str]) -> list[str]:
    return [name for name in names if getattr(new, name) != getattr(old, name)]
