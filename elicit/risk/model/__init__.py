"""What a model is: the keys of its file, and the checked structure that they expand to."""
