"""Running a round, and what is handed out for it."""
