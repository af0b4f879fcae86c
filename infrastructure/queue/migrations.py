"""Making the queue's schema, and bringing it up to the installed Procrastinate."""

from pathlib import Path

from procrastinate.schema import SchemaManager

from waermekonto.domain.kernel.errors import StoreError
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.persistence import postgres_server as server
from waermekonto.infrastructure.persistence.schema import QUEUE_SCHEMA, QUEUE_TABLES
from waermekonto.infrastructure.persistence.waiting import configured_patience
from waermekonto.infrastructure.queue.database import Connection, plainly_connected

_SETUP_LOCK = 0x5741524E
_FIRST_UNRECORDED = "03.11"
"""A schema without the table `migrations` was made by Procrastinate 3.10, and has had all migrations before this."""
_PROBES = 3


def set_up(url: str) -> None:
    """Create the tables or apply the migrations that are due, all or none."""
    with plainly_connected(url) as connection:
        if server.is_pooled(connection) and _shares_sessions(connection, url):
            raise StoreError(Message("queue.transaction-pooling"))
        patience = server.administrators_patience(connection) or configured_patience()
        with server.changing_schema(connection, QUEUE_SCHEMA, _SETUP_LOCK, patience):
            _migrate(connection)


def _shares_sessions(connection: Connection, url: str) -> bool:
    """Return whether a pooler gives a session to another client between two transactions."""
    own = server.value_of(connection, "SELECT pg_backend_pid()")
    with plainly_connected(url) as other:
        for _ in range(_PROBES):
            # Either the other client gets this one's session, or it may hold the one that this would get next.
            with other.transaction():
                if server.value_of(other, "SELECT pg_backend_pid()") == own:
                    return True
                if server.value_of(connection, "SELECT pg_backend_pid()") != own:
                    return True
    return False


def _migrate(connection: Connection) -> None:
    known = {file.name: file for file in Path(SchemaManager.get_migrations_path()).glob("*.sql")}
    tables = server.tables_in(connection, QUEUE_SCHEMA)
    if "batches" in tables:
        if "migrations" in tables:
            applied = {name for (name,) in connection.execute("SELECT name FROM migrations")}
        else:
            applied = {name for name in known if name < _FIRST_UNRECORDED}
        if unknown := applied - known.keys():
            raise StoreError(Message("queue.newer-schema", schema=QUEUE_SCHEMA, migration=max(unknown)))
        due = sorted(known.keys() - applied)
        if not due and tables.issuperset(table.name for table in QUEUE_TABLES if table.name != "migrations"):
            # A role that may not create tables can go on working.
            return
        for name in due:
            connection.execute(known[name].read_bytes())
    else:
        connection.execute(SchemaManager.get_schema())
    for table in QUEUE_TABLES:
        for statement in table.statements():
            connection.execute(statement)
    connection.execute("INSERT INTO migrations SELECT unnest(%s::text[]) ON CONFLICT DO NOTHING", [list(known)])
