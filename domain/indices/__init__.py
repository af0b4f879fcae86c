"""Index series and how a clause reads them."""
