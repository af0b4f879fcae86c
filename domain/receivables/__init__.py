"""The money after the bill: accounts, advances, debits and bank transactions."""
