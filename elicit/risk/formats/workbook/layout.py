"""The sheets of a model's workbook and their columns. The reader, the writer and the sheet "Read me" all follow it."""

from dataclasses import replace

from elicit.tables.sheets.columns import Column, Form, Layout

FORMAT = 1


def _same(*words: str) -> dict[str, str]:
    return {word: word for word in words}


def _rare(*columns: Column) -> tuple[Column, ...]:
    return tuple(replace(column, rare=True) for column in columns)


def _name(heading: str, advice: str, *also: str) -> Column:
    return Column(heading, "", Form.NAME, advice, also=("name", "id", *also))


_A_NAME = "A name starts with a letter, and has only letters, digits, _ and -."
_A_VALUE = (
    "A number, a formula such as 1 - exp(-rate * hours), or a distribution such as beta(alpha=2, beta=8)."
)

LABEL = Column("Description", "label", Form.PROSE, "What it is, in words. Results show it.", also=("label",))
PER = Column(
    "For each",
    "per",
    Form.NAMES,
    'Repeats it for each value of these dimensions, from the sheet "Model contexts".',
    offers_from="Model contexts",
    also=("per",),
)
UNIT = Column("Unit", "unit", Form.PROSE, "Such as per year, or people. Units are never converted.")
SOURCE = Column(
    "Source",
    "source",
    Form.NAME,
    "Where the value is from. In a study, each input whose source is expert needs a question.",
    offers_from="Sources",
    by_context=True,
)
STATUS = Column(
    "Status",
    "status",
    Form.NAME,
    "Whether the value is inferred, fitted or invented.",
    offers=("inferred", "fitted", "invented"),
    by_context=True,
    rare=True,
)
NOTE = Column("Note", "note", Form.PROSE, "How the value was reached.", also=("notes",), by_context=True)
CONFIDENCE = Column(
    "Confidence",
    "confidence",
    Form.NAME,
    "How uncertain the value is in a simulation. Leave it empty to use the confidence of its source.",
    _same("low", "medium", "high", "none"),
    by_context=True,
    rare=True,
)
PLAIN_NAMES = Column(
    "Plain names",
    "plain_names",
    Form.FLAG,
    "Write yes if the names in this tree do not start with the tree's name.",
    rare=True,
)

# Fault trees

NUMBER = Column(
    "No.",
    "",
    Form.NUMBER,
    "Keeps the order of the rows, so that sorting cannot change a tree unnoticed. Leave it empty in new rows.",
)
TREE = Column(
    "Tree", "", Form.NAME, f"The fault tree that the row belongs to. {_A_NAME}", also=("fault tree",)
)
LEVEL = Column(
    "Level",
    "",
    Form.NUMBER,
    "1 for the top event, 2 for its inputs, 3 for theirs. The name is indented to match.",
)
EVENT = _name(
    "Name",
    "The top event has the name of its tree. An event of another tree is written as tree.name.",
    "event",
)
BASIC_EVENT, HOUSE_EVENT, TRANSFER = "basic event", "house event", "transfer"
TYPE = Column(
    "Type",
    "",
    Form.NAME,
    "A gate's inputs are the rows below it that are one level deeper. "
    "A transfer stands for a gate or event that is written elsewhere.",
    offers=(
        "OR",
        "AND",
        BASIC_EVENT,
        TRANSFER,
        "AT LEAST 2",
        "NOT",
        "XOR",
        "NAND",
        "NOR",
        "SUM",
        HOUSE_EVENT,
    ),
    also=("gate", "gate type"),
)
PROBABILITY = Column(
    "Probability",
    "probability",
    Form.VALUE,
    f'{_A_VALUE} Or "to be set", or "absent". For a house event, write true or false.',
    also=("value",),
    by_context=True,
)
SPREAD = Column(
    "Distribution",
    "distribution",
    Form.NAME,
    "A spread for a probability that is a plain number.",
    by_context=True,
    rare=True,
)
DRAW = Column(
    "Draw", "draw", Form.NAME, "Events with the same text here share one draw.", by_context=True, rare=True
)
TOP_EVENT = Column(
    "Also a top event", "top_event", Form.FLAG, "Write yes to list this gate among the results.", rare=True
)
SHARES = Column(
    "Shares", "shares", Form.FLAG, "Write yes if the tree holds parts of a frequency, not events.", rare=True
)
OF_A_TREE = (PER, SHARES, PLAIN_NAMES)
OF_A_NODE = (PROBABILITY, SOURCE, SPREAD, CONFIDENCE, DRAW, STATUS, NOTE)
FAULT_TREES = Layout(
    "Fault trees",
    "Each tree is an indented list. A row with only the tree's name and description starts it. "
    "The top event follows at level 1, and below each gate come its inputs, one level deeper.",
    (NUMBER, TREE, LEVEL, EVENT, TYPE, LABEL, *OF_A_NODE[:-1], *OF_A_TREE, TOP_EVENT, NOTE),
    (EVENT, TYPE),
    r"(fault trees?|ft)\b.*",
    frozen=4,
)

