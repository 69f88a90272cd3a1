"""Several panels side by side: those of different studies, or the groups of one panel."""

import math
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from elicit.analysis.answers.matching import Unmatched, match_questions, why_unmatched
from elicit.analysis.answers.pooling import Pooling
from elicit.analysis.inputs.mapping import SUFFICIENT
from elicit.analysis.levels.by_round import levels_in
from elicit.analysis.levels.quantification import Quantification
from elicit.analysis.round_data import RoundData
from elicit.distributions import Floats
from elicit.errors import ElicitError, counted, in_a_sentence
from elicit.stats.arrays import finite_or_none
from elicit.stats.summary import effective_number
from elicit.study.question import Question


@dataclass(frozen=True)
class PanelLevel:
    """`p05` and `p95` are the ends of the overall interval, which only a whole study has."""

    name: str
    label: str
    unit: str
    value: float | None
    p05: float | None = None
    p95: float | None = None


@dataclass(frozen=True)
class Panel:
    """A study's panel, or one group of it. `notes` are what a reader must know before relying on its figures."""

    name: str
    round: int
    experts: int
    pooling: str
    simulated: bool
    provisional: bool
    too_small: bool
    levels: list[PanelLevel]
    notes: list[str]


@dataclass(frozen=True)
class Figure:
    """What one panel said. `value` is its pooled value, or its mean for ranks and ratings that are not pooled."""

    question: str
    answers: int
    value: float | None


@dataclass(frozen=True)
class SameQuestion:
    """One central part of a question, with a figure by the name of each panel that was asked it."""

    question: Question
    part: int
    figures: dict[str, Figure]


@dataclass(frozen=True)
class SideBySide:
    """`by` is the background item that sets the groups apart. With groups, `whole` is their panel."""

    panels: list[Panel]
    questions: list[SameQuestion]
    notes: list[str]
    unmatched: list[Unmatched] = field(default_factory=list)
    by: str = ""
    whole: Panel | None = None


def _panel(data: RoundData, name: str, levels: list[PanelLevel], notes: list[str], experts: int) -> Panel:
    pooling, is_small = data.settings.pooling, experts < SUFFICIENT
    small = [f"With {counted(experts, 'expert')}, it is too small to mean much."] * is_small
    return Panel(
        name, data.round, experts, pooling, data.simulated, data.provisional, is_small, levels, small + notes
    )


def of_studies(studies: Sequence[tuple[RoundData, Quantification | None, list[str]]]) -> SideBySide:
    """Each study comes with its result, if it has one, and its notes. Only anonymous figures are used."""
    rounds = [data for data, _, _ in studies]
    panels = [
        _panel(data, data.study, _levels_of(made) if made else [], notes, len(data.matrix.experts))
        for data, made, notes in studies
    ]
    questions, unmatched = [], []
    for same in match_questions([each.questionnaire for each in rounds]):
        first, asked = next(iter(same.items()))
        if len(same) == 1:
            others = [(each.study, each.questionnaire) for each in rounds if each is not rounds[first]]
            unmatched.append(
                Unmatched(rounds[first].study, asked.id, asked.label, why_unmatched(asked, others))
            )
            continue
        question = rounds[first].matrix.questions[asked.id]
        questions += [
            SameQuestion(
                question,
                part,
                {rounds[at].study: _figure(rounds[at], each.id, part) for at, each in same.items()},
            )
            for part in question.central
        ]
    return SideBySide(panels, questions, _differences(rounds, bool(questions)), unmatched)


def _levels_of(made: Quantification) -> list[PanelLevel]:
    return [
        PanelLevel(each.name, each.label, each.unit, each.value, *((ends.p05, ends.p95) if ends else ()))
        for each in made.levels
        for ends in [made.overall(each.name)]
    ]


def _figure(data: RoundData, name: str, part: int) -> Figure:
    result = data.anonymous_results[name]
    found = result.parts[part]
    if data.pooling.method_for(result.question) is None:
        return Figure(name, result.n, found.summary.mean)
    return Figure(name, result.n, result.value if found is result.main else found.pooled)


