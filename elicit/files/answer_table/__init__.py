"""Answers that were collected elsewhere. A table is first given a plan, and then read by it.

`directions` describes a layout, and `choices` applies what a person has stated of it. `grid` finds the header, and
`stacking` joins sheets or blocks. `columns`, `shapes`, `wide`, `rows` and `labels` guess what was not stated.
`gathering` gives each cell to its expert and question, and `entries` parses the answers. `reading` runs these steps.
"""

from elicit.files.answer_table.directions import Memory, More, Remembered, TableOptions
from elicit.files.answer_table.plan import Plan
from elicit.files.answer_table.reading import Preview, TableAnswers, plan_answer_table, read_answer_table

__all__ = [
    "Memory",
    "More",
    "Plan",
    "Preview",
    "Remembered",
    "TableAnswers",
    "TableOptions",
    "plan_answer_table",
    "read_answer_table",
]
