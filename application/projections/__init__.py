"""Long lists, read from tables that follow the events and can be rebuilt from them."""
