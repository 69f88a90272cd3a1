"""The fields that follow from a key's type and its description, so that a new key has one too."""

from collections.abc import Callable, Collection
from functools import partial
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel

from elicit.authoring.editing import described, questions, renaming, typed
from elicit.authoring.editing.content import MODEL, QUESTIONNAIRE, Content, Place
from elicit.fields import Target, alternatives, fields_of, hints_of, marked
from elicit.tables.sheets.columns import InSheet
from elicit.units import EXPOSURES, OFFERED
from elicit.web.staff.editor import model_choices
from elicit.web.staff.editor.fields import Editor

_READERS: dict[Any, Callable[[str], Any]] = {
    int: typed.read_whole,
    float: typed.read_number,
    list: typed.read_numbers,
}


def type_of(schema: Any, key: str) -> Any:
    """The type of a key without its annotations. For a union, this is its first member."""
    return alternatives(hints_of(schema)[key])[0]


def others(editor: Editor, entry: Place, *, but: Collection[str] = ()) -> None:
    """A field for each key of an entry that holds one value, and that the page has not laid out itself."""
    schema = described.schema_at(editor.content, entry)
    for key, about in fields_of(schema).items():
        place, kind = (*entry, key), type_of(schema, key)
        is_plain = kind in (str, int, float, bool, Any) or get_origin(kind) is Literal
        if not is_plain or about.by_kind or key in but or place in editor.drawn:
            continue
        if entry[:1] == QUESTIONNAIRE or _is_wanted_in_model(editor.content, place, schema):
            field(editor, place, schema)


def _is_wanted_in_model(content: Content, place: Place, schema: Any) -> bool:
    """A rare key has a field where an entry has it, since it may have to change along with the entry's number."""
    key = place[-1]
    about, in_sheet = fields_of(schema)[key], marked(hints_of(schema)[key], InSheet)
    if about.rare or (in_sheet and in_sheet.details.get("rare")):
        is_typed = about.refers_to in (None, Target.FORMULA) and type_of(schema, key) is not bool
        return is_typed and content.get(place) is not None
    return about.refers_to is None


def field(editor: Editor, place: Place, schema: Any) -> None:
    """The field of one key of `schema`."""
    key, given = place[-1], editor.content.get(place)
    about, kind, default = fields_of(schema)[key], type_of(schema, key), _default(schema, key)
    label, help_ = about.editor_label, about.help or None

    def put(content: Content, value: Any) -> None:
        content.put(place, value)
        content.put(place[:-1], content.entries(place[:-1]) or None)  # remove the group if it is now empty

    if about.refers_to in (Target.QUESTION, Target.INPUT):
        if (options := _named(editor, place, about.refers_to)) is not None:
            several = get_origin(kind) is list
            choose: Callable[..., None] = (
                editor.several if several else partial(editor.choice, clearable=True)
            )
            choose(place, label, options, help=help_, placeholder="None")
    elif get_origin(kind) is Literal:
        editor.choice(
            place,
            label,
            {each: each.replace("_", " ") for each in get_args(kind)},
            lambda content, value: put(content, None if value == default else value),
            current=given or default,
            help=help_,
        )
    elif key == "unit":
        is_rate = editor.content.get((*place[:-1], "kind")) == "rate"
        editor.choice(
            place,
            label,
            {each: each for each in (EXPOSURES if is_rate else OFFERED)},
            lambda content, text: put(content, typed.read_text(text or "")),
            clearable=True,
            accept_new_options=True,
            help=help_,
            placeholder="Choose, or type your own",
        )
    elif kind is bool:
        editor.tick(
            place,
            label,
            lambda content, on: put(content, None if on == default else on),
            current=bool(default if given is None else given),
        )
    elif kind is Any:
        editor.text(place, read=typed.read_formula if about.refers_to is Target.FORMULA else typed.read_text)
    else:
        read = _READERS.get(get_origin(kind) or kind, typed.read_text)
        if get_origin(kind) is list and alternatives(get_args(kind)[0]) == [str]:
            read = typed.read_list
        usual = editor.content.get((*QUESTIONNAIRE, key), 100) if key == "out_of" else default
        editor.entry(
            place,
            label,
            typed.show(given),
            lambda content, text: put(content, read(text)),
            placeholder=typed.show(usual),
            help=help_,
        )


def _default(schema: Any, key: str) -> Any:
    if not issubclass(schema, BaseModel):
        return getattr(schema, key, None)
    info = schema.model_fields[key]
    return None if info.is_required() else info.get_default(call_default_factory=True)


def _named(editor: Editor, place: Place, target: Target | None) -> dict[str, str] | None:
    """The questions or the inputs that a key of a tier or a question can name. With no model, there are no inputs."""
    content, tier = editor.content, place[:3]
    if target is Target.QUESTION:
        return {
            (each[-1] if each[:3] == tier else questions.id_of(each)): content.label(each)
            for each in renaming.wordings(content)
            if each != place[:5]
        }
    if content.get(MODEL) is None:
        return None
    has_contexts = any(content.names((*tier, key)) for key in ("contexts", "conditions"))
    return model_choices.inputs(editor, in_each_context=not has_contexts)
