"""Panels side by side, for the terminal and the app. No report shows these tables."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from elicit.analysis.levels.side_by_side import Panel, PanelLevel, SameQuestion, SideBySide
from elicit.report import formatting
from elicit.report.printouts import Printout, with_rows
from elicit.report.table import Table, build_table, numbers, words

ONLY_FOR_FACILITATORS = (
    "Do not pass these figures on. One expert's answers can follow from the groups by subtraction."
)


def _shown(found: SideBySide) -> list[Panel]:
    return [*found.panels, *([found.whole] if found.whole else [])]


def _level(level: PanelLevel | None) -> str | None:
    if level is None:
        return None
    ends = f" ({formatting.span(level.p05, level.p95)})" if level.p05 is not None else ""
    return formatting.figure(level.value) + ends


def panel_table(found: SideBySide) -> Table:
    panels = _shown(found)

    def state(panel: Panel) -> str | None:
        marks = {"too small": panel.too_small, "SIMULATED": panel.simulated, "provisional": panel.provisional}
        return ", ".join(mark for mark, holds in marks.items() if holds) or None

    return build_table(
        f"Groups by {found.by}" if found.by else "Panels",
        words("Group" if found.by else "Study", (each.name for each in panels)),
        numbers("Round", (each.round for each in panels)),
        numbers("Experts", (each.experts for each in panels)),
        words("Pooling", (formatting.pooling(each.pooling) for each in panels)),
        words("Note", map(state, panels), drop_when_empty=True),
    )


def level_table(found: SideBySide) -> Table:
    """Levels share a row only if their name and their unit are the same."""
    panels = _shown(found)
    held = [{(each.name, each.unit): each for each in panel.levels} for panel in panels]
    levels = {key: each for own in held for key, each in own.items()}
    return build_table(
        "Safety levels",
        words("Level", (formatting.level_name(each.name, each.label) for each in levels.values())),
        words("Unit", (each.unit for each in levels.values()), drop_when_empty=True),
        *(
            numbers(panel.name, (_level(own.get(key)) for key in levels))
            for panel, own in zip(panels, held, strict=True)
        ),
        note="A group's level is the model's result if only that group had answered."
        if found.by
        else "The overall 90 % interval is in brackets.",
    )


def _cell(row: SameQuestion, panel: str) -> str:
    if (figure := row.figures.get(panel)) is None:
        return "not matched"
    return f"{formatting.as_asked(row.question, figure.value)} ({figure.answers})"


def question_table(found: SideBySide, *, ids: bool = False) -> Table:
    rows = found.questions
    return build_table(
        "The same questions",
        words(
            "Question",
            (
                each.question.id_of(each.part)
                if ids
                else f"{formatting.plain(each.question.tier)}: {each.question.label_of(each.part)}"
                for each in rows
            ),
        ),
        words("Unit", (each.question.after_number for each in rows), drop_when_empty=True),
        *(numbers(panel.name, (_cell(each, panel.name) for each in rows)) for panel in found.panels),
        note="Each cell has the pooled value, and the number of answers in brackets. Ranks and plain ratings have "
        "their mean. Fewer than five answers mean little.",
    )


def unmatched_table(found: SideBySide, *, ids: bool = False) -> Table:
    rows = found.unmatched
    return build_table(
        "Questions that could not be matched",
        words("Study", (each.study for each in rows)),
        words("Question", (each.question if ids else each.label for each in rows)),
        words("Why", (each.reason for each in rows)),
    )


def cautions(found: SideBySide) -> Iterator[str]:
    yield from [ONLY_FOR_FACILITATORS] * bool(found.by)
    yield from found.notes
    yield from (f"{panel.name}: {note}" for panel in _shown(found) for note in panel.notes)


def side_by_side_printout(found: SideBySide) -> Printout:
    yield from with_rows(panel_table(found), level_table(found))
    yield from cautions(found)
    yield from with_rows(question_table(found, ids=True), unmatched_table(found, ids=True))


def side_by_side_json(found: SideBySide) -> dict[str, Any]:
    key = "groups" if found.by else "studies"
    return {
        **({"by": found.by, "whole": asdict(found.whole)} if found.whole else {}),
        key: list(map(asdict, found.panels)),
        "questions": [
            {
                "question": each.question.id_of(each.part),
                "label": each.question.label_of(each.part),
                "unit": each.question.stored_unit,
                key: {name: asdict(figure) for name, figure in each.figures.items()},
            }
            for each in found.questions
        ],
        "unmatched": list(map(asdict, found.unmatched)),
        "notes": list(cautions(found)),
    }
