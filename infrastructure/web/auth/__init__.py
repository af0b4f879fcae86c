"""Who may use the server: users, tokens, sessions and the gate before each route."""
