"""Running a store: backups, and work that is handed to the queue."""
