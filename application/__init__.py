"""The use cases: load, decide, record. Private: import from `waermekonto`."""
