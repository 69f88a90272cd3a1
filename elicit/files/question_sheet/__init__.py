"""The questionnaire as sheets of a workbook. It is read into the same shape as the YAML.

The sheets and their columns follow from the schema, so a new key gets a place by itself. A value that its cell cannot
hold exactly goes on the sheet "More settings", which can hold anything.
"""

from elicit.files.question_sheet.reading import QuestionSheets, holds_questions, read_question_sheets
from elicit.files.question_sheet.writing import version_in, write_question_sheet, write_study_workbook

__all__ = [
    "QuestionSheets",
    "holds_questions",
    "read_question_sheets",
    "version_in",
    "write_question_sheet",
    "write_study_workbook",
]
