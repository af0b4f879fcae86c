"""Proving that a store or a dispute file is what was recorded."""
