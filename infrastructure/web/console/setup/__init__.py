"""The pages that set a store up, and those of its tariffs, series and settings."""
