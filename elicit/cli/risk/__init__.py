"""`elicit risk`: the evaluator, with no study and no database."""

from elicit.cli.risk.commands import app, evaluate

__all__ = ["app", "evaluate"]
