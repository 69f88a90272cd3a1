"""Keeping a study while it is edited in the app."""
