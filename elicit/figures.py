"""A number as people read it, alike in a doubt, the terminal, the app and the report."""

import math
from decimal import ROUND_HALF_UP, Context

NONE = "-"
DIGITS = 3


def figure(number: float | None, digits: int = DIGITS) -> str:
    """A number to so many significant digits, with an exponent if it is very small or very large."""
    if number is None or math.isnan(number):
        return NONE
    if math.isinf(number):
        return "infinity" if number > 0 else "-infinity"
    # Rounded as a decimal, or a mean of 0.1975 would be 0.197 in one table and 19.8 in the next.
    context = Context(digits, ROUND_HALF_UP)
    rounded = context.create_decimal(f"{number + 0.0:.12g}")
    if rounded == 1 and number < 1 - 1e-9:  # 0.9996 is not certain
        return figure(number, digits + 1)
    if number and not 1e-3 <= abs(number) < 10 ** max(9, digits):
        return f"{rounded:.{digits - 1}e}".replace("e+", "e")
    return f"{rounded.normalize(context):,f}"
