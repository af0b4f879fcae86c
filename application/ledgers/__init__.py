"""Loading what the ledgers of open items depend on."""
