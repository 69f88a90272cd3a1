"""The readers' messages, reworded for the editor: they name its fields, and not the keys of a file."""

import re
from dataclasses import replace

from elicit.authoring.editing.places import LABELS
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

# For the messages that have the same words for every format of file.
_REWORDINGS = {
    r" \(\w+\.yaml(?::\d+)?\)": "",
    r"A gate needs one list of inputs\..*": "The gate has no causes yet. Add one below it.",
    r'^"(not|xor)" takes (one input|two inputs)\..*': r"This gate takes \2. Join any others in a gate below it.",
    r'Use "sum"\.': "Make this gate a SUM.",
    r"The fork has no branches\. Add some\.": "Nothing follows yet. Add a fork.",
    r'This branch needs a "scenario"\..*': "This branch has no outcome yet. Choose one, or add a fork.",
    r"is not a scenario\.": "is not an outcome.",
    r"take the remainder": "take the rest",
    r'Use it as a "probability"': "Use it as a probability",
    r'is not listed under "contexts"': "is not among the contexts",
    r'Name one under "feeds", or write "feeds: nothing"': 'Choose one under "Feeds", or choose "Nothing"',
    r'Give "values", or write "feeds: nothing"': 'Give the points values, or let it feed "Nothing"',
    r'Write "feeds: nothing"': 'Let it feed "Nothing"',
    r'Write "feeds: \{option.*': "Choose what each option feeds.",
    r'change the source, or list (?:the node|it) under "\w+".*': (
        'change its source, or list it under "What to ask" as deliberately not asked.'
    ),
    r"List them as id: label\.": "Add them to the table.",
    r"Write them like \{.*": "Add at least the first and the last to the table.",
    r"such as \[5, 50, 95\]": "such as 5; 50; 95",
    r"cannot be an id": "cannot be a short name",
    r"is missing\. Add it\.": "is empty. Fill it in.",
}
_QUOTED_KEY = re.compile(f'"({"|".join(LABELS)})"(?![?] *$)')  # but not the name in: Did you mean "unit"?


def reworded(message: str) -> str:
    for pattern, words in _REWORDINGS.items():
        message = re.sub(pattern, words, message)
    return _QUOTED_KEY.sub(lambda found: f'"{LABELS[found[1]]}"', message)
