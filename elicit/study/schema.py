"""The shape of `questionnaire.yaml`, as it is written. `docs/questionnaire-format.md` explains each key."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from elicit.errors import quote, suggest
from elicit.fields import About, Nature, Target, Variants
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
    shown_text,
)

FORMAT = 1
MAX_ITEMS = 500


def _with_own_keys(written: Any) -> Any:
    """A kind may have keys of its own, so it names the class that reads its wordings."""
    name = written.get("kind") if isinstance(written, dict) else None
    if name is None:
        return written
    if str(name) not in KINDS:
        raise ValueError(f"Unknown kind of question {quote(name)}. {suggest(str(name), KINDS)}")
    return KINDS[name].wording.model_validate(written)


def _class_of(written: Any) -> type[Wording]:
    kind = KINDS.get(str(written.get("kind"))) if isinstance(written, dict) else None
    return kind.wording if kind else Wording


AnyWording = Annotated[Wording, BeforeValidator(_with_own_keys), Variants(_class_of)]


class Tier(Strict):
    title: Annotated[Label | None, shown_text("Title", in_sheet="Its heading.")] = None
    background: Annotated[Prose, shown_text("Introduction", in_sheet="Its opening text.")] = ""
    papers: Papers = []
    premise: Annotated[
        Text,
        shown_text(
            "Premise",
            "Describe the cases that experts should imagine.",
            in_sheet='What to imagine, such as "Imagine 100 storms."',
        ),
    ] = ""
    contexts: Annotated[
        Names,
        About(
            "Contexts",
            refers_to=Target.CONTEXT,
            in_sheet="Each question is asked once for each of these: day; night",
        ),
    ] = []
    conditions: Annotated[
        dict[str, Text],
        shown_text(
            "Conditions",
            "Each condition is a section of the page, with a premise of its own.",
            by_context=True,
            in_sheet='Each becomes a section, with its premise from the sheet "Contexts", '
            "or with its own: late=Premise",
            in_translation="{}: premise",
        ),
    ] = {}
    items: Annotated[
        dict[Name, Label],
        Field(max_length=MAX_ITEMS),
        shown_text(
            "Items",
            "Each question is asked once about each item, such as a hazard.",
            in_translation="{}: an item",
            headings=("Short name", "Item"),
        ),
    ] = {}
    index: Annotated[
        Text,
        About(
            "Index",
            "The items are ranked by this formula of the questions' short names, such as frequency + severity.",
            Nature.SETTING,
            in_sheet='For a tier with rows on the sheet "Items": the formula of question ids that ranks them, '
            "such as frequency + severity",
        ),
    ] = ""
    ask: Annotated[
        Names | None, About("Asked", refers_to=Target.OWN_QUESTION, in_changes="questions that are asked")
    ] = None
    questions: Annotated[dict[Name, AnyWording], About("Questions", entry="question")]


class Picture(Strict):
    file: Annotated[str, About("File")]
    caption: Annotated[Text, shown_text("Caption", "Shown below the picture.")] = ""


class System(Strict):
    title: Annotated[Label, shown_text("Title", "The heading of the page about the system.")] = for_later(
        "The system"
    )
    text: Annotated[
        Prose, shown_text("Text", "What experts should know about the system before they answer.")
    ] = ""
    pictures: Annotated[list[Picture], About("Pictures", nature=Nature.TEXT, in_translation="A picture")] = []


class Detail(Strict):
    label: Annotated[Label, shown_text("Description")]
    # An expert's choice is stored in the study's own words, so these are translated only where they are shown.
    choices: Annotated[
        list[Label],
        About(
            "Choices",
            "Separate the choices with semicolons. If you give none, experts answer in their own words.",
            Nature.TEXT,
            in_sheet="What experts choose from: Officer; Surveyor. With none, they type their answer.",
        ),
    ] = []


class Example(Strict):
    premise: Annotated[Text, shown_text("Premise", in_sheet="The worked example: what to imagine.")] = (
        for_later("Imagine 100 working days on which you travel to work as usual.")
    )
    text: Annotated[Text, shown_text("Text", in_sheet="The worked example: its question.")] = for_later(
        "On how many of them do you arrive more than ten minutes late?"
    )
    reasoning: Annotated[Text, shown_text("Reasoning", in_sheet="The worked example: how to think.")] = (
        for_later(
            "You remember that you are late about once a month, and a month has about 20 working days. "
            "That makes 5 in 100. You count the days on which things go wrong, so you enter 5, not 95 and not 0.05."
        )
    )
    answer: Annotated[
        Number,
        Field(ge=0, le=100),
        About("Answer", nature=Nature.TEXT, in_sheet="The worked example: its answer, out of 100."),
    ] = 5


class Practice(Strict):
    """With no `kind`, it is a quantity if it has a `unit`, or else a frequency."""

    text: Annotated[Text, Field(min_length=1), shown_text("Text")]
    premise: Annotated[Text, shown_text("Premise")] = ""
    explanation: Annotated[Text, shown_text("Explanation")] = ""
    kind: Annotated[
        Literal["frequency", "rate", "quantity", "range", "quantiles", "interval"] | None,
        About("Kind of answer"),
    ] = None
    out_of: Annotated[Count | None, About("Out of")] = None
    unit: Annotated[str, Field(max_length=30), shown_text("Unit")] = ""
    minimum: Annotated[Number | None, About("Minimum")] = None
    maximum: Annotated[Number | None, About("Maximum")] = None
    answer: Annotated[Number, Field(ge=-1e100, le=1e100), About("Answer", "The true answer.")]
    tolerance: Annotated[Annotated[Number, Field(ge=0, le=1e100)] | None, About("Tolerance")] = None
    reasoning: Annotated[Text, shown_text("Reasoning", "What experts read after they have answered.")] = ""


class Adjustment(Strict):
    reason: Annotated[Text, Field(min_length=1), About("Reason", "Why it is made. The report gives it.")]
    contexts: Annotated[Names, About("Contexts", refers_to=Target.CONTEXT)] = []
    scale: Annotated[
        list[str] | dict[str, str],
        BeforeValidator(as_list),
        About(
            "Scale",
            refers_to=Target.INPUT,
            keys_refer_to=Target.INPUT,
            in_sheet="The events that are scaled: a; b. Or events that become a scaled copy of another: a=b; c=d",
        ),
    ]
    gate: Annotated[str | None, About("Gate", refers_to=Target.EVENT)] = None
    target: Annotated[Annotated[Number, Field(ge=0, le=1)] | None, About("Target", share=True)] = None
    total: Annotated[Annotated[Number, Field(gt=0, le=1)] | None, About("Total", share=True)] = None
    ratio: Annotated[str | None, About("Ratio", refers_to=Target.QUESTION)] = None
    of: Annotated[str | None, About("Of", refers_to=Target.EVENT)] = None


class Stopping(Strict):
    alpha: Annotated[
        Number,
        Field(le=1),
        About("Alpha", "The agreement that counts as enough. The default is 0.667.", share=True),
    ] = 0.667
    movement: Annotated[
        Number,
        Field(ge=0, le=1),
        About("Movement", "The movement of answers that counts as settled. The default is 0.02.", share=True),
    ] = 0.02
    level_change: Annotated[
        Number,
        Field(ge=0),
        About(
            "Level change",
            "The change of the safety level that counts as settled. The default is 0.05.",
            share=True,
        ),
    ] = 0.05
    rounds: Annotated[Count, About("Rounds", "The most rounds. The default is 3.")] = 3


class Analysis(Strict):
    pooling: Annotated[
        str, About("Pooling", "How answers are pooled, such as mean or median. The default is mean.")
    ] = "mean"
    point: Annotated[
        Literal["mean", "median"] | None,
        About(
            "Point",
            "Which point of the pool an input takes: mean or median. The default follows the pooling.",
        ),
    ] = None
    metric: Annotated[
        Literal["interval", "ordinal", "ratio", "nominal"],
        About("Metric", "For alpha: interval, ordinal, ratio or nominal."),
    ] = "interval"
    level: Annotated[
        str | None,
        About(
            "Level",
            "The safety level that impact is measured on. The default is the model's first.",
            refers_to=Target.METRIC,
        ),
    ] = None
    dropouts: Annotated[
        Literal["carry", "omit"] | None,
        About(
            "Dropouts",
            "With carry, an expert who does not reply again keeps their answer. With omit, they do not.",
        ),
    ] = None
    flags: Annotated[dict[str, Number], About("Flags", in_sheet="Thresholds for flags, such as gap=5")] = {}
    stopping: Annotated[Stopping, About("Stopping")] = Stopping()


def _language_code(code: str) -> str:
    if not CODE.fullmatch(code):
        raise ValueError(f"{quote(code)} is not a language code. Write it like fr, sv or pt-BR.")
    return code


LanguageCode = Annotated[str, AfterValidator(_language_code)]
Translations = Annotated[dict[Prose, Annotated[str, Field(max_length=30_000)]], Field(max_length=50_000)]


class Translation(Strict):
    """`texts` are the study's own and `phrases` are elicit's. Each translation stands under its original."""

    name: Annotated[str, Field(max_length=40), About("Name")] = ""
    direction: Annotated[Literal["left-to-right", "right-to-left"] | None, About("Direction")] = None
    texts: Annotated[Translations, About("Texts")] = {}
    phrases: Annotated[Translations, About("Phrases")] = {}


class File(Strict):
    """If a section is a setting or has the nature of a file, so has every key in it."""

    format: Annotated[int, About("Format", "Leave this as it is.")]
    title: Annotated[Label, shown_text("Title", in_sheet="The study's title.")]
    language: Annotated[
        LanguageCode,
        About(
            "Language",
            "The code of the language that the study is written in, such as de. The default is en.",
            Nature.FILE,
        ),
    ] = "en"
    organiser: Annotated[
        str, Field(max_length=200), About("Organiser", "Who runs the study.", Nature.FILE, translated=True)
    ] = ""
    contact: Annotated[
        str,
        Field(max_length=300),
        About("Contact", "Whom experts can ask, and how.", Nature.FILE, translated=True),
    ] = ""
    credit: Annotated[Text, shown_text("Credit", "Sources, shown to experts and in the report.")] = ""
    consent: Annotated[
        Prose,
        shown_text(
            "Consent", in_sheet="What experts agree to. The default describes how elicit treats their data."
        ),
    ] = DEFAULT_CONSENT
    background: Annotated[
        dict[Name, Detail],
        About(
            "About the expert",
            "What experts are asked about themselves. The id role gives the panel's roles. "
            "With no rows, they are asked for their role and their years in the field.",
            in_changes="questions on the experts' background",
            in_translation="About you",
        ),
    ] = {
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
    system: Annotated[System, About("The system", in_changes="description of the system")] = System()
    instructions: Annotated[Prose, shown_text("More training text", in_sheet="More training text.")] = ""
    example: Annotated[Example, About("The worked example")] = Example()
    papers: Papers = []
    practice: Annotated[
        dict[Name, Practice],
        Field(max_length=20),
        About(
            "Practice questions",
            "Questions with a known answer, on which experts practise first.",
            Nature.FILE,
            in_translation="Practice",
        ),
    ] = {}
    out_of: Annotated[
        Count,
        About(
            "Out of",
            "A question can have its own number of cases instead.",
            in_sheet="The number of cases that experts imagine. The default is 100.",
        ),
    ] = 100
    show_anchors: Annotated[
        bool, About("Show anchors", in_sheet="Write yes to show each question's anchor.")
    ] = False
    show_own_result: Annotated[
        bool,
        About(
            "Show own result",
            nature=Nature.SETTING,
            in_sheet="Write yes to show each expert, in the next round, the safety level of their own answers.",
        ),
    ] = False
    workshop: Annotated[
        bool,
        About(
            "Workshop",
            nature=Nature.SETTING,
            in_sheet="Write yes to ask each expert whether their numbers may be shown on a screen.",
        ),
    ] = False
    collected_elsewhere: Annotated[
        bool,
        About(
            "Collected elsewhere",
            nature=Nature.SETTING,
            in_sheet="Write yes if the answers were published or collected elsewhere. No premise is then needed, "
            "and facilitators see what the source calls each expert.",
        ),
    ] = False
    ids_are_inputs: Annotated[
        bool,
        About(
            "Ids are inputs",
            nature=Nature.SETTING,
            in_sheet="Write yes to let each question feed the input that has its id for a name.",
        ),
    ] = False
    contexts: Annotated[
        dict[Name, Label],
        shown_text("Contexts", by_context=True, in_translation="A context", entry="Context"),
    ] = {}
    tiers: Annotated[dict[Name, Tier], About("Questions", entry="Tier")]
    not_asked: Annotated[
        Names,
        About(
            "Deliberately not asked",
            "Inputs whose source is expert, but which have no question on purpose.",
            Nature.SETTING,
            refers_to=Target.INPUT,
            in_changes="inputs that are not asked",
        ),
    ] = []
    reused: Annotated[
        Names,
        About(
            "Left to an earlier study",
            "Inputs that have no question, because an earlier study has set them.",
            Nature.SETTING,
            refers_to=Target.INPUT,
            in_changes="inputs that are left to an earlier study",
        ),
    ] = []
    adjustments: Annotated[
        dict[Name, Adjustment],
        About(
            "Adjustments",
            "Each row scales a group of events by one factor, until a gate reaches a target.",
            Nature.SETTING,
            rare=True,
            entry="Adjustment",
        ),
    ] = {}
    analysis: Annotated[Analysis, About("Analysis settings", nature=Nature.SETTING)] = Analysis()
    languages: Annotated[
        dict[LanguageCode, Translation], Field(max_length=40), About("Languages", nature=Nature.FILE)
    ] = {}
