"""Banks' files other than camt, which are MT940 and CSV exports, and what all of their readers share."""
