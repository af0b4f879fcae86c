"""The use cases that only look: lists, the search, a contract's overview, the worklist and previews."""
