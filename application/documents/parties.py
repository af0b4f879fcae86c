"""The names of `ports.parties` that the direct debits import from here."""

from waermekonto.application.ports.parties import Mandate, Seller

__all__ = ["Mandate", "Seller"]
