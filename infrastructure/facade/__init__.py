"""The public Python API, which calls the use cases."""
