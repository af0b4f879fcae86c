"""Years of a small supplier's business, played by a seed against a simulated bank."""
