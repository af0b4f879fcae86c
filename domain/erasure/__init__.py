"""How long a person's data are kept, and the record of their erasure."""
