"""What a report may say of flags, exclusions and comments. It ties nothing to an expert, and holds no answer."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import StrEnum

from elicit.analysis.answers.flags import queue
from elicit.analysis.inputs.flagging import study_flags
from elicit.analysis.levels.quantification import Quantification
from elicit.analysis.privacy import FEWEST_FOR_A_FIGURE
from elicit.analysis.round_data import RoundData
from elicit.errors import ElicitError
from elicit.store.ledger import Ledger
from elicit.store.tables import Contact, Exclusion, FollowUp, ReleasedComment, Round
from elicit.workflow.core.consent import may_quote
from elicit.workflow.core.history import exclusions_at
from elicit.workflow.core.identities import ERASED, PSEUDONYM, Names
from elicit.workflow.core.loading import load_matrix
from elicit.workflow.review.follow_up import WAIVED

NO_REPLY = "no reply"
_NUMBER = re.compile(r"\d+(?:[.,]\d+)*(?:[eE][-+]?\d+)?")


class Ending(StrEnum):
    """How a flag or a follow-up ended. The first five are the outcomes of a follow-up."""

    CHANGED = "changed"
    CLARIFIED = "clarified"
    KEPT = "kept"
    UNANSWERED = NO_REPLY
    LET_PASS = WAIVED
    EXCLUDED = "excluded"
    GONE = "gone"
    STANDING = "standing"


@dataclass(frozen=True)
class ExclusionEffect:
    """The main safety level as reported, and with every excluded answer put back.

    Each has two digits, since more would let a reader work out an excluded answer.
    """

    reported: float
    restored: float


@dataclass(frozen=True)
class ExclusionReason:
    text: str
    experts: int
    answers: int


@dataclass(frozen=True)
class ReviewRecord:
    """`comments` holds the released ones by question. `comments_withheld` counts those that are left out.

    Unless `may_quote`, all are left out, since the experts are not known to have agreed to it.
    """

    endings: dict[Ending, int]
    reasons: list[ExclusionReason]
    effect: ExclusionEffect | None
    comments: dict[str, list[str]]
    comments_withheld: int
    may_quote: bool


def outcome_at(follow_up: FollowUp, quantification: Quantification) -> str:
    replied = follow_up.replied and follow_up.replied <= quantification.time
    return follow_up.outcome if follow_up.outcome and (replied or follow_up.outcome == WAIVED) else NO_REPLY


def follow_ups_before(ledger: Ledger, quantification: Quantification) -> list[FollowUp]:
    return [
        each
        for each in ledger.all(FollowUp)
        if each.tick <= quantification.tick and each.round <= quantification.round
    ]


def review_record(ledger: Ledger, quantification: Quantification, data: RoundData) -> ReviewRecord:
    tick, rounds = quantification.tick, ledger.all(Round)[: quantification.round]
    barred = [each for each in exclusions_at(ledger, tick) if (each.round or 0) <= quantification.round]
    matrices = [
        load_matrix(ledger, each, tick, quantification.settings_hash, with_excluded=True)[1]
        if barred or each is not rounds[-1]
        else data.matrix
        for each in rounds
    ]
    endings: dict[tuple[str, str | None], Ending] = {}
    for matrix in matrices:
        state = Ending.STANDING if matrix is matrices[-1] else Ending.GONE
        endings |= {
            flag.subject: state for flag in queue(study_flags(matrix, data.questionnaire, data.model))
        }
    for each in follow_ups_before(ledger, quantification):
        name, last = each.question or "", matrices[-1]
        given_in = last.carried.get((each.pseudonym, name)) or last.asked_in.get(name, 0)
        # A follow-up on an earlier answer does not settle the flag on a new one.
        if each.round >= given_in or endings.get((each.pseudonym, name)) is not Ending.STANDING:
            endings[each.pseudonym, each.question] = Ending(outcome_at(each, quantification))
    left_out = {(each.pseudonym, each.question) for each in barred}
    counts = Counter(
        Ending.EXCLUDED if {subject, (subject[0], None)} & left_out else ending
        for subject, ending in endings.items()
    )
    names = Names(ledger, ledger.all(Contact), in_doubt=True)
    comments, withheld = _comments(ledger, data, rounds, barred, tick)
    # A comment may have been released before the expert whom it names was invited.
    comments = {
        question: [names.redact(each, first_names=False) for each in texts]
        for question, texts in comments.items()
    }
    if not (allowed := may_quote(ledger)):
        comments, withheld = {}, withheld + sum(map(len, comments.values()))
    return ReviewRecord(
        endings={each: counts[each] for each in Ending if counts[each]},
        reasons=_reasons(barred, names),
        effect=_effect(data, replace(data, matrix=matrices[-1]), quantification) if barred else None,
        comments=comments,
        comments_withheld=withheld,
        may_quote=allowed,
    )


def _reasons(barred: Sequence[Exclusion], names: Names) -> list[ExclusionReason]:
    """A facilitator's reason may name the expert or quote the answer, so names and numbers are taken out."""
    found: dict[str, list[Exclusion]] = {}
    for each in barred:
        text = names.redact(re.sub(PSEUDONYM, ERASED, each.reason, flags=re.IGNORECASE))
        found.setdefault(_NUMBER.sub("[number]", text), []).append(each)
    return [
        ExclusionReason(text, whole := sum(each.question is None for each in group), len(group) - whole)
        for text, group in sorted(found.items())
    ]


def _effect(data: RoundData, restored: RoundData, quantification: Quantification) -> ExclusionEffect | None:
    name = quantification.level
    reported = next((each.value for each in quantification.levels if each.name == name), None)
    if name is None or reported is None or quantification.after_withdrawal:
        return None
    with suppress(ElicitError):  # such as an adjustment that the excluded answers break
        value = float(restored.mapping.levels(restored.pooled[None], [name])[name][0])
        if not math.isfinite(value):
            return None
        return ExclusionEffect(*(float(f"{each:.2g}") for each in (reported, value)))
    return None


def _comments(
    ledger: Ledger, data: RoundData, rounds: Sequence[Round], barred: Sequence[Exclusion], tick: int
) -> tuple[dict[str, list[str]], int]:
    """Sorted by their text, so that their order does not link one author's comments."""
    asked = {each.number: ledger.questionnaire(each, tick).questions for each in rounds}
    left_out = {(each.pseudonym, each.question) for each in barred}
    released = [each for each in ledger.all(ReleasedComment) if each.round in asked]
    found: dict[str, list[str]] = {name: [] for name in data.questionnaire.questions}
    for each in released:
        then, now = asked[each.round].get(each.question), asked[data.round].get(each.question)
        if (
            then
            and now
            and then.meaning == now.meaning
            and not {(each.pseudonym, each.question), (each.pseudonym, None)} & left_out
            and data.matrix.answer_count(now) >= FEWEST_FOR_A_FIGURE
        ):
            found[each.question].append(each.text)
    kept = {name: sorted(texts) for name, texts in found.items() if texts}
    return kept, len(released) - sum(map(len, kept.values()))
