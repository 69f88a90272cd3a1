"""What can be worked out from a compiled model."""
