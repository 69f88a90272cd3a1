"""The usual headings of hand-made tables. Each pattern is for a whole heading, after `people.words`."""

import re

QUESTION = re.compile(
    r"(?:question|item|claim|statement|frage|pregunta|enonce)s?(?: ?(?:id|no|nr|number|code|name|text|wording))?"
)
# These name the question only if no other column does.
OTHER_QUESTION = re.compile(r"variable|event|scenario|parameter|hazard|node|ereignis|evenement|evento")
# Beside a column of questions, these say more about each question.
ABOUT_QUESTION = re.compile(r"id|no|nr|number|code|wording|text|description|label|title")
VALUE = re.compile(
    r"value|answer|response|estimate|rating|score|probability|wert|antwort|valeur|reponse|valor"
    r"|respuesta|schatzung|estimation|estimacion"
)
ROUND = re.compile(r"(?:delphi )?(?:round|runde|ronda|tour)(?: (?:no|nr|number))?")
OUT_OF = re.compile(r"out ?of|denominator|per")
PART = re.compile(r"part|option|quantile|percentile|bound")
# These name the expert only if no other column does.
SOME_ID = re.compile(
    r"(?:(?:response|user|subject|person|judge) ?)?id|code|user ?name|person|judge|subject|initials"
    r"|experts|experten|(?:sme|evaluator|reviewer)(?: ?(?:id|no|code))?"
)
NUMBERED_EXPERT = re.compile(
    r"(?:expert[aeo]?|panell?ist|participante?|respondent|rater|judge|assessor|member|teilnehmer) ?(?:\d+|[a-z])"
    r"|(?:e|p|exp|sme) ?\d+|e [2-9b-z]{6}"
)
COMMENT = re.compile(
    r"(?:(?:any|your|other|further|additional|general|optional|please) )*(?:comments?|remarks?|notes?|reasons?"
    r"|reasoning|rationale|justification|explanation|why|explain(?: why| your \w+)?|kommentare?|anmerkungen"
    r"|bemerkung(?:en)?|begrundung|commentaires?|remarques?|comentarios?|observaciones)(?: optional| if any)?(?: ?\d+)?"
)
BACKGROUND = re.compile(
    r"(?:(?:what is )?your )?(?:(?:response ?)?id|role|group|age|gender|sex|country|organi[sz]ation|affiliation"
    r"|employer|company|institution|profession|job title|(?:years of )?experience(?: in years| years| yrs)?|phone"
    r"|status|progress|finished|timestamp|username|ip ?address|(?:start ?|user ?)?language|no|nr|tier|index|uuid"
    r"|(?:(?:start|end|submit|submission|recorded|completion|last modified|response|created) ?)?(?:date|time)"
    r"|duration(?: (?:in )?(?:s|secs?|seconds|mins?|minutes))?|unnamed \d+)"
    r"|how many years (?:of experience|have you) .*|(?:berufs)?erfahrung|annees d experience|anos de experiencia"
)
# Where an expert's name would stand, these head a row that explains the table.
EXPLANATION = re.compile(r"example|beispiel|exemple|ejemplo|units?|einheit|unite|unidad")
TIME = re.compile(
    r"(?:(?:start|end|submit|submission|recorded|completion|response|created) ?)?(?:date|time)|(?:.* )?timestamp"
)
# What published studies call their pools of the experts' answers.
POOL = re.compile(
    r"(?:equal|perf(?:ormance)?|global|item|eq|optimi[sz]ed)(?: based)? ?(?:w(?:eigh)?t(?:s|ed|ing)?)(?: \w+)?"
    r"|(?:.* )?(?:decision ?maker|pool(?:ed)?|aggregated?|combined)(?: .*)?|(?:ew|pw|gw|iw) ?dm|dm ?(?:ew|pw|gw|iw)"
)
# In a table with a column for each expert, these are no experts.
NO_EXPERT = re.compile(
    r"units?|weight|kind|type|scale|domain|category|section|theme|topic|rank|source|anchor|prior|truth|target|outcome"
    r"|reali[sz]ation|(?:true|model|reference|previous|final)(?: \w+)?|decision|verdict|result"
)
_EXPERT_WITHIN = re.compile(
    r"(?<![^\W_])(?:expert|panell?ist|participant|rater|judge|assessor|annotator|reviewer|e|p|exp|sme)"
    r"[ _]?\d+(?![^\W_])",
    re.IGNORECASE,
)
_ROUND_NUMBER = re.compile(r"(?:(?:delphi )?(?:round|runde|ronda|tour) ?|r)?([0-9]{1,6})(?:[.,]0+)?")
_EVENT_NUMBER = re.compile(r"(?:^| )(?:round|runde|ronda|tour|delphi|wave|event|r) ?([0-9]{1,6})(?: |$)")


def has_a_role(plain: str) -> bool:
    """Whether the heading is a usual one for a column that names the question, its tier or its round."""
    return plain == "tier" or any(each.fullmatch(plain) for each in (QUESTION, OTHER_QUESTION, ROUND, PART))


def expert_within(heading: str) -> tuple[str, str] | None:
    """The numbered expert that a heading names, and the rest of it.

    >>> expert_within("clarity_expert_2"), expert_within("E1 syntax"), expert_within("E1")
    (('expert_2', 'clarity'), ('E1', 'syntax'), None)
    """
    found = _EXPERT_WITHIN.search(heading)
    rest = f"{heading[: found.start()]}{heading[found.end() :]}".strip(" _-.:/()[]") if found else ""
    return (found[0], rest) if found and rest else None


def round_number(folded: str) -> int | None:
    match = _ROUND_NUMBER.fullmatch(folded.replace("_", " "))
    return int(match[1]) if match else None


def event_number(plain: str) -> int | None:
    """The round in the name that a tool gives to an event, such as "round 2 arm 1"."""
    match = _EVENT_NUMBER.search(plain)
    return int(match[1]) if match else None
