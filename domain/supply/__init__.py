"""The values that describe a supply: terms, meters, readings and payments."""
