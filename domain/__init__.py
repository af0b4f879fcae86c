"""Prices, indices, contracts and settlement, with no I/O and no clock. Private: import from `waermekonto`."""
