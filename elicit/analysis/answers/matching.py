"""Finding the same question in several studies. Nothing is matched because it only looks alike."""

from collections.abc import Sequence
from dataclasses import dataclass

from elicit.study.question import Question
from elicit.study.questionnaire import Questionnaire


@dataclass(frozen=True)
class Unmatched:
    study: str
    question: str
    label: str
    reason: str


def _plain(*texts: str) -> tuple[str, ...]:
    return tuple(" ".join(each.split()) for each in texts)


def _asked(question: Question) -> dict[str, object]:
    """What the experts were asked, under the words in which a difference is reported."""
    return {
        # A question that was made from a table's heading may have only that.
        "text": _plain(question.text or question.title or question.id),
        "explanation": _plain(question.explanation),
        "premise": _plain(question.premise),
        "context": _plain(question.column_label, question.context_label, question.case_label),
        "kind of answer": (question.kind, question.parts, question.levels, question.coverage),
        "scale": (
            *(question.out_of, question.unit, question.stored_unit, question.minimum, question.maximum),
            *(question.points, question.point_values),
        ),
    }


def match_questions(
    questionnaires: Sequence[Questionnaire],
) -> list[dict[int, Question]]:
    """Each question with those that are the same, by the place of their study.

    Questions are the same if all their words and their scale are. Under different ids, their titles and their
    tiers' titles must agree too, and neither study may have a second question like that.
    """
    keys = [_keys(each) for each in questionnaires]
    found: dict[object, dict[int, Question]] = {}
    by_id: dict[object, object] = {}
    for index, questionnaire in enumerate(questionnaires):
        twins = [words for _, words in keys[index].values()]
        # A match by id comes first, so that a match by words cannot take its place.
        for name in sorted(questionnaire.questions, key=lambda each: keys[index][each][0] not in by_id):
            with_id, words = keys[index][name]
            is_free = twins.count(words) == 1 and index not in found.get(words, ())
            key = by_id.get(with_id) or (words if is_free else with_id)
            key = (index, name) if index in found.get(key, ()) else key
            by_id.setdefault(with_id, key)
            found.setdefault(key, {})[index] = questionnaire.questions[name]
    return list(found.values())


def _keys(questionnaire: Questionnaire) -> dict[str, tuple[object, object]]:
    """For each question, what was asked: together with its id, and together with its titles."""
    titles = {tier.id: tier.title for tier in questionnaire.tiers}
    return {
        name: ((name, *asked), (_plain(titles[each.tier], each.title), *asked))
        for name, each in questionnaire.questions.items()
        for asked in [tuple(_asked(each).values())]
    }


def why_unmatched(question: Question, others: Sequence[tuple[str, Questionnaire]]) -> str:
    for study, questionnaire in others:
        if other := questionnaire.questions.get(question.id):
            ours, theirs = _asked(question), _asked(other)
            if differing := [key for key in ours if ours[key] != theirs[key]]:
                return f"{study} has this id, but with another {' and '.join(differing)}"
    return "no other study asks it in the same words"
