"""What an erasure leaves for a person to do."""

from collections.abc import Sequence

from elicit.workflow.retention.erase import Erasure, Leftover


def erasure_lines(erasure: Erasure) -> list[str]:
    marked = (
        f"These quantifications used the expert's answers, and are now marked: {', '.join(erasure.marked)}."
    )
    return [*([marked] if erasure.marked else []), *leftover_lines(erasure.leftovers)]


def leftover_lines(leftovers: Sequence[Leftover]) -> list[str]:
    own = (
        "Delete the returned workbooks, rosters, tables and mail that you keep yourself: "
        "elicit does not know where they are."
    )
    heading = ["These may still hold personal data. Delete them:"] if leftovers else []
    return [*heading, *(f"  {each.kind}: {each.place}" for each in leftovers), own]
