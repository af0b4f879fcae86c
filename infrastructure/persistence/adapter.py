"""The adapter for the port `Backups`. Its libraries are loaded on first use."""

from attrs import frozen


@frozen
class StoreBackups:
    """Implements `Backups`."""

    db: str
