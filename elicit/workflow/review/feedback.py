"""What experts are told of the last round, and the comments that a facilitator releases to them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from elicit.analysis.levels.own_results import own_results
from elicit.analysis.levels.placeholders import placeholders_of
from elicit.analysis.privacy import FEWEST_FOR_A_FIGURE, FEWEST_FOR_QUARTILES
from elicit.errors import Code, ElicitError
from elicit.languages import authored, phrase
from elicit.store.ledger import Ledger
from elicit.store.tables import Contact, ReleasedComment, Round
from elicit.study.assignment import Feedback, OwnLevel
from elicit.study.question import Question
from elicit.workflow.core.access import Caller, changing, reading
from elicit.workflow.core.consent import may_quote
from elicit.workflow.core.history import carries, counting, history, standing
from elicit.workflow.core.identities import Names
from elicit.workflow.core.loading import load_matrix, load_round_data
from elicit.workflow.core.lookup import expert_named, last_round, question_named, short_text, visible_round
from elicit.workflow.core.versions import checked_change


@dataclass(frozen=True)
class Comment:
    expert: str
    question: Question
    round: int
    answer: str
    text: str
    released: str | None


def panel_feedback(ledger: Ledger, round_: Round) -> dict[str, Feedback]:
    """The panel's side of the feedback, for the questions that this round asks as the one before did."""
    if round_.number == 1:
        return {}
    earlier, matrix = load_matrix(ledger, ledger.all(Round, number=round_.number - 1)[0])
    released: dict[str, list[str]] = {}
    for each in ledger.all(ReleasedComment):
        if matrix.asked_in.get(each.question, round_.number) <= each.round < round_.number:
            released.setdefault(each.question, []).append(each.text)
    feedback = {}
    for name in round_.asked:
        question = earlier.questions.get(name)
        if question is None or question.meaning != ledger.questionnaire(round_).questions[name].meaning:
            continue
        answers = matrix.of(question)
        answers = answers[~np.isnan(answers[:, 0])]
        # Comments are sorted by their text, so that their order does not link one author's comments.
        found = Feedback(comments=tuple(sorted(released.get(name, []))))
        if (analysed := matrix.questions[name]).parts != question.parts:
            found = replace(found, parts=tuple(part.label for part in analysed.parts))
        if len(answers) >= FEWEST_FOR_A_FIGURE:
            q1, median, q3 = map(tuple, np.quantile(answers, [0.25, 0.5, 0.75], axis=0).tolist())
            enough = len(answers) >= FEWEST_FOR_QUARTILES
            found = replace(found, median=median, q1=q1 if enough else (), q3=q3 if enough else ())
        if question.is_histogram and found.q1:
            reached = np.nanmean(matrix.values[:, matrix.bin_columns[name]], axis=0)
            found = replace(found, bins=tuple(np.diff(reached, prepend=0).round(12).tolist()))
        feedback[name] = found
    return feedback


def with_own_answers(
    ledger: Ledger, round_: Round, pseudonym: str, feedback: dict[str, Feedback]
) -> dict[str, Feedback]:
    if not feedback:
        return {}
    before = ledger.all(Round, number=round_.number - 1)[0]
    own = {
        name: each.answer.response
        for (_, name), each in counting(ledger, before, pseudonym=pseudonym).items()
    }
    carried = carries(round_, ledger.questionnaire())
    return {name: replace(found, own=own.get(name), carried=carried) for name, found in feedback.items()}


def own_levels(ledger: Ledger, round_: Round, pseudonyms: Sequence[str]) -> dict[str, OwnLevel]:
    """By pseudonym, what these experts' answers of the round before imply, if the study shows them that."""
    if round_.number == 1 or not ledger.study.model or not ledger.questionnaire().file.show_own_result:
        return {}
    try:
        data = load_round_data(ledger, ledger.all(Round, number=round_.number - 1)[0])
        if data.exposed_questions:
            return {}
        results = own_results(data, experts=pseudonyms, explain=False)
    except ElicitError:
        return {}  # the facilitator meets the cause in the results, and it must not keep experts from answering
    name, model = results.level, data.mapping.model
    if metric := model.metrics.get(name):
        label, unit = metric.label or name, metric.unit
    elif gate := model.gates.get(name):
        label, unit = phrase("Probability: {name}", name=authored(gate.label or name)), ""
    else:
        label, unit = phrase("Frequency: {name}", name=authored(name)), ""
    panel, has_placeholders = results.panel[name], bool(placeholders_of(data))
    return {
        each.expert: OwnLevel(data.round, label, unit, own, panel, has_placeholders)
        for each in results.experts
        if panel is not None and (own := each.levels[name]) is not None
    }


def comments(caller: Caller, study: str, number: int | None = None) -> list[Comment]:
    with reading(caller, study) as ledger:
        round_ = visible_round(ledger, caller, number)
        questions = ledger.questionnaire(round_).questions
        order = {name: index for index, name in enumerate(questions)}
        released = {
            (each.pseudonym, each.question, each.round): each.text for each in ledger.all(ReleasedComment)
        }
        found = []
        for (expert, name), answer in standing(history(ledger, round_)).items():
            public = released.get((expert, name, answer.round))
            if answer.comment or public:
                shown = answer.response.show(questions[name])
                found.append(Comment(expert, questions[name], answer.round, shown, answer.comment, public))
        return sorted(found, key=lambda each: (order[each.question.id], each.expert))


def report_quotes_comments(caller: Caller, study: str) -> bool:
    with reading(caller, study) as ledger:
        return may_quote(ledger)


def release_comment(
    caller: Caller,
    study: str,
    pseudonym: str,
    question: str,
    text: str | None,
    number: int | None = None,
    seen: Mapping[str, Any] | None = None,
) -> None:
    """Show the panel `text` in place of an expert's comment, in later rounds. None takes it back."""
    with changing(caller, study) as ledger:
        expert = expert_named(ledger, pseudonym).pseudonym
        round_ = visible_round(ledger, caller, number) if number else last_round(ledger)
        question_named(ledger.questionnaire(round_), question)
        answer = standing(history(ledger, round_, pseudonym=expert)).get((expert, question))
        if answer is None or (text is not None and not answer.comment):
            raise ElicitError(
                f"{expert} has no comment on that question in round {round_.number}. Check the round.",
                code=Code.MISSING,
            )
        stored = ledger.one(ReleasedComment, pseudonym=expert, round=answer.round, question=question)
        mine, now = {"comment": text}, {"comment": stored.text if stored else None}
        text = checked_change(ledger, ("released a", "took back a released"), seen=seen, mine=mine, now=now)[
            "comment"
        ]
        ledger.delete(ReleasedComment, pseudonym=expert, round=answer.round, question=question)
        if text is not None:
            text = short_text(text, "comment", needed=True)
            if Names(ledger, ledger.all(Contact)).identify(text):
                raise ElicitError(
                    "The comment holds an expert's name, address or pseudonym. Edit that out first.",
                    code=Code.CONFLICT,
                )
            ledger.add(ReleasedComment(pseudonym=expert, round=answer.round, question=question, text=text))
        ledger.record("took back a released comment" if text is None else "released a comment", expert)
