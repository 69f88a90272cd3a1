"""Former names, until their users have moved."""

from elicit.risk.model.elements.common_causes import factor_names

__all__ = ["factor_names"]
