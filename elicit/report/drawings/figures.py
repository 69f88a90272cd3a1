"""The drawings of one tree, or of a whole model, with their titles and captions."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from itertools import chain
from string import ascii_lowercase
from typing import TYPE_CHECKING

from elicit.errors import Code, ElicitError, in_a_sentence, quote, suggest
from elicit.report.drawings.event_trees import Ends, draw_event_tree
from elicit.report.drawings.event_ways import Way, added, ways_of
from elicit.report.drawings.fault_boxes import (
    MOST_VALUES,
    Box,
    empty_boxes,
    filled,
    label_of,
    names_under,
    shown_values,
    with_conflicts,
)
from elicit.report.drawings.fault_trees import draw_fault_tree
from elicit.report.drawings.sheets import WIDTH, Figure, Frame
from elicit.report.drawings.text import readable, width_of
from elicit.report.drawings.values import TreeValues, model_values, study_values
from elicit.report.formatting import NONE, figure, level_name, node_name, plain
from elicit.risk import Model

if TYPE_CHECKING:
    from elicit.analysis.levels.quantification import Quantification

FAULT_TREE, EVENT_TREE = "fault tree", "event tree"
_LONGEST_OUTCOME, _MOST_NAMED, _NARROW, _MOST_RECORDS = 230, 12, 440, 8
_NO_VALUE = "A dash stands for a value that is not set yet, or that cannot be worked out."
_SEE_FAULT_TREE = "Where a fault tree decides a branch, that tree shows where the values come from."


def tree_figures(model: Model, quantification: "Quantification | None" = None) -> list[Figure]:
    """Every tree of a model on page-sized sheets, with a study's values or else the model's own."""
    return model_figures(study_values(model, quantification) if quantification else model_values(model))


def model_figures(values: TreeValues, names: Sequence[str] = (), metric: str | None = None) -> list[Figure]:
    """The event trees, then the fault trees. Contexts share a drawing where they can.

    `names` limits it to some event trees or gates. A name without its context stands for all contexts.
    """
    model = values.model
    events, tops = list(model.event_trees), list(model.top_events)
    if names:
        parts = {**model.event_trees, **model.gates}
        known = dict.fromkeys([*(part.kind for part in parts.values()), *parts])
        if unknown := [name for name in names if name not in known]:
            message = (
                f"{quote(unknown[0])} is no event tree or gate of the model. {suggest(unknown[0], known)}"
            )
            raise ElicitError(message, code=Code.UNKNOWN_NAME)
        events, tops = (
            [name for name, part in each.items() if name in names or part.kind in names]
            for each in (model.event_trees, model.gates)
        )
    figures = [*_event_trees(values, events, metric), *_fault_trees(values, tops)]
    seen: Counter[str] = Counter()
    for index, each in enumerate(figures):  # names that differ only in case or punctuation
        seen[each.name] += 1
        if seen[each.name] > 1:
            figures[index] = replace(each, name=f"{each.name}_{seen[each.name]}")
    return figures


def fault_tree(values: TreeValues, top: str, *, narrow: bool = False) -> list[Figure]:
    """The sheets of the tree below one gate, in one context. `narrow` ones suit half of a screen."""
    return _fault_trees(values, [top], _NARROW if narrow else WIDTH)


def event_tree(values: TreeValues, name: str, metric: str | None = None) -> list[Figure]:
    """The sheets of one event tree. The consequences are those of `metric`, by default the main safety level."""
    return _event_trees(values, [name], metric)


def risk_metrics(model: Model) -> list[str]:
    """The metrics that are sums of frequency times consequence."""
    return [name for name, metric in model.metrics.items() if metric.formula is None]


def _contexts(names: Sequence[str], separator: str) -> str:
    listed = separator.join(plain(name.partition("@")[2]).lower() for name in names[:_MOST_NAMED])
    return listed + f" and {len(names) - _MOST_NAMED} more" * (len(names) > _MOST_NAMED)


def _subject(model: Model, label: str, names: Sequence[str]) -> str:
    """A tree's label with its contexts, such as "Fire (closed and open)". A whole dimension is not spelled out."""
    if len(names) == 1:
        return node_name(names[0], label)
    contexts = (name.partition("@")[2].split("/") for name in names)
    dimensions = [tuple(dict.fromkeys(words)) for words in zip(*contexts, strict=True)]
    shown = f"{len(names)} contexts"
    if len(names) == math.prod(map(len, dimensions)) <= _MOST_NAMED:
        limited = [in_a_sentence(words) for words in dimensions if words not in model.contexts.values()]
        shown = plain("; ".join(limited)).lower() or "all contexts"
    return f"{label} ({shown})"


def _fault_trees(values: TreeValues, tops: Sequence[str], width: int = WIDTH) -> list[Figure]:
    model = values.model
    alike: dict[tuple[str, tuple[Box, ...]], dict[tuple[str, ...], list[str]]] = {}
    for top in tops:
        names = names_under(model, top)
        # The basic events come apart, so that they keep their values in a tree that is too large to solve.
        numbers = values.numbers(name for name in names if name in model.nodes)
        numbers |= values.numbers(name for name in names if name in model.gates)
        by_values = alike.setdefault((model.gates[top].kind, empty_boxes(values, names)), {})
        by_values.setdefault(shown_values(values, names, numbers), []).append(top)
    figures = []
    for (_, boxes), by_values in alike.items():
        columns = list(by_values)
        for start in range(0, len(columns), MOST_VALUES):
            shown = columns[start : start + MOST_VALUES]
            has_gaps = any(value.partition(" ")[0] == NONE for each in shown for value in each)
            frame = _fault_frame(values, [by_values[each] for each in shown], has_gaps)
            trees = [names_under(model, top) for top in frame.trees]
            notes = [*frame.notes, *_record_notes(values, chain(*trees))]
            figures += draw_fault_tree(
                replace(frame, width=width, notes=notes), with_conflicts(values, filled(boxes, shown), trees)
            )
    return figures


