"""Sending what is due, by post and by e-mail."""
