"""The tables beside the library's table of events, and the version of their format."""

from collections.abc import Iterable

from waermekonto.domain.kernel.errors import StoreError

FORMAT = 1
"""The version of the tables and events that this release writes."""

KEPT = {
    "chain": "position BIGINT PRIMARY KEY, stream TEXT, version BIGINT, digest TEXT",
    "files": "name TEXT PRIMARY KEY, content BYTEA",
    "lookups": "kind TEXT, key TEXT, name TEXT, PRIMARY KEY (kind, key, name)",
    "runs": "run TEXT, part INTEGER, state BYTEA, PRIMARY KEY (run, part)",
    "web_users": "name TEXT PRIMARY KEY, role TEXT, digest TEXT, created BIGINT, revoked BIGINT",
    "web_tokens": "name TEXT PRIMARY KEY, role TEXT, digest TEXT UNIQUE, created BIGINT, revoked BIGINT",
    "web_requests": "name TEXT, key TEXT, digest TEXT, status INTEGER, answer BYTEA, expires BIGINT, "
    "PRIMARY KEY (name, key)",
}
"""What a backup holds besides the events. Times are whole seconds since 1970."""
CACHES = {"clearances": "stream TEXT PRIMARY KEY, basis TEXT", "bookmarks": "stream TEXT PRIMARY KEY, bookmark TEXT"}

OWN_TABLES = (
    "CREATE TABLE IF NOT EXISTS store_format (version INTEGER PRIMARY KEY)",
    f"INSERT INTO store_format VALUES ({FORMAT}) ON CONFLICT DO NOTHING",
    *(f"CREATE TABLE IF NOT EXISTS {name} ({columns})" for name, columns in (KEPT | CACHES).items()),
)


def require_our_format(versions: Iterable[int], where: str) -> None:
    found = list(versions)
    if not found or not all(isinstance(version, int) and version > 0 for version in found):
        raise StoreError(f"{where} names no store format, so it is not a Wärmekonto store. Name another one.")
    if (newest := max(found)) > FORMAT:
        raise StoreError(f"{where} has store format {newest}, and this release reads {FORMAT}. Upgrade Wärmekonto.")
