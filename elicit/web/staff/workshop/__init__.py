"""Running a workshop: its controls, the projector view and the consensus."""
