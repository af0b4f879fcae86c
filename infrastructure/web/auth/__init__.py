"""Who may use the server: users, tokens and sessions."""
