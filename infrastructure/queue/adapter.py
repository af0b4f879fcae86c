"""The adapter for the port `Queue`. Its libraries are loaded on first use."""

from attrs import frozen


@frozen
class PostgresQueue:
    """Implements `Queue`."""

    db: str
