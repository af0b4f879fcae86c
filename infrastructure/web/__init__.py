"""The server: access, the HTTP API and the console."""
