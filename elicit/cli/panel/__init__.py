"""The experts of a study."""
