"""The contract aggregate with its commands, rules and events, and its customer."""
