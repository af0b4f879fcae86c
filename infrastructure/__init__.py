"""Stores, readers and the command line. Private: import from `waermekonto`."""
