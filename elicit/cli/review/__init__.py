"""Reviewing answers and comments."""
