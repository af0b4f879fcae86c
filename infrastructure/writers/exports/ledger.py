"""The name under which the supplier's reader imports its check of the DATEV settings."""

from waermekonto.infrastructure.writers.exports.datev import datev_settings

__all__ = ["datev_settings"]
