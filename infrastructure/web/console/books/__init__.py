"""The area Berichte: the books, the reports and the exports."""
