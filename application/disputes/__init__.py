"""Answering a dispute from the history."""
