"""The shape of `questionnaire.yaml`, as it is written. `docs/questionnaire-format.md` explains each key."""

import re
from enum import StrEnum
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from elicit.errors import quote

FORMAT = 1
NOTHING = "nothing"


def _name(text: str) -> str:
    if not re.fullmatch(r"\w[\w-]{0,79}", text):
        raise ValueError(
            f"{quote(text)} cannot be an id. Use up to 80 letters, digits, _ and -, with no spaces."
        )
    return text


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | dict) else [value]


def _no_truth(value: Any) -> Any:
    return str(value).lower() if isinstance(value, bool) else value


def _whole(value: Any) -> Any:
    if isinstance(value, float) or (isinstance(value, str) and "." in value):  # 1.000 would pass as 1
        raise ValueError("Write a whole number with no point or comma, such as 1000.")
    return _no_truth(value)


Name = Annotated[str, AfterValidator(_name)]
# The lengths keep any text within the 409 points that a row of a workbook can be high.
Label = Annotated[str, Field(min_length=1, max_length=120)]
Text = Annotated[str, Field(max_length=1000)]
Prose = Annotated[str, Field(max_length=20_000)]
Number = Annotated[float, BeforeValidator(_no_truth)]
Count = Annotated[int, BeforeValidator(_whole), Field(ge=1, le=10**9)]
Names = Annotated[list[str], BeforeValidator(_listed)]


class Kind(StrEnum):
    FREQUENCY = "frequency"
    RANGE = "range"
    QUANTILES = "quantiles"
    SHARES = "shares"
    RANKING = "ranking"


class Strict(BaseModel):
    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        coerce_numbers_to_str=True,
        allow_inf_nan=False,
        str_strip_whitespace=True,
    )


class Wording(Strict):
    text: Annotated[Text, Field(min_length=1)]
    title: Label | None = None
    explanation: Text = ""
    premise: Text = ""
    kind: Kind = Kind.FREQUENCY
    out_of: Count | None = None
    unit: Annotated[str, Field(max_length=30)] = ""
    minimum: Number | None = None
    maximum: Number | None = None
    scale: Literal["linear", "log"] = "linear"
    percentiles: list[Annotated[Number, Field(gt=0, lt=100)]] = [5, 50, 95]
    options: dict[Name, Label] = {}
    only: Names = []
    same: dict[str, str] = {}
    feeds: Annotated[list[str] | dict[str, Names], BeforeValidator(_listed)] | None = None
    compare_with: str | None = None
    anchor: Number | dict[str, Number] | None = None
    true_value: Number | dict[str, Number] | None = None


class Tier(Strict):
    title: Label | None = None
    background: Prose = ""
    premise: Text = ""
    contexts: Names = []
    conditions: dict[str, Text] = {}
    ask: Names | None = None
    questions: dict[Name, Wording]


class Picture(Strict):
    file: str
    caption: Text = ""


class System(Strict):
    title: Label = "The system"
    text: Prose = ""
    pictures: list[Picture] = []


class Detail(Strict):
    label: Label
    choices: list[Label] = []


class Example(Strict):
    premise: Text = "Picture 100 working days on which you travel to work as usual."
    text: Text = "On how many of them do you arrive more than ten minutes late?"
    reasoning: Text = (
        "You recall being late about once a month, and a month has some 20 working days. That makes 5 in 100. "
        "You count the days on which things go wrong, so you enter 5, not 95 and not 0.05."
    )
    answer: Annotated[Number, Field(ge=0, le=100)] = 5


class Adjustment(Strict):
    reason: Annotated[Text, Field(min_length=1)]
    contexts: Names = []
    scale: Annotated[list[str] | dict[str, str], BeforeValidator(_listed)]
    gate: str | None = None
    target: Annotated[Number, Field(ge=0, le=1)] | None = None
    total: Annotated[Number, Field(gt=0, le=1)] | None = None
    ratio: str | None = None
    of: str | None = None


class Stopping(Strict):
    alpha: Annotated[Number, Field(le=1)] = 0.667
    movement: Annotated[Number, Field(ge=0, le=1)] = 0.02
    rounds: Count = 3


class Analysis(Strict):
    pooling: str = "mean"
    metric: Literal["interval", "ordinal", "ratio", "nominal"] = "interval"
    level: str | None = None
    flags: dict[str, Number] = {}
    stopping: Stopping = Stopping()


class File(Strict):
    format: int
    title: Label
    credit: Text = ""
    consent: Prose = (
        "This study asks for your own estimates of how often certain things go wrong. They are pooled with those "
        "of other experts and used in a risk assessment, which may be published.\n"
        "Your answers are stored under a random pseudonym. Only the facilitators see them one by one, and may "
        "come back to you about them. Everyone else sees only figures for the whole panel. A comment of yours "
        "may be shown to the panel, after anything that could identify you has been taken out.\n"
        "Taking part is voluntary. You can leave out any question. Until the study is finished you can withdraw, "
        "and all your data is then erased. When it is finished, your name and address are erased."
    )
    background: dict[Name, Detail] = {
        "role": Detail(label="What is your role?"),
        "years": Detail(
            label="How many years have you worked in this field?",
            choices=["Under 5", "5 to 9", "10 to 19", "20 or more"],
        ),
    }
    system: System = System()
    instructions: Prose = ""
    example: Example = Example()
    out_of: Count = 100
    show_anchors: bool = False
    contexts: dict[Name, Label] = {}
    tiers: dict[Name, Tier]
    not_asked: Names = []
    adjustments: dict[Name, Adjustment] = {}
    analysis: Analysis = Analysis()
