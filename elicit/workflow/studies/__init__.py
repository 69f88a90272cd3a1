"""Adding a study to the database, and changing it there."""
