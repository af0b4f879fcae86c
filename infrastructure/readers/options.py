"""What a user can tell the readers."""

from waermekonto.application.ports.readers import Options

__all__ = ["Options"]
