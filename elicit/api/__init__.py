"""The Python interface to a study. Its public names are those that `elicit` itself exports."""
