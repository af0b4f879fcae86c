"""The tables that a tax audit asks for (§ 147 Abs. 6 AO)."""
