"""The area Zahlungen: files for the bank, transactions, reminders and the decisions on a claim."""
