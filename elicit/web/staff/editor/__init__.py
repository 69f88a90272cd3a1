"""The editor, in which a facilitator builds and changes a study with no files."""