GROUP = _name("Group", "The name of the common-cause group.")
GROUP_MODEL = Column(
    "Model",
    "model",
    Form.NAME,
    "How failures are shared.",
    _same("beta-factor", "MGL", "alpha-factor", "phi-factor"),
)
MEMBERS = Column("Members", "members", Form.NAMES, "Their names. In the fault tree, each is a transfer.")
GROUP_PROBABILITY = replace(PROBABILITY, advice="The probability that one member fails, from any cause.")
GROUP_FACTOR = Column(
    "Factor", "", Form.VALUE, "The model's factors, in their order.", by_context=True, numbered=True
)
MEMBER_LABEL = Column(
    "Description of member", "", Form.PROSE, "In the order of the members.", rare=True, numbered=True
)
COMMON_CAUSES = Layout(
    "Common causes",
    "One row for each group of events that can fail from one cause.",
    (
        TREE,
        GROUP,
        LABEL,
        GROUP_MODEL,
        MEMBERS,
        GROUP_PROBABILITY,
        GROUP_FACTOR,
        SOURCE,
        STATUS,
        NOTE,
        MEMBER_LABEL,
    ),
    (TREE, GROUP),
    rare=True,
    frozen=2,
)

# Event trees

BEFORE_A_FORK = _rare(
    Column("Next fork", "fork", Form.NAME, "The functional event that the next fork asks about."),
    Column("Free fork", "free_fork", Form.FLAG, "Write yes if the next fork need not sum to 1."),
    Column("Factor", "factor", Form.VALUE, "A number that multiplies all that follows.", by_context=True),
    Column("Assumes", "assumes", Form.VALUE, "A condition that must hold.", by_context=True),
)
INITIATING_EVENTS = Layout(
    "Initiating events",
    "One row for each event tree, with how often it starts.",
    (
        name := _name("Initiating event", f"It gives its name to the event tree. {_A_NAME}", "event tree"),
        LABEL,
        Column(
            "Frequency",
            "frequency",
            Form.VALUE,
            "A number or a formula. To ask experts for it, make it a parameter and write that name here.",
            offers_from="Parameters",
            by_context=True,
        ),
        PER,
        Column("Only when", "when", Form.NAME, "A gate or event that every sequence needs.", rare=True),
        *BEFORE_A_FORK,
        PLAIN_NAMES,
    ),
    (name,),
)
EVENT_TREE = Column(
    "Initiating event",
    "",
    Form.NAME,
    "Where the sequence starts.",
    offers_from="Initiating events",
    also=("event tree", "tree"),
)
PART = Column(
    "Part",
    "",
    Form.NAME,
    'Names a part of the tree that other rows lead to, under "Continues in".',
    rare=True,
)
BRANCH = Column(
    "Branch", "", Form.NAME, "The name of the branch that the sequence takes at this fork.", numbered=True
)
CONDITION = Column(
    "Probability",
    "probability",
    Form.VALUE,
    'A number or formula; "remainder"; or "when" or "unless" and the name of a fault tree, gate or event. '
    "Give it once, in the first row that has the branch.",
    also=("condition",),
    by_context=True,
    numbered=True,
)
BRANCH_EVENT = Column(
    "Event", "", Form.NAME, "In a free fork: when or unless, beside a probability.", rare=True, numbered=True
)
OF_A_BRANCH = tuple(
    replace(column, numbered=True)
    for column in (
        SOURCE,
        *_rare(
            Column("Context", "context", Form.NAMES, "A context value that holds from this branch on."),
            LABEL,
            CONFIDENCE,
            STATUS,
            NOTE,
        ),
        *BEFORE_A_FORK,
    )
)
OF_AN_END = (
    Column("Scenario", "scenario", Form.NAME, "How the sequence ends.", offers_from="Consequences"),
    *_rare(
        Column(
            "Continues in", "then", Form.NAME, "The part of this tree that follows, in place of a scenario."
        ),
        Column("Sequence", "sequence", Form.NAME, "Rows with the same name here count as one sequence."),
    ),
)
EVENT_TREES = Layout(
    "Event trees",
    "One row for each sequence: its initiating event, the branch that it takes at each fork, and its scenario. "
    "Rows that start alike share those branches.",
    (EVENT_TREE, PART, BRANCH, CONDITION, *OF_AN_END, BRANCH_EVENT, *OF_A_BRANCH),
    (EVENT_TREE, BRANCH),
    r"(event trees?|et)\b.*|sequences",
)

