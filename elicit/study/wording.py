"""The keys of one wording in `questionnaire.yaml`, and the types of value that the file uses."""

import re
from typing import Annotated, Any, Literal, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from elicit.errors import Message, quote
from elicit.fields import About, Nature, Target, fields_of

NOTHING = "nothing"


def _name(text: str) -> str:
    if not re.fullmatch(r"\w[\w-]{0,79}", text):
        raise ValueError(
            Message(
                "{name} cannot be {an_id}. Use up to 80 letters, digits, _ and -, with no spaces.",
                name=quote(text),
                an_id=Message("an id", editor="a short name"),
            )
        )
    return text


def title_from(name: str) -> str:
    words = name.replace("_", " ")
    return words[0].upper() + words[1:]


def as_list(value: Any) -> Any:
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
Names = Annotated[list[str], BeforeValidator(as_list)]


class Strict(BaseModel):
    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        coerce_numbers_to_str=True,
        allow_inf_nan=False,
        str_strip_whitespace=True,
    )


def _pdf_name(name: str) -> str:
    """It becomes the name of an attachment and of a file in a folder, on any system."""
    if name and not (name.isprintable() and re.fullmatch(r'(?i)(?![.~])[^\\/:*?"<>|]{1,116}\.pdf', name)):
        raise ValueError(
            f"{quote(name)} cannot be a paper. Give the name of a PDF with no folder, such as ship.pdf, "
            "or a link that starts with https://."
        )
    return name


def _web_link(link: str) -> str:
    try:
        parts = urlsplit(link)
        sound = parts.scheme in ("http", "https") and parts.hostname and "@" not in parts.netloc
    except ValueError:
        sound = False
    if link and not (sound and link.isprintable() and not re.search(r'[\s\\<>"]', link)):
        raise ValueError(
            f"{quote(link)} cannot be a link. Give a whole address that starts with https:// or http://, "
            "with no spaces and no password."
        )
    return link


class Paper(Strict):
    """A background paper: a PDF among the study's files, or a link."""

    title: Annotated[str, Field(max_length=120), About("Title", translated=True)] = ""
    file: Annotated[str, AfterValidator(_pdf_name), About("File", "A PDF that goes with the workbook.")] = ""
    link: Annotated[Text, AfterValidator(_web_link), About("Link", "A web address, in place of a file.")] = ""

    @model_validator(mode="after")
    def _one_of_the_two(self) -> Self:
        if bool(self.file) == bool(self.link):
            raise ValueError('A paper needs either "file" or "link". Give one of them.')
        return self


def as_papers(written: Any) -> Any:
    """A file's name or a link may stand alone, and one paper needs no list."""
    return [
        {"link" if ":" in each else "file": each} if isinstance(each, str) else each
        for each in (written if isinstance(written, list) else [written])
    ]


Papers = Annotated[
    list[Paper],
    Field(max_length=30),
    BeforeValidator(as_papers),
    About("Background papers", nature=Nature.FILE, in_translation="{}, a paper"),
]


def shown_text(label: str, help_: str = "", **more: Any) -> About:
    """A text that experts read. It is translated, and it can be corrected after they have answered."""
    return About(label, help_, Nature.TEXT, translated=True, **more)


