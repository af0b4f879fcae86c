"""Writing e-invoices."""
