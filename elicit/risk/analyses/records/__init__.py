"""Comparing a model with its records, and updating it by those that have a weight."""
