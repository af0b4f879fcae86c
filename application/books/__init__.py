"""What the bookkeeping is given."""
