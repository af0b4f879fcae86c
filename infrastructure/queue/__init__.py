"""Runs and documents as Procrastinate jobs in the store's PostgreSQL database, for workers on any machine."""
