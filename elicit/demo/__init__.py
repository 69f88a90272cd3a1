"""A whole study with a simulated panel, through the same code as a real one."""
