"""From facts to bills and corrections."""
