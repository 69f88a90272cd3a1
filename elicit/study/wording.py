"""The keys of one wording in `questionnaire.yaml`, and the types of value that the file uses."""

import re
from typing import Annotated, Any, Literal, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from elicit.errors import quote

NOTHING = "nothing"


def _name(text: str) -> str:
    if not re.fullmatch(r"\w[\w-]{0,79}", text):
        raise ValueError(
            f"{quote(text)} cannot be an id. Use up to 80 letters, digits, _ and -, with no spaces."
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

    title: Annotated[str, Field(max_length=120)] = ""
    file: Annotated[str, AfterValidator(_pdf_name)] = ""
    link: Annotated[Text, AfterValidator(_web_link)] = ""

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


Papers = Annotated[list[Paper], Field(max_length=30), BeforeValidator(as_papers)]


class Wording(Strict):
    text: Annotated[Text, Field(min_length=1)]
    title: Label | None = None
    explanation: Text = ""
    premise: Text = ""
    papers: Papers = []
    kind: str = "frequency"
    out_of: Count | None = None
    unit: Annotated[str, Field(max_length=30)] = ""
    minimum: Number | None = None
    maximum: Number | None = None
    scale: Literal["linear", "log"] = "linear"
    percentiles: list[Annotated[Number, Field(gt=0, lt=100)]] = [5, 50, 95]
    options: dict[Name, Label] = {}
    only: Names = []
    same: dict[str, str] = {}
    feeds: Annotated[list[str] | dict[str, Names], BeforeValidator(as_list)] | None = None
    compare_with: str | None = None
    at_most: str | None = None
    anchor: Number | dict[str, Number] | None = None
    true_value: Number | dict[str, Number] | None = None
