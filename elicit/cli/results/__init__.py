"""From answers to safety levels and the report."""
