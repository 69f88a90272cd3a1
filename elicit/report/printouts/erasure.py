"""What an erasure leaves for a person to do."""

from collections.abc import Sequence

from elicit.errors import for_the_operator
from elicit.workflow.retention.erase import Erasure, Leftover
from elicit.workflow.retention.mentions import Mention


def erasure_lines(erasure: Erasure) -> list[str]:
    marked = (
        f"These quantifications used the expert's answers, and are now marked: {', '.join(erasure.marked)}."
    )
    return [
        *([marked] if erasure.marked else []),
        *mention_lines(erasure.study, erasure.mentions),
        *leftover_lines(erasure.leftovers),
    ]


def lines_ahead(mentions: Sequence[Mention]) -> list[str]:
    heading = "These words may be a name, or may mean something else. They stay until you decide on them:"
    return [heading, *(f"  {each.context} ({each.place})" for each in mentions)]


def mention_lines(study: str, mentions: Sequence[Mention]) -> list[str]:
    if not mentions:
        return []
    deciding = for_the_operator(
        f'Decide with "elicit study mentions {study} --erase ID --keep-rest". Repeat --erase for each name.',
        "decide on each",
    )
    return [
        "These words may be an erased expert's name, and are left as they are:",
        *(f"  {each.id}  {each.context} ({each.place})" for each in mentions),
        deciding,
    ]


def leftover_lines(leftovers: Sequence[Leftover]) -> list[str]:
    own = (
        "Delete the returned workbooks, rosters, tables and mail that you keep yourself: "
        "elicit does not know where they are."
    )
    heading = ["These may still hold personal data. Delete them:"] if leftovers else []
    return [*heading, *(f"  {each.kind}: {each.place}" for each in leftovers), own]
