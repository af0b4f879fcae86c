"""What a clerk looks at: searching, a contract at a glance, what needs doing, and previews. Nothing is written."""
