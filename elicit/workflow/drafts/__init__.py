"""A study while it is edited in the app: its stored draft, the changes that can be made, and its faults."""
