"""The readers' messages in the editor's words. They name its fields, and not the keys of a file."""

from dataclasses import replace
from pathlib import PurePath
from typing import Any

from elicit.authoring.editing.content import Content, Place
from elicit.authoring.editing.described import steps_of
from elicit.authoring.editing.places import label_near
from elicit.errors import Channel, Entry, Key, Location, quote, with_fields, worded
from elicit.risk.model.wording import YAML

EDITOR = replace(
    YAML,
    nothing_to_compute="The model has nothing to compute. Add a fault tree or an event tree.",
    number_as_name="{name} cannot be a name. Start it with a letter.",
    mixed_fork=(
        "The fork mixes events and probabilities. "
        "Use events throughout, or probabilities throughout, apart from one branch that takes the rest."
    ),
    overlapping_fork=(
        "Two branches of {fork} can be taken at once, so they do not sum to 1. "
        "Take one if the event occurs and the other if it does not, or give each a probability."
    ),
    incomplete_fork="The branches of {fork} do not sum to 1. Add a branch that takes the rest.",
    fork_sum="The branches of {fork} sum to {total}, not 1. Correct them, or let one take the rest.",
    unknown_dimension='{name} is not a group under "Contexts". {hint}',
    no_contexts='Choose its contexts under "Differs by", or give one value.',
    incomplete_table='Add one under "Values", or write "absent" for an event that does not apply there.',
    add_dimension='Add that under "Differs by", or name a context, as in {example}.',
    unknown_source='The source {name} has no confidence yet. Give it one under "Values".',
    sum_or_formula="{name} needs a consequence to total, or else a formula. Fill in one of them.",
    sum_without_tree="An expected total needs an event tree. Add one, or give a formula.",
    unused_fork="No branch leads to the shared fork {name}. Let a branch lead to it, or remove it.",
    endless_forks="Check that the shared forks do not lead in a circle.",
    one_condition='Choose that under "Taken".',
    one_outcome="Keep either its outcome or its fork.",
    unknown_fork="{name} is not a shared fork. {hint}",
    unknown_in_metrics="{name} is not a safety level. {hint}",
    unknown_in_scenarios="{name} is not an outcome. {hint}",
    metric="safety level",
)


def in_the_editor(message: str, content: Content, place: Place) -> str:
    """The editor's words for a message about a place in a draft."""

    def labelled(entry: Entry) -> str:
        if isinstance(entry, Key):
            return quote(label_near(content, place, entry.name))
        # Only the schema tells a key of ours from a name that the user chose, such as a context called "unit".
        for depth, step in reversed(list(enumerate(steps_of(content, place), 1))):
            if place[depth] == entry.name:
                is_ours = not step.is_entry and step.hint is not Any
                return quote(step.about.editor_label) if is_ours else entry
        return entry

    message = with_fields(message, Location, lambda where: PurePath(where).name)
    return worded(with_fields(message, Entry, labelled) if place else message, Channel.EDITOR)
