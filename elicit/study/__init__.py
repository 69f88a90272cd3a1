"""The questionnaire, and the parser of answers to it."""
