"""What the HTTP API and the console share: the gate, problems, the log and runs in the background."""
