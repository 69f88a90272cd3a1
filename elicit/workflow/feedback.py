"""What experts are told of the last round, and the comments that a facilitator releases to them."""

from dataclasses import dataclass, replace

import numpy as np

from elicit.errors import ElicitError
from elicit.store.ledger import Ledger
from elicit.store.tables import Contact, ReleasedComment, Round
from elicit.study.assignment import Feedback
from elicit.study.questionnaire import Question
from elicit.workflow.access import FEWEST_FOR_A_FIGURE, FEWEST_FOR_QUARTILES, Caller, changing, reading
from elicit.workflow.identities import Names
from elicit.workflow.lookup import expert_named, last_round, question_named, short_text, visible_round
from elicit.workflow.panel import history, load_panel, standing


@dataclass(frozen=True)
class Comment:
    expert: str
    question: Question
    round: int
    answer: str
    text: str
    released: str | None


def panel_feedback(ledger: Ledger, of: Round) -> dict[str, Feedback]:
    """The panel's side of the feedback, for the questions that this round asks as the one before did."""
    if of.number == 1:
        return {}
    _, panel = load_panel(ledger, ledger.all(Round, number=of.number - 1)[0])
    released: dict[str, list[str]] = {}
    for each in ledger.all(ReleasedComment):
        if panel.asked_in.get(each.question, of.number) <= each.round < of.number:
            released.setdefault(each.question, []).append(each.text)
    feedback = {}
    for name in of.asked:
        question = panel.questions.get(name)
        if question is None or question.meaning != ledger.questionnaire(of).questions[name].meaning:
            continue
        answers = panel.of(question)
        answers = answers[~np.isnan(answers[:, 0])]
        # Comments are sorted by their text, so that their order does not link one author's comments.
        found = Feedback(comments=tuple(sorted(released.get(name, []))))
        if len(answers) >= FEWEST_FOR_A_FIGURE:
            q1, median, q3 = map(tuple, np.quantile(answers, [0.25, 0.5, 0.75], axis=0).tolist())
            enough = len(answers) >= FEWEST_FOR_QUARTILES
            found = replace(found, median=median, q1=q1 if enough else (), q3=q3 if enough else ())
        feedback[name] = found
    return feedback


def with_own_answers(
    ledger: Ledger, of: Round, pseudonym: str, feedback: dict[str, Feedback]
) -> dict[str, Feedback]:
    if not feedback:
        return {}
    before = ledger.all(Round, number=of.number - 1)[0]
    own = {answer.question: answer.response for answer in history(ledger, before, pseudonym=pseudonym)}
    return {name: replace(found, own=own.get(name)) for name, found in feedback.items()}


def comments(caller: Caller, study: str, number: int | None = None) -> list[Comment]:
    with reading(caller, study) as ledger:
        of = visible_round(ledger, caller, number)
        questions = ledger.questionnaire(of).questions
        order = {name: index for index, name in enumerate(questions)}
        released = {
            (each.pseudonym, each.question, each.round): each.text for each in ledger.all(ReleasedComment)
        }
        found = []
        for (expert, name), answer in standing(history(ledger, of)).items():
            public = released.get((expert, name, answer.round))
            if answer.comment or public:
                shown = answer.response.show(questions[name])
                found.append(Comment(expert, questions[name], answer.round, shown, answer.comment, public))
        return sorted(found, key=lambda each: (order[each.question.id], each.expert))


def release_comment(
    caller: Caller, study: str, pseudonym: str, question: str, text: str | None, number: int | None = None
) -> None:
    """Show the panel `text` in place of an expert's comment, in later rounds. None takes it back."""
    with changing(caller, study) as ledger:
        expert = expert_named(ledger, pseudonym).pseudonym
        of = visible_round(ledger, caller, number) if number else last_round(ledger)
        question_named(ledger.questionnaire(of), question)
        answer = standing(history(ledger, of, pseudonym=expert)).get((expert, question))
        if answer is None or (text is not None and not answer.comment):
            raise ElicitError(
                f"{expert} has no comment on that question in round {of.number}. Check the round."
            )
        ledger.delete(ReleasedComment, pseudonym=expert, round=answer.round, question=question)
        if text is not None:
            text = short_text(text, "comment", needed=True)
            if Names(ledger, ledger.all(Contact)).identify(text):
                raise ElicitError(
                    "The comment holds an expert's name, address or pseudonym. Edit that out first."
                )
            ledger.add(ReleasedComment(pseudonym=expert, round=answer.round, question=question, text=text))
        ledger.record("took back a released comment" if text is None else "released a comment", expert)