def _fault_frame(values: TreeValues, groups: Sequence[Sequence[str]], has_gaps: bool) -> Frame:
    names = tuple(name for group in groups for name in group)
    top = values.model.gates[names[0]]
    explanation = (
        f"Each box gives {'its share of the frequency' if top.share else 'the probability of its event'}."
    )
    key = ""
    if len(groups) > 1:
        pairs = zip(ascii_lowercase, groups, strict=False)
        key = "Contexts: " + " ".join(f"({letter}) {_contexts(group, '; ')}." for letter, group in pairs)
        key += " A value with no letter holds in all of them."
    elif len(names) > 1:
        key = f"The tree and its values are the same in these contexts: {_contexts(names, '; ')}."
    notes = [" ".join([explanation, *[_NO_VALUE] * has_gaps, *_phases(values.model), *values.notes])]
    tier = values.model.tiers.get(top.tier, top.tier)
    named = f" “{tier}”" * (tier not in (top.tier, top.label))
    title = f"Fault tree{named}: {_subject(values.model, label_of(top), names)}"
    return Frame(FAULT_TREE, names, title, f"{explanation} {key}", key, notes)


def _record_notes(values: TreeValues, parts: Iterable[str]) -> list[str]:
    """Those that conflict come first, since a sheet has room for only some."""
    found = sorted(values.records_at(parts), key=lambda each: not each.conflict)
    more = [f"Further records that are tagged in this tree: {len(found) - _MOST_RECORDS}."]
    return [f"[{each.tag}] {each.text}" for each in found[:_MOST_RECORDS]] + more * bool(
        found[_MOST_RECORDS:]
    )


def _phases(model: Model) -> list[str]:
    return ["Values are means over the phases of the mission."] * bool(model.alignments)


def _event_trees(values: TreeValues, names: Sequence[str], metric: str | None) -> list[Figure]:
    model, sums = values.model, risk_metrics(values.model)
    if metric is not None and metric not in sums:
        message = (
            f"{quote(metric)} is no metric that sums frequency times consequence. {suggest(metric, sums)}"
        )
        raise ElicitError(message, code=Code.UNKNOWN_NAME)
    metric = metric or (values.level if values.level in sums else next(iter(sums), None))
    total = values.numbers([metric])[metric] if metric and names else None
    alike: dict[Hashable, dict[str, Way]] = {}
    for name, way in ways_of(values, names, metric).items():
        alike.setdefault((model.event_trees[name].kind, way.outline()), {})[name] = way
    figures = []
    for ways in alike.values():
        shown, start = tuple(ways), added(list(ways.values()))
        outcomes, outcome_key = _outcomes(model, start)
        explanation = "Each branch gives its probability, given all before it."
        if metric:
            part = model.metrics[metric]
            explanation += (
                f" Frequency times consequence adds up to {level_name(metric, part.label)}, which is "
                f"{f'{figure(total)} {part.unit}'.strip()} in the whole model. The shares are of that total."
            )
        key = (
            f"These contexts have the same branches: {_contexts(shown, '; ')}. Their frequencies are added, "
            "and a consequence is their mean, weighted by frequency."
        ) * (len(shown) > 1)
        has_gaps = any(way.shown == NONE or figure(way.frequency) == NONE for way in start.walk())
        tree = model.event_trees[shown[0]]
        has_marks_elsewhere = bool(values.marks) and any(event in model.gates for event in tree.events())
        remarks = [*[_SEE_FAULT_TREE] * has_marks_elsewhere, *[_NO_VALUE] * has_gaps, *_phases(model)]
        notes = [outcome_key, " ".join([explanation, *remarks, *values.notes])]
        notes += _record_notes(
            values, (part for first in ways.values() for way in first.walk() for part in way.parts)
        )
        label = readable(tree.kind) if tree.label in ("", tree.kind) else tree.label
        title = f"Event tree: {_subject(model, label, shown)}"
        frame = Frame(EVENT_TREE, shown, title, f"{explanation} {key}", key, notes)
        figures += draw_event_tree(frame, start, Ends(outcomes, _frequency_heading(model, shown), total))
    return figures


def _frequency_heading(model: Model, names: Sequence[str]) -> str:
    """Only a parameter has a unit. That of a formula is unknown."""
    formulas = (model.event_trees[name].frequency for name in names)
    units = {model.parameters[each].unit if each in model.parameters else "" for each in map(str, formulas)}
    return f"Frequency {units.pop()}".strip() if len(units) == 1 else "Frequency"


def _outcomes(model: Model, start: Way) -> tuple[dict[str, str], str]:
    """The words for each scenario. A few long labels would make every row high, so a key explains their names."""
    reached = dict.fromkeys(way.scenario for way in start.walk() if way.scenario)
    scenarios = [name for name in {**model.scenarios, **reached} if name in reached]
    labels = {name: model.scenarios.get(name, name) for name in scenarios}
    labels = {name: readable(name) if label == name else label for name, label in labels.items()}
    if len(labels) > _MOST_NAMED or all(width_of(label) <= _LONGEST_OUTCOME for label in labels.values()):
        return labels, ""
    key = " ".join(f"{readable(name)}: {label.rstrip('.')}." for name, label in labels.items())
    return {name: readable(name) for name in labels}, key
