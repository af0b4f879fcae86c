"""The facts that documents need beyond a bill."""
