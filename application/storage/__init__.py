"""The event store as the use cases see it."""
