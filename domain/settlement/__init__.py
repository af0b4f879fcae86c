"""The calculation of a bill from facts. It is pure: it reads and records nothing."""
