"""Every cache and speed trick. None of them may change a result."""
