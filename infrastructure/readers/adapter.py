"""The adapter for the port `Readers`. Its libraries are loaded on first use."""

from attrs import frozen


@frozen
class FileReaders:
    """Implements `Readers`."""
