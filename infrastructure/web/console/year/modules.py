"""The modules that hold this package's pages."""

from waermekonto.infrastructure.web.console.year import advances, held, path, sending, tasks

MODULES = [advances, held, path, sending, tasks]
