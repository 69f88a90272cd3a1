"""Reading, checking, drafting and editing a study's files. Nothing here needs a caller or a database."""
