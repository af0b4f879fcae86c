"""Settling and correcting many contracts: parts are decided anywhere, then numbered and saved in turn."""
