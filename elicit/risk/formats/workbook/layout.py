"""The sheets of a model's workbook. The reader, the writer and the sheet "Read me" all follow this.

The sheet of a new element needs no entry here.
"""

from types import EllipsisType

from elicit.risk.formats.workbook import consequence_sheet, event_tree_sheets, settings_sheet, variant_sheet
from elicit.risk.formats.workbook.fault_tree_columns import FAULT_TREES
from elicit.risk.model.element import ElementSheet
from elicit.risk.model.schema import elements
from elicit.tables.sheets.columns import Layout
from elicit.yamlfile import KeyPath

READ_ME = "Read me"

# Each sheet with the section of the model that it holds. The fault trees, which may take several sheets, are not here.
SHEETS: list[tuple[KeyPath, ElementSheet]] = [
    *(((key,), element.sheet) for key, element in elements() if element.sheet),
    (("event_trees",), event_tree_sheets.SHEET),
    ((), consequence_sheet.SHEET),
    (("variants",), variant_sheet.SHEET),
    ((), settings_sheet.SHEET),
]


def _in_order(*titles: str | EllipsisType) -> list[Layout]:
    """Every sheet's layout. Those that are not named stand at the `...`."""
    others = {each.title: each for each in (FAULT_TREES, *(sheet.layout for _, sheet in SHEETS))}
    named = {title: others.pop(title) for title in titles if isinstance(title, str)}
    return [
        each for title in titles for each in ([named[title]] if isinstance(title, str) else others.values())
    ]


LAYOUTS = _in_order(
    "Fault trees",
    "Common causes",
    "Initiating events",
    "Event trees",
    "Consequences",
    "Safety levels",
    "Parameters",
    "Options",
    "Costs",
    "Records",
    "Model contexts",
    "Sources",
    "Exposed groups",
    "Phases",
    ...,
    "Variants",
    "Model",
)
# A sheet may need those before it. This is also the order of the keys in the text that a study stores.
AS_READ = _in_order(
    "Model",
    "Model contexts",
    "Sources",
    "Fault trees",
    "Common causes",
    "Initiating events",
    "Parameters",
    "Safety levels",
    "Costs",
    "Exposed groups",
    "Event trees",
    "Options",
    "Phases",
    "Variants",
    "Consequences",
    ...,
)


def is_model_sheet(title: str) -> bool:
    return any(layout.may_be_titled(title) for layout in LAYOUTS)
