"""The shape of `questionnaire.yaml`, as it is written. `docs/questionnaire-format.md` explains each key."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from elicit.errors import quote, suggest
from elicit.languages import for_later
from elicit.languages.language import CODE
from elicit.study.default_consent import DEFAULT_CONSENT
from elicit.study.kinds import KINDS
from elicit.study.wording import (
    Count,
    Label,
    Name,
    Names,
    Number,
    Papers,
    Prose,
    Strict,
    Text,
    Wording,
    as_list,
)

FORMAT = 1


def _with_own_keys(written: Any) -> Any:
    """A kind may have keys of its own, so it names the class that reads its wordings."""
    name = written.get("kind") if isinstance(written, dict) else None
    if name is None:
        return written
    if str(name) not in KINDS:
        raise ValueError(f"Unknown kind of question {quote(name)}. {suggest(str(name), KINDS)}")
    return KINDS[name].wording.model_validate(written)


AnyWording = Annotated[Wording, BeforeValidator(_with_own_keys)]


class Tier(Strict):
    title: Label | None = None
    background: Prose = ""
    papers: Papers = []
    premise: Text = ""
    contexts: Names = []
    conditions: dict[str, Text] = {}
    ask: Names | None = None
    questions: dict[Name, AnyWording]


class Picture(Strict):
    file: str
    caption: Text = ""


class System(Strict):
    title: Label = for_later("The system")
    text: Prose = ""
    pictures: list[Picture] = []


class Detail(Strict):
    label: Label
    choices: list[Label] = []


class Example(Strict):
    premise: Text = for_later("Imagine 100 working days on which you travel to work as usual.")
    text: Text = for_later("On how many of them do you arrive more than ten minutes late?")
    reasoning: Text = for_later(
        "You remember that you are late about once a month, and a month has about 20 working days. "
        "That makes 5 in 100. You count the days on which things go wrong, so you enter 5, not 95 and not 0.05."
    )
    answer: Annotated[Number, Field(ge=0, le=100)] = 5


class Practice(Strict):
    """With no `kind`, it is a quantity if it has a `unit`, or else a frequency."""

    text: Annotated[Text, Field(min_length=1)]
    premise: Text = ""
    explanation: Text = ""
    kind: Literal["frequency", "rate", "quantity", "range", "quantiles", "interval"] | None = None
    out_of: Count | None = None
    unit: Annotated[str, Field(max_length=30)] = ""
    minimum: Number | None = None
    maximum: Number | None = None
    answer: Annotated[Number, Field(ge=-1e100, le=1e100)]
    tolerance: Annotated[Number, Field(ge=0, le=1e100)] | None = None
    reasoning: Text = ""


class Adjustment(Strict):
    reason: Annotated[Text, Field(min_length=1)]
    contexts: Names = []
    scale: Annotated[list[str] | dict[str, str], BeforeValidator(as_list)]
    gate: str | None = None
    target: Annotated[Number, Field(ge=0, le=1)] | None = None
    total: Annotated[Number, Field(gt=0, le=1)] | None = None
    ratio: str | None = None
    of: str | None = None


class Stopping(Strict):
    alpha: Annotated[Number, Field(le=1)] = 0.667
    movement: Annotated[Number, Field(ge=0, le=1)] = 0.02
    level_change: Annotated[Number, Field(ge=0)] = 0.05
    rounds: Count = 3


class Analysis(Strict):
    pooling: str = "mean"
    metric: Literal["interval", "ordinal", "ratio", "nominal"] = "interval"
    level: str | None = None
    dropouts: Literal["carry", "omit"] | None = None
    flags: dict[str, Number] = {}
    stopping: Stopping = Stopping()


def _language_code(code: str) -> str:
    if not CODE.fullmatch(code):
        raise ValueError(f"{quote(code)} is not a language code. Write it like fr, sv or pt-BR.")
    return code


LanguageCode = Annotated[str, AfterValidator(_language_code)]
Translations = Annotated[dict[Prose, Annotated[str, Field(max_length=30_000)]], Field(max_length=50_000)]


class Translation(Strict):
    """`texts` are the study's own and `phrases` are elicit's. Each translation stands under its original."""

    name: Annotated[str, Field(max_length=40)] = ""
    direction: Literal["left-to-right", "right-to-left"] | None = None
    texts: Translations = {}
    phrases: Translations = {}


class File(Strict):
    format: int
    title: Label
    language: LanguageCode = "en"
    organiser: Annotated[str, Field(max_length=200)] = ""
    contact: Annotated[str, Field(max_length=300)] = ""
    credit: Text = ""
    consent: Prose = DEFAULT_CONSENT
    background: dict[Name, Detail] = {
        "role": Detail(label=for_later("What is your role?")),
        "years": Detail(
            label=for_later("How many years have you worked in this field?"),
            choices=[
                for_later("Under 5"),
                for_later("5 to 9"),
                for_later("10 to 19"),
                for_later("20 or more"),
            ],
        ),
    }
    system: System = System()
    instructions: Prose = ""
    example: Example = Example()
    papers: Papers = []
    practice: Annotated[dict[Name, Practice], Field(max_length=20)] = {}
    out_of: Count = 100
    show_anchors: bool = False
    show_own_result: bool = False
    workshop: bool = False
    contexts: dict[Name, Label] = {}
    tiers: dict[Name, Tier]
    not_asked: Names = []
    adjustments: dict[Name, Adjustment] = {}
    analysis: Analysis = Analysis()
    languages: Annotated[dict[LanguageCode, Translation], Field(max_length=40)] = {}
