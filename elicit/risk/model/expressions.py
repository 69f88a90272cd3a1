"""Arithmetic in a model file. Python's parser reads the grammar; nothing is ever executed."""

import ast
import math
import operator
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache, reduce
from typing import Any

import numpy as np

from elicit.errors import Code, ElicitError, quote, suggest
from elicit.risk.model import deviates, reliability
from elicit.risk.model.limits import MAX_FORMULA_DEPTH, MAX_FORMULA_LENGTH


@dataclass(frozen=True)
class Call:
    """One step of a formula. A formula is a number, the name of a part of the model, or such a step.

    Attributes
    ----------
    function
        A sign such as "+", or a function such as "exp".
    arguments
        The formulas that it is applied to.
    """

    function: str
    arguments: "tuple[Expression, ...]"


Expression = float | str | Call  # a number, a name, or a function of expressions


def _normal_cdf(score: Any) -> Any:
    from scipy.special import ndtr

    return ndtr(score)


def _folding(function: Callable[[Any, Any], Any]) -> Callable[..., Any]:
    return lambda *values: reduce(function, values)


def _truth(test: Callable[..., Any]) -> Callable[..., Any]:
    """1 if the test holds, and else 0. An undefined value stays undefined."""
    return lambda *values: np.where(reduce(np.logical_or, map(np.isnan, values)), np.nan, test(*values))[()]


def _choice(condition: Any, then: Any, otherwise: Any) -> Any:
    return np.where(np.isnan(condition), np.nan, np.where(condition != 0, then, otherwise))[()]


COMPARISONS = {"eq": np.equal, "df": np.not_equal, "lt": np.less, "gt": np.greater}
COMPARISONS |= {"leq": np.less_equal, "geq": np.greater_equal}
DEFAULT_MISSION_TIME = 8760.0  # hours
MISSION_TIME = "mission_time"
OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": _folding(operator.add),
    "-": operator.sub,
    "*": _folding(operator.mul),
    "/": np.divide,
    "^": np.power,
    "min": _folding(np.minimum),
    "max": _folding(np.maximum),
    "abs": np.abs,
    "exp": np.exp,
    "expm1": np.expm1,
    "log": np.log,
    "log10": np.log10,
    "sqrt": np.sqrt,
    "normal_cdf": _normal_cdf,
    **{name: getattr(np, name) for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh", "ceil", "floor")},
    **{f"a{name}": getattr(np, f"arc{name}") for name in ("sin", "cos", "tan")},
    "mod": lambda number, divisor: np.fmod(np.trunc(number), np.trunc(divisor)),
    **{name: _truth(test) for name, test in COMPARISONS.items()},
    "not": _truth(np.logical_not),
    "and": _truth(lambda *values: reduce(np.logical_and, values, True)),
    "or": _truth(lambda *values: reduce(np.logical_or, values, False)),
    "if": _choice,
    "glm": reliability.glm,
    "periodic_test": reliability.periodic_test,
    MISSION_TIME: float,  # its one argument, the hours, is added when the model is read
    **deviates.MEANS,
}
FUNCTIONS = [name for name in OPERATIONS if name.isidentifier()]
# How many values a function takes, where that is not one.
COUNTS: dict[str, Sequence[int]] = {
    **dict.fromkeys(("mod", *COMPARISONS), (2,)),
    **dict.fromkeys(("min", "max"), range(2, MAX_FORMULA_LENGTH)),
    **dict.fromkeys(("and", "or"), range(1, MAX_FORMULA_LENGTH)),
    **{f"{family}_deviate": counts for family, counts in deviates.COUNTS.items()},
    "if": (3,),
    "glm": (4,),
    "periodic_test": (4, 5, 11),
    MISSION_TIME: (0,),
}

_SIGNS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}
WORD = r"\w+(?:-\w+)*"
_TOKEN = re.compile(
    r"\s*(?:(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    rf"|(?P<name>{WORD}(?:\.{WORD})*(?:@{WORD}(?:/{WORD})*)?)|(?P<sign>\*\*|[-+*/^(),])|(?P<other>\S))"
)


