"""Running the app, with its accounts."""
