"""The sub-ledger: what should be booked, what has been, and the figures that follow from it."""
