"""The sheets of a questionnaire and their columns, as they follow from its schema."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel

from elicit.fields import About, Target, alternatives, fields_of, item_of, schema_in
from elicit.study import schema
from elicit.study.kinds import KINDS
from elicit.study.wording import Paper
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
    names_question: bool = False
    default: Any = None


# The order of the columns and the settings. Any key that is not named here stands at the dots.
_QUESTION_ORDER = (
    "text",
    "explanation",
    "title",
    "premise",
    "out_of",
    "feeds",
    "only",
    "same",
    "kind",
    "options",
    "unit",
    "minimum",
    "maximum",
    "scale",
    "percentiles",
    "true_value",
    "anchor",
    "compare_with",
    "coverage",
    "points",
    "values",
    "consensus",
    ...,
    "at_most",
    "weight_by",
)
_STUDY_ORDER = (
    "title",
    "organiser",
    "contact",
    "system_title",
    "system_text",
    "instructions",
    "out_of",
    "consent",
    "credit",
    "not_asked",
    "reused",
    "show_anchors",
    "show_own_result",
    "workshop",
    ...,
    "language",
    "format",
)
_HAVE_OWN_SHEETS = ("tiers", "contexts", "questions", "ask", "papers", "pictures", "languages")


def _advice(about: About) -> str:
    return about.in_sheet or about.help


def _field(shape: type[BaseModel], key: str, heading: str) -> Field | None:
    """None for a key whose values no cell can hold."""
    info, about = shape.model_fields[key], fields_of(shape)[key]
    hints = alternatives(info.annotation)
    inner = {
        origin: alternatives(item_of(each)) for each in hints if (origin := get_origin(each)) in (list, dict)
    }
    leaves = [leaf for each in hints for leaf in inner.get(get_origin(each), [each])]
    if group := schema_in(info.annotation):  # a few keys in one cell, such as at_least=5; share=0.75
        leaves = [leaf for each in group.model_fields.values() for leaf in alternatives(each.annotation)]
    if any(map(schema_in, leaves)):
        return None
    words = tuple(word for each in hints if get_origin(each) is Literal for word in get_args(each))
    is_text = str in hints or bool(words)
    is_numeric = not is_text and (float in leaves or int in leaves)
    is_kind = key == "kind" and not words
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
        f"One of {', '.join(KINDS)}. {_advice(about)}" if is_kind else _advice(about),
        offers=tuple(KINDS) if is_kind else words,
        is_list=list in inner and not is_text,
        is_pairs=(dict in inner and not is_text) or bool(group),
        is_scale=inner.get(dict) == [str] and get_args(hints[0])[:1] == (int,),
        is_numeric=is_numeric,
        is_share=about.share,
        names_question=about.refers_to is Target.QUESTION,
        default=info.get_default(call_default_factory=True),
    )


def _fields(shape: type[BaseModel], *, but: str = "", in_words: str = "") -> list[Field]:
    found = (_field(shape, key, key) for key in shape.model_fields if key != but)
    return [replace(each, in_words=each.key == in_words) for each in found if each]


def _in_order_of(order: Sequence[object], fields: Sequence[Field]) -> tuple[Field, ...]:
    places = {heading: index for index, heading in enumerate(order)}
    return tuple(sorted(fields, key=lambda each: places.get(each.heading, places[...])))


def _name(heading: str, advice: str, offers_from: str = "") -> Field:
    return Field(heading, "", Form.NAME, advice, offers_from=offers_from)


TIER = _name(
    "tier", "Needed. The stage that the question belongs to. Each tier becomes a sheet and a page.", "Tiers"
)
ID = _name(
    "id", "Needed. A short name with no spaces. Answers are stored under it, so keep it once a round is open."
)
ASKED = Field("asked", "", Form.FLAG, "Write no to keep a question here without asking it.")
_OF_ANY_KIND = {
    field.key: field for kind in KINDS.values() for field in _fields(kind.wording, in_words="only")
}
_TEXT, *_OTHERS = _in_order_of(_QUESTION_ORDER, list(_OF_ANY_KIND.values()))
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
OF_A_TIER = tuple(
    each for each in _fields(schema.Tier, but="ask", in_words="contexts") if each.key != "items"
)
CONDITIONS = next(each for each in OF_A_TIER if each.key == "conditions")
TIERS = Layout(
    "Tiers",
    "A row for each tier. Its contexts become columns, and its conditions become sections.",
    (TIER_NAME, *OF_A_TIER),
    (TIER_NAME,),
)

ITEM_TIER = _name("tier", "Needed. The tier whose questions are asked about the item.", "Tiers")
ITEM = _name("id", "Needed. A short name with no spaces. Answers are stored under it.")
ITEM_LABEL = Field("label", "", Form.PROSE, "What experts read, such as the hazard.")
ITEMS = Layout(
    "Items",
    "For a register: a row for each item, such as a hazard. Its tier asks each question once about each item.",
    (ITEM_TIER, ITEM, ITEM_LABEL),
    (ITEM_TIER, ITEM),
)

CONTEXT = _name("context", "A short name. To feed a model, use the name that the model has for it.")
CONTEXT_LABEL = Field("label", "", Form.PROSE, "What experts read.")
CONTEXT_PREMISE = Field("premise", "", Form.PROSE, "For a condition: what is shown above its section.")
CONTEXTS = Layout(
    "Contexts", "A row for each context or condition.", (CONTEXT, CONTEXT_LABEL, CONTEXT_PREMISE), (CONTEXT,)
)


def _table(key: str, about: About) -> Layout | None:
    """A section with named entries gets a sheet, with a row for each."""
    hints = alternatives(schema.File.model_fields[key].annotation)
    if (
        key in _HAVE_OWN_SHEETS
        or get_origin(hints[0]) is not dict
        or not (shape := schema_in(item_of(hints[0])))
    ):
        return None
    name = _name("id", "A short name with no spaces.")
    title = key.replace("_", " ").capitalize()
    return Layout(
        title, _advice(about) or "One row for each.", (name, *_fields(shape)), (name,), rare=about.rare
    )


TABLES = {key: table for key, about in fields_of(schema.File).items() if (table := _table(key, about))}


def _settings(shape: type[BaseModel], steps: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], Field]]:
    for key, info in shape.model_fields.items():
        if key in _HAVE_OWN_SHEETS:
            continue
        if part := schema_in(info.annotation):
            yield from _settings(part, (*steps, key))
        elif field := _field(shape, key, "_".join((*steps, key))):
            yield (*steps, key), field


_PATHS = {field: path for path, field in _settings(schema.File)}
SETTINGS = {field: _PATHS[field] for field in _in_order_of(_STUDY_ORDER, list(_PATHS))}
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
OF_A_PICTURE = tuple(_fields(schema.Picture, but="file"))
PICTURE = Field("picture", "", Form.PROSE, "Insert a PNG or JPEG picture here, over the cells.")
PICTURES = Layout(
    "Pictures",
    "Pictures of the system. Insert each over the cells of its row, beside its caption.",
    (PICTURE_FILE, *OF_A_PICTURE, PICTURE),
    (PICTURE_FILE,),
)

PAPER_TIER = _name("tier", "Leave it empty for a paper about the whole study.", "Tiers")
PAPER_QUESTION = _name("question", "The id of a question of that tier, if the paper is only about that.")
OF_A_PAPER = tuple(_fields(Paper))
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

LAYOUTS = (QUESTIONS, TIERS, CONTEXTS, ITEMS, STUDY, PICTURES, PAPERS, *TABLES.values(), TRANSLATIONS, MORE)
