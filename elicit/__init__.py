"""Expert elicitation for risk assessment.

`open_study` gives a study as pandas frames. The evaluator is `elicit.risk` and the statistics are
`elicit.stats`. This module stays light, because importing either of them runs it.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from elicit.doubts import Doubt
from elicit.errors import Code, ElicitError, Fault, InputError

if TYPE_CHECKING:
    from elicit.api.ingesting import IngestReport
    from elicit.api.study import Study, open_study

__version__ = "0.2.0"

__all__ = [
    "Code",
    "Doubt",
    "ElicitError",
    "Fault",
    "IngestReport",
    "InputError",
    "Study",
    "__version__",
    "open_study",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        """These need pandas and the database, so they are loaded when they are first used."""
        if name in ("IngestReport", "Study", "open_study"):
            return getattr(import_module("elicit.api.study"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
