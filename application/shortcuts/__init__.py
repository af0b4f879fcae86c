"""Every cache and speed trick. None of them may change a result."""

from waermekonto.application.shortcuts.shared_copies import shared_price_book
from waermekonto.domain.contracts.applied import open_price_books_with

open_price_books_with(shared_price_book)
