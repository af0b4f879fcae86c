"""The clerks' console: German pages, rendered on the server, without scripts."""
