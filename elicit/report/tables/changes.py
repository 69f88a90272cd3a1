"""What an update changes and what that does to the answers, and the record of corrections."""

from collections.abc import Iterator, Sequence

from elicit.errors import counted, in_a_sentence, quote
from elicit.fields import Nature
from elicit.report import formatting
from elicit.report.table import Table, build_table, words
from elicit.study.comparison import Change, shown
from elicit.workflow.studies.corrections import CorrectedText
from elicit.workflow.studies.updates import Affected, Review

MOST_CHANGES = 100
_MOST_NAMED = 3
_LONG_TEXT = 300  # letters: of a longer text, only the part around the changes is shown
_AROUND = 8  # words


def change_table(review: Review, *, timing: bool = True, most: int | None = MOST_CHANGES) -> Table:
    changes = review.changes[:most]
    left = len(review.changes) - len(changes)
    texts = [_excerpts(each.before, each.after) for each in changes]
    return build_table(
        "What changes",
        words("Where", (each.place for each in changes)),
        words("Before", (before or None for before, _ in texts)),
        words("After", (after or None for _, after in texts)),
        words("Applies", (_timing(review, each) for each in changes)) if timing and review.rounds else None,
        note=f"Not shown: {counted(left, 'more change')}." if left else "",
    )


def _timing(review: Review, change: Change) -> str:
    if change.nature is Nature.STRUCTURE or (change.nature is Nature.TEXT and not review.correction):
        return f"From round {review.rounds + 1}"
    return "At once"


def _excerpts(before: str, after: str) -> tuple[str, str]:
    if max(len(before), len(after)) <= _LONG_TEXT:
        return before, after
    old, new = before.split(), after.split()
    shortest = min(len(old), len(new))
    start = next((at for at in range(shortest) if old[at] != new[at]), shortest)
    end = next((at for at in range(shortest - start) if old[-1 - at] != new[-1 - at]), shortest - start)
    start, end = max(start - _AROUND, 0), max(end - _AROUND, 0)

    def cut(text: list[str]) -> str:
        return " ".join([*["..."] * bool(start), *text[start : len(text) - end], *["..."] * bool(end)])

    return cut(old), cut(new)


def effects(review: Review) -> list[str]:
    """What the update does to the answers, in sentences."""
    kept = [
        "These have changed in the study since the workbook was written, and stay as the study has them: "
        f"{'; '.join(review.kept)}."
    ] * bool(review.kept)
    if not review.rounds:
        return [*kept, "No round has been opened, so no answer is affected."] if review.changes else kept
    records = [
        "A record changes no answer and no safety level. The results are compared with it and, if it has a weight, "
        "updated figures stand beside the panel's."
    ] * review.changes_records
    return [*kept, *_on_questions(review), *_on_links(review), *_on_levels(review), *records]


def undone_table(review: Review) -> Table:
    texts = [_excerpts(shown(each.theirs), shown(each.mine)) for each in review.undone]
    return build_table(
        "Later changes that these files would take back",
        words("Where", (each.label for each in review.undone)),
        words("The study has", (theirs or None for theirs, _ in texts)),
        words("The files have", (mine or None for _, mine in texts)),
    )


def _on_questions(review: Review) -> Iterator[str]:
    last, following = review.rounds, review.rounds + 1
    if review.correction and review.has_texts:
        if review.corrected:
            yield f"Corrected: {_named(review.corrected)}. {_answers(review.corrected)}, and all of them still count."
        yield (
            "Experts see the corrected texts at once, and workbooks that were already sent still count. "
            "The old wording stays in the record and in the report."
        )
    elif review.has_texts and review.open:
        yield f"Round {last} is open, and its experts go on seeing the old texts."
    if review.reworded:
        yield (
            f"Reworded since round {last}: {_named(review.reworded)}. {_answers(review.reworded)}. "
            f"Answers to the old wording count up to round {last}, for what that wording was about. "
            f"They do not count after it: round {following} must ask again."
        )
    if review.removed:
        yield (
            f"Removed: {_named(review.removed)}. {_answers(review.removed)}. "
            f"Their answers count up to round {last}, but not after it."
        )
    if review.added:
        yield f"New: {_named(review.added)}. Experts are first asked in round {following}."
    if review.changes and not (review.corrected or review.reworded or review.removed or review.relinked):
        yield "All answers still count."


def _on_links(review: Review) -> Iterator[str]:
    if review.renamed:
        names = in_a_sentence(f"{old} is now {new}" for old, new in review.renamed.items())
        yield f"Renamed, in every round: {names}."
    for each in review.relinked:
        rounds = f"round{'s' * bool(each.rounds[1:])} {in_a_sentence(map(str, each.rounds))}"
        before, after = (in_a_sentence(nodes) or "nothing" for nodes in (each.before, each.after))
        yield f"The answers to {quote(each.label, 200)} in {rounds} fed {before}, and will feed {after}."


def _on_levels(review: Review) -> Iterator[str]:
    for each in review.levels:
        level = f"{each.name} of round {each.round}"
        if each.after is None:
            yield f"{level} was {formatting.figure(each.before)}, and can no longer be worked out."
        elif each.before is None:
            yield f"{level} comes to {formatting.figure(each.after)}."
        else:
            figures = f"from {formatting.figure(each.before)} to {formatting.figure(each.after)}"
            yield f"{level} changes {figures}{f' ({formatting.change(each.before, each.after)})' * bool(each.before)}."
    if review.levels:
        yield "Frozen quantifications stay as they are."


def _named(questions: Sequence[Affected]) -> str:
    more = [counted(len(questions) - _MOST_NAMED, "more question")] if len(questions) > _MOST_NAMED else []
    return in_a_sentence([*(quote(each.label, 200) for each in questions[:_MOST_NAMED]), *more])


def _answers(questions: Sequence[Affected]) -> str:
    return f"Answers so far: {sum(each.answers for each in questions):,}"


def correction_table(texts: Sequence[CorrectedText]) -> Table:
    excerpts = [_excerpts(each.before, each.after) for each in texts]
    return build_table(
        "Corrections of the wording",
        words("Date", (formatting.day(each.time) for each in texts)),
        words("By", (each.actor for each in texts)),
        words("Rounds", (", ".join(map(str, each.rounds)) for each in texts)),
        words("Where", (each.place for each in texts)),
        words("Before", (before or None for before, _ in excerpts)),
        words("After", (after or None for _, after in excerpts)),
        note="A facilitator recorded that these changes leave the meaning as it was, so the answers to the "
        "old texts were kept.",
    )
