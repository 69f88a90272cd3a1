"""The pages that an expert reaches by a personal link."""