class Wording(Strict):
    text: Annotated[
        Text,
        Field(min_length=1),
        shown_text(
            "Text",
            in_sheet='Needed. Ask for a count: "In how many of these cases does the pump fail to start?"',
        ),
    ]
    title: Annotated[Label | None, shown_text("Title", "A few words for lists and charts.")] = None
    explanation: Annotated[Text, shown_text("Explanation", "What the terms mean, with an example.")] = ""
    premise: Annotated[
        Text,
        shown_text(
            "Premise",
            "Describe the cases that experts should imagine. If you leave this empty, the tier's premise is used.",
            in_sheet='What to imagine, such as "Imagine 100 storms." Leave it empty to use the premise of the tier.',
        ),
    ] = ""
    papers: Papers = []
    kind: Annotated[str, About("Kind of answer", in_sheet="Leave it empty for a frequency.")] = "frequency"
    out_of: Annotated[
        Count | None,
        About(
            "Out of",
            "For a count, this is the number of cases. For a rate, it is the size of the exposure: write "
            "1000 for 1,000 station-years.",
            by_kind=True,
            in_sheet="The number of cases, or the exposure of a rate, if it differs from the study's. "
            "Use 1000 or more for rare events.",
        ),
    ] = None
    unit: Annotated[
        str,
        Field(max_length=30),
        About(
            "Unit",
            "For a rate, give the unit of the exposure, such as station-years. A range with no unit is a "
            "count of cases.",
            translated=True,
            by_kind=True,
            in_sheet="The unit of a quantity, such as hours. "
            "For a rate, the unit of its exposure, such as ship-years.",
        ),
    ] = ""
    minimum: Annotated[
        Number | None, About("Minimum", by_kind=True, in_sheet="The least possible value of that quantity.")
    ] = None
    maximum: Annotated[
        Number | None, About("Maximum", by_kind=True, in_sheet="Its greatest possible value.")
    ] = None
    scale: Annotated[
        Literal["linear", "log"],
        About(
            "Scale",
            "Choose log for a number that spans orders of magnitude.",
            by_kind=True,
            in_sheet="Write log for a quantity that spans orders of magnitude.",
        ),
    ] = "linear"
    percentiles: Annotated[
        list[Annotated[Number, Field(gt=0, lt=100)]],
        About(
            "Percentiles",
            "Separate them with semicolons, as in 5; 50; 95.",
            by_kind=True,
            in_sheet="For quantiles: the percentiles that are asked for. The default is 5; 50; 95",
        ),
    ] = [5, 50, 95]
    options: Annotated[
        dict[Name, Label],
        shown_text(
            "Options",
            by_kind=True,
            in_sheet="For shares and rankings: id=Label; id=Label",
            headings=("Short name", "Option"),
        ),
    ] = {}
    only: Annotated[
        Names,
        About(
            "Asked only in",
            refers_to=Target.CONTEXT,
            in_sheet="To ask it in only some of its tier's contexts, list them: summer; winter",
            in_changes="contexts that it is asked in",
        ),
    ] = []
    same: Annotated[
        dict[str, str],
        About(
            "Shared answers",
            "A context can take its answer from another context. The question is then asked only in that "
            "other context.",
            by_context=True,
            refers_to=Target.CONTEXT,
            in_sheet="A context that takes its answer from another: winter=summer",
            in_changes="contexts that share an answer",
        ),
    ] = {}
    # For a question with options, the keys of its table are the options.
    feeds: Annotated[
        Annotated[list[str] | dict[str, Names], BeforeValidator(as_list)] | None,
        About(
            "Feeds",
            "The basic event, branch or parameter that takes the pooled answer.",
            Nature.SETTING,
            by_context=True,
            refers_to=Target.INPUT,
            in_sheet='The event (as tree.name) or parameter that takes the answer, or "nothing". '
            "For shares: option=event; option=event",
            in_changes="what it feeds",
        ),
    ] = None
    compare_with: Annotated[
        str | None,
        About(
            "Compare with",
            "You see the model's value of this input beside the panel's answer, as a cross-check.",
            Nature.SETTING,
            refers_to=Target.INPUT,
            by_kind=True,
            rare=True,
            in_sheet="An event whose value is shown beside the panel's, as a cross-check.",
        ),
    ] = None
    at_most: Annotated[
        str | None,
        About(
            "Should not exceed",
            "An expert whose answer is higher than their answer to that question is told so.",
            Nature.SETTING,
            refers_to=Target.QUESTION,
            by_kind=True,
            rare=True,
            in_sheet="The id of a question whose answer this one should not exceed. In another tier: tier.id",
        ),
    ] = None
    weight_by: Annotated[
        str | None,
        About(
            "Weight by",
            "Each answer counts by the same expert's answer to that question, such as how well they know the subject.",
            Nature.SETTING,
            refers_to=Target.QUESTION,
            rare=True,
            in_sheet="The id of a question whose answer is the weight of the same expert's answer to this one. "
            "In another tier: tier.id",
        ),
    ] = None
    anchor: Annotated[
        Number | dict[str, Number] | None,
        About(
            "Earlier value",
            "Write it as an expert would write an answer. Experts see it only if you switch that on "
            'under "Texts".',
            by_context=True,
            by_kind=True,
            rare=True,
            in_sheet="A value from an earlier study. It is shown only if show_anchors is yes.",
        ),
    ] = None
    true_value: Annotated[
        Number | dict[str, Number] | None,
        About(
            "True value",
            "Only a seed question has a true value. Write it as an expert would write an answer. "
            "Experts never see it.",
            Nature.SETTING,
            by_context=True,
            by_kind=True,
            rare=True,
            in_sheet="For a seed question. Experts never receive it.",
        ),
    ] = None


# The keys that apply to every kind of question. A kind names the others that apply to it.
COMMON_KEYS = frozenset(key for key, about in fields_of(Wording).items() if not about.by_kind)
