"""The modules that hold this package's pages."""

from waermekonto.infrastructure.web.console.books import booking, exports, figures

MODULES = [booking, exports, figures]
