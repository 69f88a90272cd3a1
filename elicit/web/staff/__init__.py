"""The pages of facilitators and analysts."""
