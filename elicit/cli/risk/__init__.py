"""`elicit risk`: the evaluator, with no study and no database."""
