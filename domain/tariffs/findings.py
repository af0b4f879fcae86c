"""What a check of a clause finds, and where."""

from waermekonto.domain.kernel.messages import Message

KeyPath = tuple[str | int, ...]
"""The way to an entry of a tariff file, such as ("price", "GP", "tiers", 0)."""
Finding = tuple[KeyPath, Message]
"""A fault or a warning, with the entry that it is about."""
