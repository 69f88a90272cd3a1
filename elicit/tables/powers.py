"""Powers of ten as they are printed in a report, which could be misread as other numbers or as arithmetic.

A cell's text has no formatting, so 2 x 10 with a raised -3 comes as 2*10-3, and that is 17.
"""

import re

RAISED_DIGIT = re.compile("[\u00b9\u00b2\u00b3\u2070\u2074-\u2079]")

_NEGATIVE = re.compile(r"(?:(?<![\w.,^@/-])|(?<=\dx))10-(\d{1,2})(?![\w.]|,\d)")
_WHOLE_ENTRY = re.compile(r"\d+(?:[.,]\d+)?(?: ?[*x] ?10[1-9]| ?[.] ?10-\d{1,2})")


def doubt_about_power(text: str) -> str:
    """What to tell someone who typed this as a number or a formula. Nothing if it can only mean what it says."""
    if RAISED_DIGIT.search(text):
        return "has a raised digit. Write a power of ten like 2E-3 or 2 * 10^-3, and leave out any footnote."
    if _NEGATIVE.search(text) or _WHOLE_ENTRY.fullmatch(text):
        return (
            "may be a power of ten that has lost its superscript. Write a power like 2E-3 or 2 * 10^-3. "
            "If it is plain arithmetic, write its result."
        )
    return ""


def as_arithmetic(formula: str) -> str:
    """The same formula, written so that there is no such doubt about it."""
    spaced = _NEGATIVE.sub(r"10 - \1", formula)
    return f"({spaced})" if _WHOLE_ENTRY.fullmatch(spaced) else spaced
