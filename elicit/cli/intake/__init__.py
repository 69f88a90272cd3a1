"""Taking in answers."""
