"""Deciding which bills and corrections a contract gets, and numbering them."""
