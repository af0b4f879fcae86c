"""Writing files for bookkeeping, banks and other systems."""
