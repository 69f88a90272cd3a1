"""From the content of a questionnaire to sheets, alone or with a model."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from elicit.files.question_sheet import fields
from elicit.files.question_sheet.fields import Field
from elicit.files.question_sheet.values import write_field
from elicit.risk import Model
from elicit.risk.formats.workbook.writing import START, guide, model_pages, read_me
from elicit.study.wording import as_list, as_papers
from elicit.tables.cells import Sheet
from elicit.tables.entries import write_items, write_text
from elicit.tables.nested import Steps, flattened
from elicit.tables.pages import Page, pages_bytes
from elicit.tables.sheets.columns import Column
from elicit.tables.sheets.drafts import Draft, Line

_GREEN = "2E6B4F"
_WIDTHS = {
    "original": 48,
    "translation": 48,
    **dict.fromkeys(("text", "explanation", "background", "reasoning", "reason", "link"), 48),
    **dict.fromkeys(("premise", "caption", "label", "choices"), 40),
    **dict.fromkeys(("title", "feeds", "options", "file"), 22),
    **dict.fromkeys(("value", "meaning", "picture"), 68),
}
_STUDY_START = (
    "The green sheets are the questionnaire, and the blue ones the risk model. "
    'The column "feeds" of a question names the event or parameter that takes its answer. '
    "When you have finished, upload this workbook in the app, which lists any faults by their cells."
)
_VERSION = "Made from version 1:{}. Leave this cell as it is. It lets elicit keep what others change in the meantime."


def version_in(sheets: Sequence[Sheet]) -> str:
    """The version that `write_study_workbook` has noted, if any."""
    values = (value for sheet in sheets for row in sheet.rows.values() for value in row)
    found = (re.match("Made from version 1:([0-9a-f-]+)", each) for each in values if isinstance(each, str))
    return next((each[1] for each in found if each), "")


def write_question_sheet(data: Mapping[str, Any], pictures: Mapping[str, bytes] | None = None) -> bytes:
    """A workbook with the questionnaire alone."""
    start = f"{START} When you have finished, upload the file in the app, which checks it."
    return pages_bytes([read_me([["Start here", start], *_guide()]), *_Writer(data, pictures or {}).pages()])


def write_study_workbook(
    data: Mapping[str, Any], model: Model | None, pictures: Mapping[str, bytes], version: str = ""
) -> bytes:
    """One workbook for a whole study. With no model, the model's sheets are there to be filled in.

    `version` names the stored study that it is written from.
    """
    lines = [["Start here", f"{_STUDY_START} {START}"], *_guide(), *guide()]
    lines += [["Version", _VERSION.format(version)]] if version else []
    return pages_bytes([read_me(lines), *_Writer(data, pictures).pages(), *model_pages(model)])


def _guide() -> list[list[str]]:
    return [
        [each.title, each.introduction]
        for each in fields.LAYOUTS
        if each not in (fields.TRANSLATIONS, fields.MORE)
    ]


def _trimmed(value: Any) -> Any:
    """A copy whose texts have no space at their ends, which the schema would take away too."""
    if isinstance(value, dict):
        return {str(key).strip(): _trimmed(part) for key, part in value.items()}
    if isinstance(value, list):
        return list(map(_trimmed, value))
    return value.strip() if isinstance(value, str) else value


class _Writer:
    """Each value is taken out of the content as it is written. What is left goes on the sheet "More settings"."""

    def __init__(self, data: Mapping[str, Any], pictures: Mapping[str, bytes]) -> None:
        self.data, self.pictures = _trimmed(dict(data)), pictures
        self.drafts = {each.title: Draft(each) for each in fields.LAYOUTS}
        self.shown: dict[int, bytes] = {}

    def pages(self) -> list[Page]:
        data = self.data
        self.papers(data)
        self.tiers(data.pop("tiers", {}), data.pop("contexts", {}))
        self.system_pictures(data.get("system", {}))
        for section, table in fields.TABLES.items():
            for name, entry in (data.pop(section) if data.get(section) else {}).items():
                line = self.drafts[table.title].add().write(table.needed[0], write_text(name))
                self.take(line, entry, table.columns)
                self.rest((section, name), entry)
        self.translations()
        self.settings()
        self.rest((), data)
        drafts = [draft for draft in self.drafts.values() if draft.lines or not draft.layout.rare]
        return [self.page(draft) for draft in drafts]

    def page(self, draft: Draft) -> Page:
        page = draft.page(())
        headings = []
        for heading, column in zip(page.headings, draft.layout.columns, strict=True):
            width = _WIDTHS.get(column.key or column.heading, 14 if heading.is_text else 0)
            headings.append(
                replace(heading, width=width, widest=max(48, width, 80 * (column.key == "scale")))
            )
        pictures = self.shown if draft.layout is fields.PICTURES else {}
        return replace(page, headings=headings, colour=_GREEN, pictures=pictures)

    def entry(self, holder: dict[str, Any], field: Field) -> Any:
        """What stands for the holder's value in a cell, if a cell can hold it."""
        value = holder.get(field.key)
        if not value and value == field.default and type(value) in (str, list, dict, type(None)):
            holder.pop(field.key, None)
        elif (entry := write_field(field, value)) is not None:
            del holder[field.key]
            return entry
        return None

    def take(self, line: Line, holder: dict[str, Any], columns: Sequence[Column], look: str = "") -> None:
        for field in columns:
            if isinstance(field, Field) and field.key:
                line.write(field, self.entry(holder, field), look=look)

    def rest(self, steps: Steps, holder: Mapping[str, Any]) -> None:
        for key, value in holder.items():
            for where, entry in flattened(value, (*steps, key)):
                self.drafts[fields.MORE.title].add().write(fields.SETTING, where).write(fields.VALUE, entry)

    def settings(self) -> None:
        for field, path in fields.SETTINGS.items():
            holders = [self.data]
            for step in path[:-1]:
                holders.append(holders[-1].get(step) or {})
            line = self.drafts[fields.STUDY.title].add().write(fields.SETTING, field.heading)
            line.write(fields.VALUE, self.entry(holders[-1], field)).write(
                fields.MEANING, field.advice, look="faint"
            )
            for holder, step in zip(holders[-2::-1], path[-2::-1], strict=True):
                if holder.get(step) == {}:
                    del holder[step]

    def translations(self) -> None:
        for code, language in self.data.pop("languages", {}).items():
            rows = [("text", *each) for each in language.pop("texts", {}).items()]
            rows += [("phrase", *each) for each in language.pop("phrases", {}).items()]
            # A language with no words of its own still needs a row.
            for kind, original, text in [*(("setting", *each) for each in language.items()), *rows] or [
                ("setting", "name", "")
            ]:
                line = self.drafts[fields.TRANSLATIONS.title].add().write(fields.LANGUAGE, write_text(code))
                line.write(fields.TRANSLATED_KIND, kind).write(fields.ORIGINAL, write_text(original))
                line.write(fields.TRANSLATION, None if text in (None, "") else write_text(str(text)))

    def tiers(self, tiers: dict[str, Any], contexts: dict[str, Any]) -> None:
        premises: dict[str, Any] = {}
        for name, tier in tiers.items():
            line = self.drafts[fields.TIERS.title].add().write(fields.TIER_NAME, write_text(name))
            conditions = tier.get("conditions", {})
            if all(map(_is_text, conditions.values())):
                # The sheet "Contexts" has one premise for each condition, which another tier may word differently.
                items = [
                    key if premises.setdefault(key, text) == text else f"{key}={text}"
                    for key, text in tier.pop("conditions", {}).items()
                ]
                line.write(fields.CONDITIONS, write_items(items, ";\n") if items else None)
            self.take(line, tier, [each for each in fields.OF_A_TIER if each is not fields.CONDITIONS])
            self.register(name, tier)
            self.papers(tier, name)
            self.questions(name, tier)
            self.rest(("tiers", name), tier)
        for name, label in contexts.items():
            if not _is_text(label):
                self.rest(("contexts",), {name: label})
                continue
            line = self.drafts[fields.CONTEXTS.title].add().write(fields.CONTEXT, write_text(name))
            line.write(fields.CONTEXT_LABEL, write_text(str(label)))
            line.write(
                fields.CONTEXT_PREMISE,
                write_text(str(text)) if (text := premises.get(name, "")) != "" else None,
            )

    def register(self, name: str, tier: dict[str, Any]) -> None:
        if all(map(_is_text, tier.get("items", {}).values())):
            for item, label in tier.pop("items", {}).items():
                line = self.drafts[fields.ITEMS.title].add().write(fields.ITEM_TIER, write_text(name))
                line.write(fields.ITEM, write_text(item)).write(fields.ITEM_LABEL, write_text(str(label)))

    def questions(self, name: str, tier: dict[str, Any]) -> None:
        questions, ask = tier.pop("questions", {}), tier.pop("ask", None)
        asked = list(questions) if ask is None else list(map(str, as_list(ask)))
        for key in dict.fromkeys([*(each for each in asked if each in questions), *questions]):
            look = "" if key in asked else "faint"
            line = self.drafts[fields.QUESTIONS.title].add().write(fields.TIER, write_text(name), look=look)
            line.write(fields.ID, write_text(key), look=look)
            line.write(fields.ASKED, None if ask is None else "yes" if key in asked else "no", look=look)
            self.take(line, questions[key], fields.OF_A_QUESTION, look)
            self.papers(questions[key], name, key)
            self.rest(("tiers", name, "questions", key), questions[key])

    def items(self, draft: Draft, items: list[dict[str, Any]], columns: Sequence[Field]) -> list[Line] | None:
        """A row for each item of a list, if every one of them fits."""
        copies, lines = [dict(item) for item in items], [Line() for _ in items]
        for line, item in zip(lines, copies, strict=True):
            self.take(line, item, columns)
        if any(copies):
            return None
        draft.lines += lines
        return lines

    def papers(self, holder: dict[str, Any], tier: str = "", question: str = "") -> None:
        lines = self.items(
            self.drafts[fields.PAPERS.title], as_papers(holder.get("papers", [])), fields.OF_A_PAPER
        )
        if lines is not None:
            holder.pop("papers", None)
        for line in lines or ():
            line.write(fields.PAPER_TIER, tier and write_text(tier))
            line.write(fields.PAPER_QUESTION, question and write_text(question))

    def system_pictures(self, system: dict[str, Any]) -> None:
        listed = system.get("pictures", [])
        names = [str(item["file"]) for item in listed]
        others = [{key: value for key, value in item.items() if key != "file"} for item in listed]
        if (lines := self.items(self.drafts[fields.PICTURES.title], others, fields.OF_A_PICTURE)) is None:
            return
        system.pop("pictures", None)
        for index, (line, name) in enumerate(zip(lines, names, strict=True)):
            line.write(fields.PICTURE_FILE, write_text(name))
            if name in self.pictures:
                self.shown[index] = self.pictures[name]


def _is_text(value: Any) -> bool:
    return isinstance(value, str | int | float) and not isinstance(value, bool)
