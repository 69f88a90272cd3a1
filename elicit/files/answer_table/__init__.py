"""Answers that were collected elsewhere. A table is first given a plan, and then read by it.

`layout` finds the header. `columns`, `shapes`, `wide` and `rows` give everything a meaning.
`gathering` gives each cell to its expert and question, and `entries` parses the answers. `reading` runs these steps.
"""

from elicit.files.answer_table.directions import Memory, Remembered, TableOptions
from elicit.files.answer_table.plan import Plan
from elicit.files.answer_table.reading import Preview, TableAnswers, plan_answer_table, read_answer_table

__all__ = [
    "Memory",
    "Plan",
    "Preview",
    "Remembered",
    "TableAnswers",
    "TableOptions",
    "plan_answer_table",
    "read_answer_table",
]
