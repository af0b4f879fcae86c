"""How a contract's copies of clauses and index values are written. Written in full, they would be most of a store."""

from typing import Any

from attrs import Attribute, fields, has

Json = dict[str, Any]


def lean(value: Any) -> Any:
    """Return a value with only its declared fields, and without those that are null, false or empty by default."""
    if has(type(value)):
        held = ((each, getattr(value, each.name)) for each in fields(type(value)))
        return {each.name: lean(content) for each, content in held if not _is_left_blank(each, content)}
    if isinstance(value, dict):
        return {key: lean(each) for key, each in value.items()}
    return [lean(each) for each in value] if isinstance(value, tuple | list) else value


def _is_left_blank(field: "Attribute[Any]", value: object) -> bool:
    return value is field.default and any(value is blank for blank in (None, False, ()))


def as_tables(publications: dict[str, list[Json]]) -> dict[str, Json]:
    """Return a table for each series: `all` has what its values share, and `each` a list for every other field."""
    return {series: _table([_flat(each) for each in values]) for series, values in publications.items()}


def from_tables(tables: dict[str, Json]) -> dict[str, list[Json]]:
    """Return the publications that `as_tables` was given."""
    return {series: [_nested(row) for row in _rows(table)] for series, table in tables.items()}


def _table(rows: list[Json]) -> Json:
    columns = {name: [row[name] for row in rows] for name in (rows[0] if rows else ())}
    # The serials are always listed, so that they say how many values there are.
    same = {name for name, cells in columns.items() if name != "serial" and cells.count(cells[0]) == len(cells)}
    return {
        "all": {name: cells[0] for name, cells in columns.items() if name in same},
        "each": {name: cells for name, cells in columns.items() if name not in same},
    }


def _rows(table: Json) -> list[Json]:
    columns = table["each"]
    return [table["all"] | dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)]


def _flat(publication: Json) -> Json:
    return {name: value for name, value in publication.items() if name != "source"} | dict(publication["source"])


def _nested(row: Json) -> Json:
    source = {"file": row.pop("file"), "line": row.pop("line")}
    return row | {"source": source}
