"""The use cases that show, explain and check prices."""
