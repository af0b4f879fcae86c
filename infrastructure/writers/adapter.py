"""The adapter for the port `Writers`. Its libraries are loaded on first use."""

from attrs import frozen


@frozen
class FileWriters:
    """Implements `Writers`."""