@lru_cache(maxsize=4096)
def parse_expression(text: str) -> Expression:
    if len(text) > MAX_FORMULA_LENGTH:
        raise ElicitError(
            f"The formula has over {MAX_FORMULA_LENGTH:,} characters. Move parts of it into parameters.",
            code=Code.TOO_LARGE,
        )
    unreadable = ElicitError(
        f"{quote(text)} is not a number or a formula. "
        "Use a decimal point, names, + - * / ^ and round brackets, as in 0.5 * (1 - rate).",
        code=Code.SYNTAX,
    )
    # Names and numbers are swapped for stand-ins, so that `lambda` or `pump-a` can be a name.
    atoms: dict[str, Expression] = {}
    pieces = []
    for token in _TOKEN.finditer(text):
        if token["other"] or (token["number"] and not math.isfinite(float(token["number"]))):
            raise unreadable
        if token["sign"]:
            pieces.append(token["sign"].replace("^", "**"))
        else:
            pieces.append(f"_{len(atoms)}")
            atoms[pieces[-1]] = token["name"] or float(token["number"])

    def convert(part: ast.expr, depth: int) -> Expression:
        if depth > MAX_FORMULA_DEPTH:
            raise RecursionError
        match part:
            case ast.Name(id=atom):
                return atoms[atom]
            case ast.UnaryOp(op=ast.UAdd(), operand=operand):
                return convert(operand, depth + 1)
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return Call("-", (0.0, convert(operand, depth + 1)))
            case ast.BinOp(left=left, op=sign, right=right) if type(sign) in _SIGNS:
                terms = [right]
                while isinstance(sign, ast.Add | ast.Mult) and isinstance(left, ast.BinOp):
                    if type(left.op) is not type(sign):
                        break
                    terms.append(left.right)
                    left = left.left
                return Call(
                    _SIGNS[type(sign)], tuple(convert(term, depth + 1) for term in [left, *terms[::-1]])
                )
            case ast.Call(func=ast.Name(id=atom), args=arguments, keywords=[]):
                _check_call(str(atoms[atom]), len(arguments))
                return Call(str(atoms[atom]), tuple(convert(item, depth + 1) for item in arguments))
        raise unreadable

    try:
        return convert(ast.parse(" ".join(pieces), mode="eval").body, 0)
    except SyntaxError:
        raise unreadable from None
    except (RecursionError, MemoryError):
        raise ElicitError(
            f"The formula is nested over {MAX_FORMULA_DEPTH} deep. Move parts of it into parameters.",
            code=Code.TOO_LARGE,
        ) from None


def _check_call(function: str, count: int) -> None:
    if function not in FUNCTIONS:
        raise ElicitError(
            f"{quote(function)} is not a known function. {suggest(function, FUNCTIONS)}",
            code=Code.UNKNOWN_NAME,
        )
    if function in ("min", "max"):
        if count < 2:
            raise ElicitError(
                f"{function} needs two or more values, with commas between them.", code=Code.TOO_FEW
            )
    elif function in COUNTS:
        if count not in COUNTS[function]:
            raise ElicitError(
                f"{function} takes {counts_in_words(COUNTS[function])} values, not {count}. Correct it.",
                code=Code.SYNTAX,
            )
    elif count != 1:
        raise ElicitError(f"{function} takes one value. Write decimals with a point.", code=Code.SYNTAX)


def counts_in_words(counts: Sequence[int]) -> str:
    return " or ".join(map(str, counts)) if len(counts) < 4 else f"{counts[0]}, {counts[1]} or more"


def calls_in(expression: Expression | None) -> Iterator[Call]:
    if isinstance(expression, Call):
        yield expression
        for argument in expression.arguments:
            yield from calls_in(argument)


def names_in(expression: Expression | None) -> Iterator[str]:
    if isinstance(expression, str):
        yield expression
    elif isinstance(expression, Call):
        for argument in expression.arguments:
            yield from names_in(argument)


def substitute(expression: Expression, meaning: Callable[[str], Expression]) -> Expression:
    if isinstance(expression, Call):
        return Call(expression.function, tuple(substitute(item, meaning) for item in expression.arguments))
    return meaning(expression) if isinstance(expression, str) else expression