# One row for each thing

PARAMETERS = Layout(
    "Parameters",
    "Any other number: a frequency, a rate, a duration or a consequence. Formulas use it by its name.",
    (
        name := _name("Parameter", _A_NAME),
        LABEL,
        Column("Value", "value", Form.VALUE, f'{_A_VALUE} Or "to be set".', by_context=True),
        UNIT,
        SOURCE,
        PER,
        STATUS,
        NOTE,
    ),
    (name,),
)
SCENARIO = _name("Scenario", "A way in which sequences end.")
CONSEQUENCES = Layout(
    "Consequences",
    "One row for each scenario. Add a column for each consequence, such as deaths, and use its heading in a "
    "safety level.",
    (SCENARIO, LABEL),
    (SCENARIO,),
    "scenarios?",
)
SAFETY_LEVELS = Layout(
    "Safety levels",
    'The results. Fill in either "Sum of" or "Formula".',
    (
        name := _name("Safety level", f"Such as PLL. {_A_NAME}"),
        LABEL,
        UNIT,
        Column(
            "Sum of",
            "sum",
            Form.VALUE,
            "A consequence, or a formula of consequences. It is multiplied by the frequency of each sequence, "
            "and added up.",
            also=("sum",),
        ),
        Column("Formula", "formula", Form.VALUE, "A formula of other safety levels, parameters and events."),
        Column("Reference", "reference", Form.NUMBER, "A published value to compare with.", rare=True),
    ),
    (name,),
    "metrics?",
)
OPTION = _name("Option", "A risk control option. Use one row for each of its changes.")
CHANGE = Column(
    "Change",
    "",
    Form.NAME,
    "What is done to the target.",
    {
        "multiply by": "scale",
        "set to": "set",
        "set branch to": "branches",
        "multiply frequency by": "frequency",
    },
)
TARGET = Column(
    "Target",
    "",
    Form.NAME,
    "A parameter, an event as tree.name, an event tree, or a branch as tree.branch.branch.",
)
AMOUNT = Column("Amount", "", Form.VALUE, "A number or a formula.", also=("value",))
OPTION_COSTS = Column(
    "Costs",
    "costs",
    Form.NAMES,
    "The names of its costs. Each cost is one way to pay for the option, and is appraised by itself.",
    offers_from="Costs",
)
OPTIONS = Layout(
    "Options",
    "The risk control options, and what each changes.",
    (OPTION, LABEL, TARGET, CHANGE, AMOUNT, OPTION_COSTS),
    (OPTION,),
    "risk control options?",
)
COSTS = Layout(
    "Costs",
    'What options cost. To weigh them, fill in the appraisal on the sheet "Model".',
    (
        name := _name("Cost", 'The name that an option gives under "Costs".'),
        LABEL,
        Column("Initial", "initial", Form.NUMBER, "Paid once, at the start."),
        Column("Annual", "annual", Form.NUMBER, "Paid every year."),
        Column("Periodic", "periodic", Form.NUMBER, "Paid in the years of the next column."),
        Column("In years", "years", Form.NUMBERS, "Such as 7; 14", also=("years",)),
        Column(
            "Exchange rate",
            "exchange_rate",
            Form.NUMBER,
            "Converts it to the appraisal's currency.",
            rare=True,
        ),
    ),
    (name,),
)
CONTEXTS = Layout(
    "Model contexts",
    "Cases for which a tree or parameter is repeated. To give a value for one of them, add a column with a heading "
    'such as "Probability @ night". The column with no @ then holds the value for all other contexts.',
    (
        name := _name("Dimension", "Such as time."),
        Column("Values", "", Form.NAMES, "Such as day; night"),
    ),
    (name,),
    "dimensions?",
)
SOURCES = Layout(
    "Sources",
    "The confidence in each source, which sets how uncertain its probabilities are in a simulation. "
    "If you list any source, list them all.",
    (
        name := _name("Source", "Such as expert or statistics."),
        replace(CONFIDENCE, advice="The confidence in its values.", by_context=False, rare=False),
    ),
    (name,),
)
GROUPS = Layout(
    "Exposed groups",
    "The people whose individual risk is given.",
    (
        name := _name("Group", "Such as crew."),
        LABEL,
        Column(
            "Exposure", "exposure", Form.NUMBER, "The share of the time that they are there, from 0 to 1."
        ),
        Column("Intolerable", "intolerable", Form.NUMBER, "The risk that is intolerable for them."),
    ),
    (name,),
    rare=True,
)
ALIGNMENT = Column("Alignment", "", Form.NAME, "One way to divide the mission into phases.")
ALIGNMENT_LABEL = replace(LABEL, heading="Description of alignment", also=(), rare=True)
PHASE = _name("Phase", "The name of the phase.")
TIME_FRACTION = Column("Time fraction", "time_fraction", Form.NUMBER, "Its share of the time, from 0 to 1.")
HOUSE_STATES = {
    state: Column(f"House events {word}", "", Form.NAMES, f"Those that are {word} in this phase.")
    for state, word in ((True, "true"), (False, "false"))
}
PHASES = Layout(
    "Phases",
    "One row for each phase of the mission.",
    (ALIGNMENT, PHASE, LABEL, TIME_FRACTION, *HOUSE_STATES.values(), ALIGNMENT_LABEL),
    (ALIGNMENT, PHASE),
    "alignments?",
    rare=True,
    frozen=2,
)
VARIANT = _name("Variant", "A named set of changes to the model.")
WHERE = Column("Where", "", Form.NAME, "The steps to the entry, such as parameters > leaks > value")
NEW_VALUE = Column("Value", "", Form.VALUE, "The new value, or (removed).")
VARIANTS = Layout(
    "Variants",
    "One row for each change that a variant makes.",
    (VARIANT, WHERE, NEW_VALUE),
    (VARIANT,),
    rare=True,
)
# The sheets with one row for each entry of a section, named in the first column.
LISTS: dict[tuple[str, ...], Layout] = {
    ("event_trees",): INITIATING_EVENTS,
    ("parameters",): PARAMETERS,
    ("metrics",): SAFETY_LEVELS,
    ("costs",): COSTS,
    ("individual_risk", "groups"): GROUPS,
}

