"""Writing PDFs."""
