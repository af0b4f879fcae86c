"""The HTTP API: Litestar routes that each build a use case's request, call it, and answer with its result."""
