"""The use cases for advances, statements and direct debits."""
