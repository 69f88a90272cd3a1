"""The ways in which sequences end. Apart from its label, each key of a scenario names a consequence.

The sheet's columns depend on the model's formulas, so `formats.workbook` reads and writes it.
"""

from collections.abc import Mapping
from typing import Any

from elicit.errors import Code, quote
from elicit.risk.model.element import Element
from elicit.risk.model.scope import Scope


def _declare(scenarios: Mapping[str, Mapping[str, Any]], scope: Scope) -> None:
    for word, scenario in scenarios.items():
        for key in scenario:
            scope.check_word(key, ("scenarios", word, key))
            if key != "label" and key in scope.declared and key not in scope.sections["metrics"]:
                message = f"{quote(key)} is already a {scope.declared[key].category}. Rename one."
                raise scope.error(("scenarios", word, key), message, Code.DUPLICATE)


SCENARIOS = Element(_declare)
