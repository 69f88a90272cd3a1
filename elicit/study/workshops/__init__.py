"""The words of a workshop: what experts agree to, and the numbers that a group agrees on."""
