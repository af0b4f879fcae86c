"""All that a store holds, read behind the product's back."""

from pathlib import Path

from support.office import sql


def tables(db):
    """Return the names of a store's tables."""
    if "://" in db:
        return {name for (name,) in sql(db, "SELECT tablename FROM pg_tables WHERE schemaname = 'waermekonto'")}
    return {name for (name,) in sql(db, "SELECT name FROM sqlite_master WHERE type = 'table'")}


def contents(db):
    """Return the rows of each table but the caches, alike for both kinds of store. Events keep their order."""
    others = tables(db) - {"stored_events", "bookmarks", "clearances"}
    found = {table: sorted(sql(db, f"SELECT * FROM {table}"), key=repr) for table in others}
    order = "notification_id" if "://" in db else "rowid"
    return found | {"stored_events": [row[:4] for row in sql(db, f"SELECT * FROM stored_events ORDER BY {order}")]}


def fingerprint(db):
    """Return something that differs after any change: a file's bytes, or a schema's objects and rows."""
    if "://" not in db:
        return {path.name: path.read_bytes() for path in Path(db).parent.glob(f"{Path(db).name}*")}
    catalogs = {"pg_class": "relnamespace", "pg_type": "typnamespace", "pg_proc": "pronamespace"}
    objects = [
        sorted(sql(db, f"SELECT oid FROM {catalog} WHERE {column} = to_regnamespace('waermekonto')"))
        for catalog, column in catalogs.items()
    ]
    return objects, {table: sql(db, f"SELECT xmin::text, * FROM {table}") for table in tables(db)}
