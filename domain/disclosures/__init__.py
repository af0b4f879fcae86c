"""The supplier, its networks, and the figures that the law asks a bill to state."""
