"""The use cases, one to a module. They own the transactions, and decide who may see what."""
