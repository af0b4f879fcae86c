"""Contracts and what is recorded about them."""
