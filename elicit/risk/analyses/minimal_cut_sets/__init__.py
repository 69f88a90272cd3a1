"""Minimal cut sets, from the decision diagrams of the engine."""
