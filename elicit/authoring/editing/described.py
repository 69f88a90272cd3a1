"""What the schemas of the two files say about the places in a draft."""

from collections.abc import Iterator
from typing import Any

from elicit.authoring.editing.content import MODEL, QUESTIONNAIRE, Content, Place
from elicit.fields import About, Step, Target, fields_of, keys_in, schema_in, steps_along, undescribed
from elicit.risk.model.schema import ModelFile
from elicit.study.schema import File

SCHEMAS: dict[Place, Any] = {QUESTIONNAIRE: File, MODEL: ModelFile}


def steps_of(content: Content, place: Place) -> list[Step]:
    """What each step of a place is, after the name of its file."""
    return steps_along(SCHEMAS.get(place[:1], Any), place[1:], lambda path: content.get((place[0], *path)))


def schema_at(content: Content, place: Place) -> Any:
    """The class whose keys the entry at a place has, or None."""
    steps = steps_of(content, place)
    return schema_in(steps[-1].hint, content.get(place)) if steps else SCHEMAS.get(place)


def keys_at(content: Content, place: Place) -> dict[str, About]:
    """The keys that the entry at a place may have."""
    schema = schema_at(content, place)
    return fields_of(schema) if schema else {}


def about_at(content: Content, place: Place) -> About:
    return keys_at(content, place[:-1]).get(place[-1]) or undescribed(place[-1])


def keys_given(content: Content) -> Iterator[tuple[Place, About]]:
    """Every key of the draft that has a value."""
    for file, schema in SCHEMAS.items():
        yield from keys_in(schema, content.get, file)


def naming(content: Content, target: Target) -> list[Place]:
    """The places whose value names something of this sort."""
    return [place for place, about in keys_given(content) if about.refers_to is target]
