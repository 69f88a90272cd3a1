"""A study in its languages. A translation is found by the exact text that it translates.

So it changes no question and no answer, and a reworded question never shows the translation of its old wording.
"""
