"""The modules of this package that have pages."""

from waermekonto.infrastructure.web.console.customers import listed

MODULES = (listed,)
