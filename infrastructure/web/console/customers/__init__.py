"""The pages about customers, their contracts and their invoices."""
