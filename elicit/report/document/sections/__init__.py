"""One module for each section. Its `build` gives the finding, then the picture, then the detail."""
