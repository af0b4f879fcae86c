"""What all of the domain builds on: amounts, days, units, facts, messages and the base of the aggregates."""
