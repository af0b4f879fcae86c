"""Changing over from another system: the takeover, and the parallel run."""
