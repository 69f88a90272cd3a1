"""Reading a classical-model study from EXCALIBUR's text files: answers in `.dtt`, true values in `.rls`."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from elicit.errors import Code, Fault, InputError, quote
from elicit.inputs import MEGABYTE, decode, read_bytes
from elicit.stats import Assessments

_LIMIT = 20 * MEGABYTE
# Everything up to the scale fits in this. The patterns see no more, so no line can make them slow.
_HEAD = 200
_MISSING_FROM, _MISSING_TO = -1000, -990
_FLAGS = re.IGNORECASE | re.ASCII

# A comma is a decimal mark only before an exponent, where it cannot separate thousands.
_NUMBER = r"[-+]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:E[-+]?\d+)?|\d,\d+E[-+]?\d+)"
_AS_EXPORTED = re.compile(r"-?\d[.,]\d+E[-+]\d{4}", _FLAGS)
_CUT_SHORT = r"-?\d[.,]\d*(E[-+]0{1,3})?"
_HEADER = re.compile(r".*NQ= *(\d{1,3}) +QU=(.*)", _FLAGS)
# Ids may hold spaces and digits, so the columns decide. A line typed by hand needs an expert id of one word.
_ANSWER_IN_COLUMNS = re.compile(r"(?=.{4}\d .{12}\d ) *(\d+)(.{9}) *(\d+)(.{15}) (UNI|LOG) ", _FLAGS)
_ANSWER_IN_WORDS = re.compile(rf" *(\d{{1,9}}) +(\S+) +(\d{{1,9}}) +(\S.*?) (UNI|LOG) +(?={_NUMBER})", _FLAGS)
_TRUTH_IN_COLUMNS = re.compile(rf"(?=.{{4}}\d ) *(\d+)(.{{15}}) +({_NUMBER}) +(UNI|LOG)(?: |$)", _FLAGS)
_TRUTH_IN_WORDS = re.compile(rf" *(\d{{1,9}}) +(\S.*?) ({_NUMBER}) +(UNI|LOG)(?: |$)", _FLAGS)


@dataclass(frozen=True)
class ExcaliburStudy:
    """A study, as EXCALIBUR's files give it.

    Attributes
    ----------
    experts, questions
        The ids in the files, in the order of the axes of `assessments`.
    wordings
        The text of each question. It is empty where the files have none.
    assessments
        The quantiles and the true values.
    notes
        Sentences to show with the results.
    """

    experts: tuple[str, ...]
    questions: tuple[str, ...]
    wordings: tuple[str, ...]
    assessments: Assessments
    notes: tuple[str, ...]


@dataclass
class _Question:
    name: str
    scale: str
    wording: str
    truth: float | None = None


def read_excalibur(dtt: Path, rls: Path | None = None) -> ExcaliburStudy:
    r"""Read a study for the classical model from the text files of EXCALIBUR.

    Parameters
    ----------
    dtt : Path
        The `.dtt` file, with the experts' quantiles.
    rls : Path, optional
        The `.rls` file, with the true values. By default it lies beside the `.dtt` file and has its name.

    Returns
    -------
    ExcaliburStudy
        The ids, and the assessments that `elicit.stats.classical_model` takes.

    Raises
    ------
    InputError
        If a file or a line is missing, or an answer is incomplete or out of order.

    References
    ----------
    Cooke (1991), Experts in Uncertainty, for the method. The files are described in docs/statistics.md,
    section "Scoring".

    Examples
    --------
    >>> from pathlib import Path
    >>> from elicit.files.excalibur import read_excalibur
    >>> _ = Path("study.dtt").write_text("NQ= 3 QU= 5 50 95\n1 A 1 Depth UNI 1 4 9\n")
    >>> _ = Path("study.rls").write_text("1 Depth 5 UNI\n")
    >>> study = read_excalibur(Path("study.dtt"))
    >>> study.questions, study.assessments.quantiles.tolist(), study.assessments.true_values.tolist()
    (('Depth',), [[[1.0, 4.0, 9.0]]], [5.0])
    """
    lines = _lines(dtt)
    levels = _levels(*next(lines, (f"{dtt}:1", "")))
    experts: dict[int, str] = {}
    questions: dict[int, _Question] = {}
    answers: dict[tuple[int, int], list[float]] = {}
    for place, line in lines:
        match = _ANSWER_IN_COLUMNS.match(line[:_HEAD]) or _ANSWER_IN_WORDS.match(line[:_HEAD])
        if match is None:
            raise _refuse(
                place,
                "This line cannot be read as an answer. Give the expert's number and id, the item's number and id, "
                "UNI or LOG, and the quantiles.",
                Code.SYNTAX,
            )
        expert, number, scale = int(match[1]), int(match[3]), match[5].upper()
        expert_name, name = match[2].strip() or str(expert), _tidy(match[4]) or str(number)
        values, wording = _quantiles(place, line[match.end() :], len(levels), scale)
        question = questions.setdefault(number, _Question(name, scale, wording))
        for what, earlier, now in (
            (f"Expert {expert}", experts.setdefault(expert, expert_name), expert_name),
            (f"Item {number}", question.name, name),
            (f"The scale of item {number}", question.scale, scale),
        ):
            if earlier != now:
                raise _refuse(
                    place,
                    f"{what} is {quote(now)} here but {quote(earlier)} above. Make them the same.",
                    Code.CONFLICT,
                )
        if (expert, number) in answers:
            raise _refuse(
                place,
                f"Expert {expert} has already answered item {number}. Keep one of the lines.",
                Code.DUPLICATE,
            )
        answers[expert, number] = values

    if not answers:
        raise _refuse(
            str(dtt), "The file holds no answer. Export the study from EXCALIBUR again.", Code.MISSING
        )
    experts, questions = dict(sorted(experts.items())), dict(sorted(questions.items()))
    if gap := next(
        ((who, item) for who in experts for item in questions if (who, item) not in answers), None
    ):
        raise _refuse(
            str(dtt),
            f"Expert {gap[0]} has no line for item {gap[1]}. The file may be cut short. "
            "For a missing answer, add the line with -999.5 for each quantile.",
            Code.MISSING,
        )
    rls = rls or _beside(dtt)
    _read_truths(rls, questions)
    unlisted = sum(question.truth is None for question in questions.values())
    return ExcaliburStudy(
        _distinct(experts),
        _distinct({number: question.name for number, question in questions.items()}),
        tuple(question.wording for question in questions.values()),
        Assessments(
            np.array(levels),
            np.array([[answers[expert, number] for number in questions] for expert in experts]),
            np.array([question.truth for question in questions.values()], dtype=np.float64),
            np.array([question.scale == "LOG" for question in questions.values()]),
        ),
        (f"Items that {rls.name} does not list are taken as target questions ({unlisted} in all).",)
        if unlisted
        else (),
    )


def _refuse(place: str, message: str, code: Code) -> InputError:
    return InputError(Fault(place, message, code))


def _beside(dtt: Path) -> Path:
    names = [dtt.with_suffix(suffix) for suffix in (".rls", ".RLS")]
    if found := next((name for name in names if name.exists()), None):
        return found
    raise _refuse(
        str(names[0]), f"There is no such file. Put the true values for {dtt.name} there.", Code.NO_FILE
    )


def _tidy(text: str) -> str:
    return " ".join(text.split())


def _distinct(names: dict[int, str]) -> tuple[str, ...]:
    """EXCALIBUR cuts ids short, so two can be alike. Their numbers then tell them apart."""
    if len(set(names.values())) == len(names):
        return tuple(names.values())
    return tuple(f"{name} ({number})" for number, name in names.items())


def _lines(path: Path) -> Iterator[tuple[str, str]]:
    """The place and text of each line that is not blank."""
    # The program runs on Windows. A wrong code page could alter a label, but no number.
    text = decode(read_bytes(path, _LIMIT), str(path), fallback="cp1252").rstrip("\x1a")
    for number, line in enumerate(re.split(r"\r*\n|\r", text), 1):
        if line.strip():
            yield f"{path}:{number}", re.sub(r"\s", " ", line)


def _levels(place: str, line: str) -> list[float]:
    match = _HEADER.match(line[:1000])
    if match is None:
        raise _refuse(
            place,
            'This is not an EXCALIBUR header. The first line must end like "NQ= 3 QU= 5 50 95".',
            Code.NO_HEADER,
        )
    percents = [_number(place, word) for word in match[2].split()]
    rising = all(low / 100 < high / 100 for low, high in pairwise([0, *percents, 100]))
    if not percents or len(percents) != int(match[1]) or not rising:
        raise _refuse(
            place,
            "The percentiles are wrong. After QU=, give NQ rising numbers between 0 and 100.",
            Code.OUT_OF_RANGE,
        )
    if len(percents) > 1 and percents[-1] < 1:
        raise _refuse(
            place,
            "The percentiles look like fractions. Give them in percent, like 5 50 95.",
            Code.OUT_OF_RANGE,
        )
    return [percent / 100 for percent in percents]


def _number(place: str, word: str) -> float:
    readable = len(word) < 40 and re.fullmatch(_NUMBER, word, _FLAGS)
    if not readable or abs(value := float(word.replace(",", "."))) > 1e100:
        raise _refuse(
            place, f"{quote(word)} is not a usable number. Write it like 12.5 or 1.25E+1.", Code.WRONG_TYPE
        )
    return value


def _value(place: str, word: str, scale: str) -> float:
    value = _number(place, word)
    if _MISSING_FROM <= value <= _MISSING_TO:
        return math.nan
    if scale == "LOG" and value <= 0:
        raise _refuse(
            place,
            f"A LOG scale cannot take the value {value:g}. Correct the value, or use UNI.",
            Code.OUT_OF_RANGE,
        )
    return value


def _quantiles(place: str, text: str, count: int, scale: str) -> tuple[list[float], str]:
    """The quantiles that `text` starts with, and the wording after them."""
    words = text.split()
    if len(words) < count or (len(words) > count and _AS_EXPORTED.fullmatch(words[count])):
        raise _refuse(place, f"The header promises {count} quantiles. Give exactly that many.", Code.CONFLICT)
    # 8.50000E+0001 cut short is still a number, but not the one that was meant.
    last = words[count - 1].upper()
    if count > 1 and _AS_EXPORTED.fullmatch(words[0]) and re.fullmatch(_CUT_SHORT, last):
        raise _refuse(
            place, f"{quote(last)} looks cut short. Write it in full, like 8.50000E+0001.", Code.SYNTAX
        )
    values = [_value(place, word, scale) for word in words[:count]]
    if 0 < sum(map(math.isnan, values)) < count:
        raise _refuse(
            place,
            'Some quantiles are from -1000 to -990, which means "missing". Give all of them, or none.',
            Code.MISSING,
        )
    if any(low > high for low, high in pairwise(values)):
        raise _refuse(
            place, "The quantiles are out of order. Give them from lowest to highest.", Code.CONFLICT
        )
    return values, " ".join(words[count:])


def _read_truths(path: Path, questions: dict[int, _Question]) -> None:
    named: dict[str, list[int]] = {}
    for number, question in questions.items():
        named.setdefault(question.name, []).append(number)
    for place, line in _lines(path):
        match = _TRUTH_IN_COLUMNS.match(line[:_HEAD]) or _TRUTH_IN_WORDS.match(line[:_HEAD])
        if match is None:
            raise _refuse(
                place,
                "This line cannot be read as a true value. Give the item's number and id, the value, and UNI or LOG.",
                Code.SYNTAX,
            )
        # The id decides: a file that lists only the seed questions numbers them afresh.
        number, name = int(match[1]), _tidy(match[2]) or match[1]
        numbers = named.get(name, [])
        if number not in numbers and len(numbers) != 1:
            raise _refuse(
                place,
                f"The .dtt file has no item {quote(name)}, or has several. "
                "Use the number and the id that it has there.",
                Code.UNKNOWN_NAME,
            )
        question = questions[number if number in numbers else numbers[0]]
        if question.truth is not None:
            raise _refuse(
                place, f"The item {quote(name)} is listed twice. Keep one of the lines.", Code.DUPLICATE
            )
        if match[4].upper() != question.scale:
            raise _refuse(
                place,
                f"The .dtt file gives {quote(name)} the scale {question.scale}. Use the same.",
                Code.CONFLICT,
            )
        question.truth = _value(place, match[3], question.scale)
        question.wording = _tidy(line[match.end() :]) or question.wording
    if all(question.truth is None or math.isnan(question.truth) for question in questions.values()):
        raise _refuse(
            str(path), "The file holds no true value. Give those of the seed questions.", Code.MISSING
        )
