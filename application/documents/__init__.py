"""What goes on the documents, and their archive."""
