"""Recording facts from files, all of them or none."""