def _differences(rounds: Sequence[RoundData], matched: bool) -> list[str]:
    def differ(*values: object) -> bool:
        return any(each != values[0] for each in values)

    notes = {
        "No question is the same in two of these studies.": not matched,
        "The studies describe different systems, so the same words may be about different things.": differ(
            *(each.questionnaire.file.system.text.split() for each in rounds)
        ),
        "The studies pool their answers in different ways, which can itself make their values differ.": differ(
            *((each.settings.pooling, each.settings.point) for each in rounds)
        ),
        "The studies have different models, so their levels do not differ by the answers alone.": differ(
            *(each.model_version for each in rounds if each.model)
        ),
        "The questions show the individual answers. The levels also use a workshop's consensus.": any(
            each.agreed for each in rounds
        ),
    }
    return [text for text, holds in notes.items() if holds]


def of_groups(data: RoundData, by: str, groups: Mapping[str, Collection[str]]) -> SideBySide:
    """Each group is pooled as the whole panel is, with the same weights. A consensus belongs to no group."""
    had_consensus, data = bool(data.agreed), data.individual
    matrix = data.matrix
    rows = {name: [matrix.experts.index(each) for each in members] for name, members in groups.items()}
    pooled = {name: _pooled(data.pooling, each) for name, each in rows.items()}
    questions = [
        SameQuestion(
            question, part, {name: _of_rows(data, question, part, rows[name], pooled[name]) for name in rows}
        )
        for question in matrix.questions.values()
        for part in question.central
    ]
    panels = [
        _panel(data, name, _levels_at(data, pooled[name]), _thin(data, each, pooled[name]), len(each))
        for name, each in rows.items()
    ]
    main = levels_in(data)
    resting = [
        f"{each.name} rests on {counted(each.placeholders, 'placeholder')}."
        for each in main
        if each.placeholders
    ]
    whole = _panel(data, "Whole panel", _levels_at(data, data.pooled), resting, len(matrix.experts))
    notes = ["Small groups differ by chance alone. A difference is a reason to ask why, and not a finding."]
    notes += ["A workshop's consensus is left out, also for the whole panel."] * had_consensus
    return SideBySide(panels, questions, notes, by=by, whole=whole)


def _pooled(pooling: Pooling, rows: list[int]) -> Floats:
    matrix = pooling.matrix
    own = replace(matrix, experts=tuple(matrix.experts[each] for each in rows), values=matrix.values[rows])
    return replace(pooling, matrix=own, method_weights=pooling.method_weights[rows]).pooled()


def _of_rows(data: RoundData, question: Question, part: int, rows: list[int], pooled: Floats) -> Figure:
    column = data.matrix.columns[question.id][part]
    given = data.matrix.numbers[rows, column]
    given = given[~np.isnan(given)]
    value = pooled[column] if data.pooling.method_for(question) else given.mean() if given.size else math.nan
    return Figure(question.id, given.size, finite_or_none(value) if given.size else None)


def _levels_at(data: RoundData, pooled: Floats) -> list[PanelLevel]:
    with suppress(ElicitError):  # such as a study with no model
        metrics = data.mapping.model.metrics
        found = data.mapping.levels(np.where(np.isnan(pooled), data.pooled, pooled)[None], data.outputs)
        return [
            PanelLevel(
                name,
                metrics[name].label or name if name in metrics else name,
                metrics[name].unit if name in metrics else "probability",
                finite_or_none(each[0]),
            )
            for name, each in found.items()
        ]
    return []


def _thin(data: RoundData, rows: list[int], pooled: Floats) -> list[str]:
    """Where the group's level rests on less than its size suggests."""
    used = []
    with suppress(ElicitError):
        used = data.mapping.used
    lacking, few = 0, 0
    for question in used:
        column = data.matrix.centre(question)[0]
        weights = data.pooling.weights[rows, column][~np.isnan(data.matrix.values[rows, column])]
        if np.isnan(pooled[column]):
            lacking += 1
        elif len(rows) >= SUFFICIENT and not (weights.any() and effective_number(weights) > SUFFICIENT - 0.5):
            few += 1
    facts = [
        f"takes the whole panel's value for {counted(lacking, 'question')} on which the group gave none"
        * bool(lacking),
        f"rests on fewer than {SUFFICIENT} experts for {counted(few, 'question')}" * bool(few),
    ]
    return [f"Its level {in_a_sentence([each for each in facts if each])}."] if lacking or few else []
