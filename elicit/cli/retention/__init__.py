"""Copies and erasure."""
