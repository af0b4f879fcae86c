"""Changing over from another system: the record of a takeover, and the verdicts of a parallel run."""
