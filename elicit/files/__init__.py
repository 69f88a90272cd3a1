"""Workbooks, answer tables and messages, in and out."""
