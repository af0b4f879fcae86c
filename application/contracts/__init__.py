"""The use cases that end a contract or take a wrong entry back."""
