"""Risk control options: what each changes, what that is worth, and how sure the verdict is."""

from elicit.risk.analyses.options.changes import option_values
from elicit.risk.analyses.options.comparison import Appraisal, Comparison, OptionResult, compare

__all__ = ["Appraisal", "Comparison", "OptionResult", "compare", "option_values"]
