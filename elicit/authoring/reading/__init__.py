"""Reading a study's files, and finding their faults."""
