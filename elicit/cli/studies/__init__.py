"""Writing a study, and keeping it in the database."""
