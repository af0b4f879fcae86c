"""From the bank's statements to the contracts' payments, and what a clerk does about the rest."""
