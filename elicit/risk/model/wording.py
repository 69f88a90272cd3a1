"""The messages that speak of how a model file is written, in the terms of each format.

An Open-PSA file or a workbook is converted to the content of a YAML file, and all then pass the same checks. A check
that several formats can fail takes its words from the model's `Wording`, unless they suit them all.
"""

from dataclasses import dataclass, replace


@dataclass(frozen=True, kw_only=True)
class Wording:
    """Each field is a message. The check fills in the parts in braces."""

    nothing_to_compute: str
    too_large: str
    number_as_name: str
    bad_formula: str
    not_a_probability: str
    mixed_fork: str
    overlapping_fork: str
    incomplete_fork: str
    fork_sum: str
    unknown_variant: str
    no_options: str
    # An Open-PSA model cannot have the faults below, so it needs no words of its own for them.
    unknown_dimension: str = '{name} is not under "contexts". {hint}'
    no_contexts: str = 'Name the contexts with "per", or give one value.'
    mixed_table: str = (
        "Each level of a table takes the values of only one context. "
        "For a second context, nest another table."
    )
    incomplete_table: str = 'Add one, or write "{value}: absent" for a node that does not apply there.'
    add_dimension: str = 'Add it to "per", or name a value, as in {example}.'
    unknown_source: str = 'The source {name} is not under "confidence". {hint}'
    sum_or_formula: str = '{name} needs either "sum" or "formula". Give one of them.'
    sum_without_tree: str = 'A "sum" runs over sequences. Add an event tree, or use "formula".'
    unused_fork: str = 'No branch leads to {name}. Add "then: {fork}" to one, or remove the fork.'
    endless_forks: str = 'Check that "then" does not lead in a circle.'
    one_condition: str = 'Give it one of "when", "unless" and "probability" (which may be "remainder").'
    one_outcome: str = 'Keep one of "branches", "then" and "scenario".'
    unknown_fork: str = '{name} is not under "forks". {hint}'
    no_appraisal: str = 'Add an "appraisal" with metric, years and discount_rate.'
    unknown_in_metrics: str = '{name} is not under "metrics". {hint}'
    unknown_in_scenarios: str = '{name} is not under "scenarios". {hint}'
    unknown_in_costs: str = '{name} is not under "costs". {hint}'
    metric: str = "metric"


YAML = Wording(
    nothing_to_compute='The model has nothing to compute. Add "fault_trees" or "event_trees".',
    too_large=(
        "With its contexts written out, the model has over {entries:,} nodes, gates, parameters and "
        "branches, or {terms:,} uses of them. Split it."
    ),
    number_as_name=(
        "{name} cannot be a name. "
        "If it belongs to the number before it, write that with a decimal point and no comma."
    ),
    bad_formula="{reason}",
    not_a_probability="{distribution} reaches outside 0 to 1. Give it minimum=0 and maximum=1.",
    mixed_fork=(
        "The fork mixes events and probabilities. "
        'Use "when" or "probability" throughout, apart from one remainder.'
    ),
    overlapping_fork=(
        "Two branches of {fork} can be taken at once, so they do not sum to 1. "
        'Make their events exclusive, or give each a "probability".'
    ),
    incomplete_fork='The branches of {fork} do not sum to 1. Add one with "probability: remainder".',
    # A study keeps any model as YAML text, and new values can break a sum. So these words name no key.
    fork_sum="The branches of {fork} sum to {total}, not 1. Correct them, or let one take the remainder.",
    unknown_variant="{name} is not a variant of this model. {hint}",
    no_options='The model has no risk control options. Add some under "options".',
)

OPEN_PSA = Wording(
    nothing_to_compute=(
        "The model has nothing to compute. Add a <define-gate>, or a <define-initiating-event> with its "
        "<define-event-tree>."
    ),
    too_large=(
        "The model has over {entries:,} events, gates, parameters and paths, or {terms:,} uses of them. "
        "Split it."
    ),
    number_as_name="{name} cannot be a name. Start it with a letter.",
    # The reader writes the formula itself, so only its size can be wrong.
    bad_formula="The expression is too long, or nested too deep. Move a part of it into a <define-parameter>.",
    not_a_probability=(
        "The deviate reaches outside 0 to 1, so it cannot be a probability. "
        "Make it narrower, or use a <beta-deviate>."
    ),
    mixed_fork=(
        "The fork mixes formulas and expressions. "
        "Use <collect-formula> on all its paths, or <collect-expression> on all of them."
    ),
    overlapping_fork=(
        "Two paths of the fork after {fork} can be taken at once, so they do not sum to 1. "
        "Change each <collect-formula> so that only one of them can be true."
    ),
    incomplete_fork=(
        "The paths of the fork after {fork} do not sum to 1. "
        "Add a <path> whose <collect-formula> is true when none of the others is."
    ),
    fork_sum=(
        "The paths of the fork after {fork} sum to {total}, not 1. "
        "Correct the value in each <collect-expression>."
    ),
    unknown_variant="An Open-PSA model has no variants, so {name} cannot be used. Leave the variant out.",
    no_options=(
        "An Open-PSA model cannot hold risk control options. "
        "To weigh a change, evaluate the model with the old values and with the new ones."
    ),
)

WORKBOOK = replace(
    YAML,
    nothing_to_compute="The model has nothing to compute. Add a gate, an event tree or a safety level.",
    number_as_name="{name} cannot be a name. Start it with a letter.",
    mixed_fork=(
        'The fork mixes events and probabilities. Write "when" or "unless" for all its branches, '
        "or a probability for all of them, apart from one remainder."
    ),
    overlapping_fork=(
        "Two branches of {fork} can be taken at once, so they do not sum to 1. "
        'Write "when" for one and "unless" for the other, or give each a probability.'
    ),
    incomplete_fork='The branches of {fork} do not sum to 1. Add a row for a branch whose probability is "remainder".',
    no_options='The model has no risk control options. Add some on the sheet "Options".',
    unknown_dimension='{name} is not a dimension on the sheet "Model contexts". {hint}',
    no_contexts='Name its dimension under "For each", or give one value for all contexts.',
    mixed_table=(
        "The columns that are filled in this row start with values of different dimensions. "
        'Use headings such as "Probability @ day/summer", with the dimensions in one order.'
    ),
    incomplete_table=(
        'Give one in a column whose heading ends in "@ {value}", or in the plain column. '
        'Write "absent" for an event that does not apply there.'
    ),
    add_dimension='Name that under "For each", or name a value, as in {example}.',
    unknown_source='The source {name} is not on the sheet "Sources". Add it there, or correct it. {hint}',
    sum_or_formula='{name} needs either "Sum of" or "Formula". Fill in one of them.',
    sum_without_tree='"Sum of" runs over sequences. Add an event tree, or use the column "Formula".',
    unused_fork='No row leads to the part {name}. Name it under "Continues in", or remove its rows.',
    endless_forks='Check that "Continues in" does not lead in a circle.',
    one_condition=(
        'Write one thing as its probability: a number, "remainder", or "when" or "unless" and a name. '
        "If several rows give it, make them agree."
    ),
    one_outcome='Fill in either "Scenario" or "Continues in".',
    unknown_fork='No row of this tree has {name} under "Part". {hint}',
    no_appraisal='On the sheet "Model", fill in the safety level, years and discount rate of the appraisal.',
    unknown_in_metrics='{name} is not on the sheet "Safety levels". {hint}',
    unknown_in_scenarios='{name} is not on the sheet "Consequences". {hint}',
    unknown_in_costs='{name} is not on the sheet "Costs". {hint}',
    metric="safety level",
)
