"""Tariffs, their clauses and the prices that follow from them."""
