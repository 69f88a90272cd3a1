"""Former names, until their users have moved."""

from elicit.risk.model.elements.nodes import CLASSES, check_support
from elicit.risk.model.entries import kind_in

__all__ = ["CLASSES", "check_support", "kind_in"]