# The sheet "Model"

SETTING = Column("Setting", "", Form.NAME)
SETTING_VALUE = Column("Value", "", Form.VALUE)
MEANING = Column("Meaning", "", Form.PROSE)
MODEL = Layout(
    "Model",
    "The title and other settings. An empty value takes the default.",
    (SETTING, SETTING_VALUE, MEANING),
    (SETTING, SETTING_VALUE),
    "model settings?",
)
WORKBOOK_FORMAT = Column("Workbook format", "", Form.NUMBER, "Leave this as it is.", also=("format",))
MODEL_NOTE = Column("Note", "notes", Form.PROSE, "Shown with every result. Add a row for each note.")


def _section(title: str, *columns: Column) -> tuple[Column, ...]:
    listed = (*columns, replace(LABEL, rare=True, also=()))
    return tuple(replace(column, heading=f"{title}: {column.heading.lower()}") for column in listed)


SETTINGS: dict[tuple[str, ...], tuple[Column, ...]] = {
    (): (
        Column("Title", "title", Form.PROSE, "The model's title."),
        Column("Description", "description", Form.PROSE, "What the model covers."),
        Column("Credit", "credit", Form.PROSE, "Whose work it is."),
        Column("Mission time", "mission_time", Form.NUMBER, "In hours, for formulas. The default is 8760."),
    ),
    ("appraisal",): _section(
        "Appraisal",
        Column(
            "Safety level", "metric", Form.NAME, "The safety level whose reduction is weighed against costs."
        ),
        Column("Years", "years", Form.NUMBER, "The years over which costs are counted."),
        Column("Discount rate", "discount_rate", Form.NUMBER, "Such as 0.05 or 5 %."),
        Column("Currency", "currency", Form.PROSE, "Such as EUR."),
        Column("Benefits", "benefits", Form.NAMES, "Safety levels that are in this currency per year."),
        Column("Limit", "limit", Form.NUMBER, "The most that it is worth paying to avert one death."),
    ),
    ("societal_risk",): _section(
        "Societal risk",
        Column("Fatalities", "fatalities", Form.VALUE, "The consequence or formula for an FN curve."),
        Column("Distribution", "distribution", Form.NAME, "fixed, or poisson.", _same("fixed", "poisson")),
        Column("Intolerable", "intolerable", Form.NUMBER, "The upper ALARP line at one death."),
        Column("Negligible", "negligible", Form.NUMBER, "The lower ALARP line at one death."),
        Column("Slope", "slope", Form.NUMBER, "The slope of both lines. The default is -1."),
    ),
    ("individual_risk",): _section(
        "Individual risk",
        *_rare(
            Column("Safety level", "metric", Form.NAME, "The risk to a person who is always there."),
            Column("Negligible", "negligible", Form.NUMBER, "The risk that is negligible for everyone."),
        ),
    ),
    ("power_mean",): _section(
        "Power mean",
        *_rare(
            Column("Scenarios", "scenarios", Form.NAMES, "Those that count as escalation."),
            Column("Powers", "powers", Form.NUMBERS, "Such as 1; 5; 10"),
        ),
    ),
}

READ_ME = "Read me"
LAYOUTS = (
    FAULT_TREES,
    COMMON_CAUSES,
    INITIATING_EVENTS,
    EVENT_TREES,
    CONSEQUENCES,
    SAFETY_LEVELS,
    PARAMETERS,
    OPTIONS,
    COSTS,
    CONTEXTS,
    SOURCES,
    GROUPS,
    PHASES,
    VARIANTS,
    MODEL,
)


def is_model_sheet(title: str) -> bool:
    return any(layout.may_be_titled(title) for layout in LAYOUTS)
