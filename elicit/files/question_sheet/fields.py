"""The sheets of a questionnaire and their columns, as they follow from its schema."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from elicit.study import schema
from elicit.study.kinds import KINDS
from elicit.study.wording import Paper, Wording
from elicit.tables.sheets.columns import Column, Form, Layout


@dataclass(frozen=True, eq=False)
class Field(Column):
    """A column or a setting, with the shapes that its value may have."""

    is_list: bool = False
    is_pairs: bool = False
    is_scale: bool = False
    is_numeric: bool = False
    is_share: bool = False  # it may be typed as a percentage
    in_words: bool = False  # its names may be written as words
    default: Any = None


_OWN_COLUMNS = {column.key: column for kind in KINDS.values() for column in kind.sheet_columns}
# The columns of the sheet "Questions" in their order. Any other key of a wording follows them.
_OF_A_QUESTION = {
    "text": 'Needed. Ask for a count: "In how many of these cases does the pump fail to start?"',
    "explanation": "What the terms mean, with an example.",
    "title": "A few words for lists and charts.",
    "premise": 'What to imagine, such as "Imagine 100 storms." Leave it empty to use the premise of the tier.',
    "out_of": (
        "The number of cases, or the exposure of a rate, if it differs from the study's. "
        "Use 1000 or more for rare events."
    ),
    "feeds": (
        'The event (as tree.name) or parameter that takes the answer, or "nothing". '
        "For shares: option=event; option=event"
    ),
    "only": "To ask it in only some of its tier's contexts, list them: summer; winter",
    "same": "A context that takes its answer from another: winter=summer",
    "kind": f"One of {', '.join(KINDS)}. Leave it empty for a frequency.",
    "options": "For shares and rankings: id=Label; id=Label",
    "unit": "The unit of a quantity, such as hours. For a rate, the unit of its exposure, such as ship-years.",
    "minimum": "The least possible value of that quantity.",
    "maximum": "Its greatest possible value.",
    "scale": "Write log for a quantity that spans orders of magnitude.",
    "percentiles": "For quantiles: the percentiles that are asked for. The default is 5; 50; 95",
    "true_value": "For a seed question. Experts never receive it.",
    "anchor": "A value from an earlier study. It is shown only if show_anchors is yes.",
    "compare_with": "An event whose value is shown beside the panel's, as a cross-check.",
    **{key: column.advice for key, column in _OWN_COLUMNS.items()},
    "at_most": "The id of a question whose answer this one should not exceed. In another tier: tier.id",
}
_OF_A_TIER = {
    "title": "Its heading.",
    "background": "Its opening text.",
    "premise": 'What to imagine, such as "Imagine 100 storms."',
    "contexts": "Each question is asked once for each of these: day; night",
    "conditions": 'Each becomes a section, with its premise from the sheet "Contexts", or with its own: late=Premise',
}
_OF_THE_STUDY = {
    "title": "The study's title.",
    "organiser": "Who runs the study.",
    "contact": "Whom experts can ask, and how.",
    "system_title": "The heading of the page about the system.",
    "system_text": "What experts should know about the system before they answer.",
    "instructions": "More training text.",
    "out_of": "The number of cases that experts imagine. The default is 100.",
    "consent": "What experts agree to. The default describes how elicit treats their data.",
    "credit": "Sources, shown to experts and in the report.",
    "not_asked": "Inputs whose source is expert, but which have no question on purpose.",
    "show_anchors": "Write yes to show each question's anchor.",
    "show_own_result": "Write yes to show each expert, in the next round, the safety level of their own answers.",
    "workshop": "Write yes to ask each expert whether their numbers may be shown on a screen.",
    "example_premise": "The worked example: what to imagine.",
    "example_text": "The worked example: its question.",
    "example_reasoning": "The worked example: how to think.",
    "example_answer": "The worked example: its answer, out of 100.",
    "analysis_pooling": "How answers are pooled, such as mean or median. The default is mean.",
    "analysis_metric": "For alpha: interval, ordinal, ratio or nominal.",
    "analysis_level": "The safety level that impact is measured on. The default is the model's first.",
    "analysis_dropouts": "With carry, an expert who does not reply again keeps their answer. With omit, they do not.",
    "analysis_flags": "Thresholds for flags, such as gap=5",
    "analysis_stopping_alpha": "The agreement that counts as enough. The default is 0.667.",
    "analysis_stopping_movement": "The movement of answers that counts as settled. The default is 0.02.",
    "analysis_stopping_level_change": "The change of the safety level that counts as settled. The default is 0.05.",
    "analysis_stopping_rounds": "The most rounds. The default is 3.",
    "language": "The code of the language that the study is written in, such as de. The default is en.",
    "format": "Leave this as it is.",
}
_ABOUT_TABLES = {
    "background": (
        "What experts are asked about themselves. The id role gives the panel's roles. "
        "With no rows, they are asked for their role and their years in the field."
    ),
    "practice": "Questions with a known answer, on which experts practise first.",
    "adjustments": "Each row scales a group of events by one factor, until a gate reaches a target.",
}
_OF_A_TABLE = {
    "choices": "What experts choose from: Officer; Surveyor. With none, they type their answer.",
    "answer": "The true answer.",
    "reasoning": "What experts read after they have answered.",
    "reason": "Why it is made. The report gives it.",
    "scale": "The events that are scaled: a; b. Or events that become a scaled copy of another: a=b; c=d",
}
_SHARES = ("target", "total", "alpha", "movement", "level_change")
_HAVE_OWN_SHEETS = ("tiers", "contexts", "questions", "ask", "papers", "pictures", "languages")


def _alternatives(hint: Any) -> list[Any]:
    if get_origin(hint) is Annotated:
        return _alternatives(get_args(hint)[0])
    if get_origin(hint) in (Union, UnionType):
        return [each for part in get_args(hint) for each in _alternatives(part)]
    return [] if hint is NoneType else [hint]


def _shape_of(hint: Any) -> type[BaseModel] | None:
    shapes = [each for each in _alternatives(hint) if isinstance(each, type) and issubclass(each, BaseModel)]
    return shapes[0] if shapes else None


def _field(key: str, info: FieldInfo, heading: str, advice: str) -> Field | None:
    """None for a key whose values no cell can hold."""
    hints = _alternatives(info.annotation)
    inner = {
        origin: _alternatives(get_args(each)[-1])
        for each in hints
        if (origin := get_origin(each)) in (list, dict)
    }
    leaves = [leaf for each in hints for leaf in inner.get(get_origin(each), [each])]
    own = _OWN_COLUMNS.get(key)
    if any(map(_shape_of, leaves)) and not own:
        return None
    words = tuple(word for each in hints if get_origin(each) is Literal for word in get_args(each))
    is_text = str in hints or bool(words)
    is_numeric = not is_text and (float in leaves or int in leaves or bool(own and own.form != "scale"))
    return Field(
        heading,
        key,
        Form.FLAG
        if hints == [bool]
        else Form.NUMBER
        if is_numeric
        else Form.PROSE
        if is_text
        else Form.NAMES,
        advice or info.description or "",
        offers=tuple(KINDS) if key == "kind" and not words else words,
        is_list=list in inner and not is_text,
        is_pairs=(dict in inner and not is_text) or bool(own and own.form == "pairs"),
        is_scale=bool(own and own.form == "scale"),
        is_numeric=is_numeric,
        is_share=key in _SHARES,
        default=info.get_default(call_default_factory=True),
    )


def _fields(
    infos: Mapping[str, FieldInfo], advice: Mapping[str, str], *, but: str = "", in_words: str = ""
) -> list[Field]:
    found = (_field(key, info, key, advice.get(key, "")) for key, info in infos.items() if key != but)
    return [replace(each, in_words=each.key == in_words) for each in found if each]


def _in_order_of(advice: Mapping[str, str], fields: list[Field]) -> tuple[Field, ...]:
    order = {key: index for index, key in enumerate(advice)}
    return tuple(sorted(fields, key=lambda each: (each.key == "format", order.get(each.heading, len(order)))))


def _name(heading: str, advice: str, offers_from: str = "") -> Field:
    return Field(heading, "", Form.NAME, advice, offers_from=offers_from)


TIER = _name(
    "tier", "Needed. The stage that the question belongs to. Each tier becomes a sheet and a page.", "Tiers"
)
ID = _name(
    "id", "Needed. A short name with no spaces. Answers are stored under it, so keep it once a round is open."
)
ASKED = Field("asked", "", Form.FLAG, "Write no to keep a question here without asking it.")
_WORDINGS = {key: info for kind in KINDS.values() for key, info in kind.wording.model_fields.items()}
_TEXT, *_OTHERS = _in_order_of(
    _OF_A_QUESTION, _fields(Wording.model_fields | _WORDINGS, _OF_A_QUESTION, in_words="only")
)
QUESTION = replace(_TEXT, heading="question")
OF_A_QUESTION = (QUESTION, *_OTHERS)
QUESTIONS = Layout(
    "Questions",
    "One question to a row. It needs a tier, an id and its text, and a count needs a premise. "
    "The other sheets are optional.",
    (TIER, ID, *OF_A_QUESTION, ASKED),
    (TIER, ID, QUESTION),
    frozen=2,
)

TIER_NAME = _name("tier", "A short name for a stage in the chain of events.")
OF_A_TIER = _in_order_of(
    _OF_A_TIER, _fields(schema.Tier.model_fields, _OF_A_TIER, but="ask", in_words="contexts")
)
CONDITIONS = next(each for each in OF_A_TIER if each.key == "conditions")
TIERS = Layout(
    "Tiers",
    "A row for each tier. Its contexts become columns, and its conditions become sections.",
    (TIER_NAME, *OF_A_TIER),
    (TIER_NAME,),
)

CONTEXT = _name("context", "A short name. To feed a model, use the name that the model has for it.")
CONTEXT_LABEL = Field("label", "", Form.PROSE, "What experts read.")
CONTEXT_PREMISE = Field("premise", "", Form.PROSE, "For a condition: what is shown above its section.")
CONTEXTS = Layout(
    "Contexts", "A row for each context or condition.", (CONTEXT, CONTEXT_LABEL, CONTEXT_PREMISE), (CONTEXT,)
)


def _table(key: str, info: FieldInfo) -> Layout | None:
    """A section with named entries gets a sheet, with a row for each."""
    hints = [each for each in _alternatives(info.annotation) if get_origin(each) is dict]
    if key in _HAVE_OWN_SHEETS or not hints or not (shape := _shape_of(get_args(hints[0])[1])):
        return None
    name = _name("id", "A short name with no spaces.")
    columns = (name, *_fields(shape.model_fields, _OF_A_TABLE))
    title = key.replace("_", " ").capitalize()
    return Layout(
        title, _ABOUT_TABLES.get(key, "One row for each."), columns, (name,), rare=key == "adjustments"
    )


TABLES = {key: table for key, info in schema.File.model_fields.items() if (table := _table(key, info))}


def _settings(shape: type[BaseModel], steps: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], Field]]:
    for key, info in shape.model_fields.items():
        heading = "_".join((*steps, key))
        if key in _HAVE_OWN_SHEETS:
            continue
        if part := _shape_of(info.annotation):
            yield from _settings(part, (*steps, key))
        elif field := _field(key, info, heading, _OF_THE_STUDY.get(heading, "")):
            yield (*steps, key), field


_PATHS = {field: path for path, field in _settings(schema.File)}
SETTINGS = {field: _PATHS[field] for field in _in_order_of(_OF_THE_STUDY, list(_PATHS))}
# These are read, but not written. Pictures and roles have sheets of their own, and release 0.1.0 had none.
OTHER_SETTINGS = {
    Field("extends", "extends", Form.PROSE): ("extends",),
    Field("pictures", "pictures", Form.NAMES, is_list=True): ("system", "pictures"),
    Field("roles", "choices", Form.NAMES, is_list=True): ("background", "role", "choices"),
}
SETTING = _name("setting", "")
VALUE = Field("value", "", Form.VALUE)
MEANING = Field("meaning", "", Form.PROSE)
STUDY = Layout(
    "Study",
    "The title and other texts. An empty value takes the default.",
    (SETTING, VALUE, MEANING),
    (SETTING, VALUE),
)
MORE = Layout(
    "More settings",
    "Settings that have no cell on another sheet. "
    "Name each one by the steps that lead to it, such as tiers > leak > title.",
    (SETTING, VALUE),
    (SETTING, VALUE),
    rare=True,
)

PICTURE_FILE = _name(
    "file", "A name for the picture. With no picture in the row, it is a file beside the workbook."
)
OF_A_PICTURE = tuple(
    _fields(schema.Picture.model_fields, {"caption": "Shown below the picture."}, but="file")
)
PICTURE = Field("picture", "", Form.PROSE, "Insert a PNG or JPEG picture here, over the cells.")
PICTURES = Layout(
    "Pictures",
    "Pictures of the system. Insert each over the cells of its row, beside its caption.",
    (PICTURE_FILE, *OF_A_PICTURE, PICTURE),
    (PICTURE_FILE,),
)

PAPER_TIER = _name("tier", "Leave it empty for a paper about the whole study.", "Tiers")
PAPER_QUESTION = _name("question", "The id of a question of that tier, if the paper is only about that.")
OF_A_PAPER = tuple(
    _fields(
        Paper.model_fields,
        {"file": "A PDF that goes with the workbook.", "link": "A web address, in place of a file."},
    )
)
PAPERS = Layout(
    "Papers",
    "Background papers: links, or PDFs that you keep beside the workbook and upload with it.",
    (*OF_A_PAPER, PAPER_TIER, PAPER_QUESTION),
    OF_A_PAPER[:1],
)

LANGUAGE = _name("language", "Its code, such as fr.")
# The key of a language that each kind of row goes under. A setting is a key itself.
TRANSLATED = {"text": "texts", "phrase": "phrases", "setting": ""}
TRANSLATED_KIND = Field(
    "kind",
    "",
    Form.PROSE,
    "Write text for one of the study's own texts, or phrase for one of elicit's.",
    offers=tuple(TRANSLATED),
)
ORIGINAL = Field(
    "original",
    "",
    Form.PROSE,
    "The text exactly as the study has it. If you change it in the study, change it here too.",
)
TRANSLATION = Field("translation", "", Form.PROSE, "What experts read in its place.")
TRANSLATIONS = Layout(
    "Translations",
    "The study in other languages. To start one, use its own sheet from the app, which lists every text.",
    (LANGUAGE, TRANSLATED_KIND, ORIGINAL, TRANSLATION),
    (LANGUAGE, ORIGINAL, TRANSLATION),
    rare=True,
)

LAYOUTS = (QUESTIONS, TIERS, CONTEXTS, STUDY, PICTURES, PAPERS, *TABLES.values(), TRANSLATIONS, MORE)
