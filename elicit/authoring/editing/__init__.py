"""The changes that can be made to a draft in the editor, and its faults."""
