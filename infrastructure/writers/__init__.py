"""Writing files for people and other programs."""
