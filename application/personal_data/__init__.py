"""A person's rights: a copy of their data, and its erasure."""
