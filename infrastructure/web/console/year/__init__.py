"""The yearly run: its guided path, held bills, advances and sending."""
