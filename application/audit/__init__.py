"""The use cases that verify and seal a store."""
