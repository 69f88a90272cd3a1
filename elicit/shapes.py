"""Checking a model file against annotated classes, with pydantic's own core.

Loading pydantic itself, and building these schemas with it, would make every `elicit risk` command a third slower.
"""

from collections.abc import Callable
from copy import copy
from functools import cache, partial
from types import NoneType, UnionType
from typing import (
    Annotated,
    Any,
    Literal,
    Self,
    Union,
    dataclass_transform,
    get_args,
    get_origin,
    get_type_hints,
)

from pydantic_core import SchemaValidator, core_schema

Schema = Any  # one of pydantic's core schemas
_PLAIN = {str: "str", int: "int", float: "float", bool: "bool", Any: "any"}


class Limits:
    """In `Annotated`: constraints on a plain value, by pydantic's names, such as `gt=0`."""

    def __init__(self, **constraints: float) -> None:
        self.constraints = constraints


class Before:
    """In `Annotated`: a change to the value before it is checked."""

    def __init__(self, change: Callable[[Any], Any]) -> None:
        self.change = change


@dataclass_transform(kw_only_default=True)
class Shape:
    """Each annotated field is a key, without any final underscore. Other keys are refused."""

    def __init__(self, **fields: Any) -> None:
        vars(self).update(fields)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({vars(self)})"

    def changed(self, **fields: Any) -> Self:
        return type(self)(**{**vars(self), **fields})


@cache
def validator_of(shape: type[Shape]) -> tuple[SchemaValidator, list[str]]:
    """The validator that turns plain data into the shape, and every key that the shape and its parts know."""
    definitions: dict[str, Schema] = {}
    keys: list[str] = []

    def define(part: type[Shape]) -> None:
        definitions[part.__name__], fields = None, {}  # a shape may hold itself
        hints = get_type_hints(part, include_extras=True)
        keys.extend(name.removesuffix("_") for name in hints)
        for name, hint in hints.items():
            schema, optional = schema_of(hint), hasattr(part, name)
            if optional:
                schema = core_schema.with_default_schema(
                    schema, default_factory=partial(copy, getattr(part, name))
                )
            fields[name] = core_schema.typed_dict_field(
                schema, required=not optional, validation_alias=name.removesuffix("_")
            )
        entries = core_schema.typed_dict_schema(
            fields, extra_behavior="forbid", config={"coerce_numbers_to_str": True}
        )
        definitions[part.__name__] = core_schema.no_info_after_validator_function(
            lambda given: part(**given), entries, ref=part.__name__
        )

    def schema_of(hint: Any) -> Schema:
        origin, parts = get_origin(hint), get_args(hint)
        if origin is Annotated:
            schema = schema_of(parts[0])
            for each in parts[1:]:
                if isinstance(each, Before):
                    schema = core_schema.no_info_before_validator_function(each.change, schema)
                elif isinstance(each, Limits):
                    schema = schema | each.constraints
            return schema
        if origin in (Union, UnionType):
            choices = [schema_of(each) for each in parts if each is not NoneType]
            schema = core_schema.union_schema(choices) if choices[1:] else choices[0]
            return core_schema.nullable_schema(schema) if NoneType in parts else schema
        if origin is Literal:
            return core_schema.literal_schema(list(parts))
        if origin is list:
            return core_schema.list_schema(schema_of(parts[0]))
        if origin is dict:
            return core_schema.dict_schema(*map(schema_of, parts))
        if hint in _PLAIN:
            return {"type": _PLAIN[hint]}
        if hint.__name__ not in definitions:
            define(hint)
        return core_schema.definition_reference_schema(hint.__name__)

    whole = schema_of(shape)
    return SchemaValidator(core_schema.definitions_schema(whole, list(definitions.values()))), keys
