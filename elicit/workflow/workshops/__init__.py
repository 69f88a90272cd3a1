"""A workshop: its screen, the experts' consent to it, and their cards."""
