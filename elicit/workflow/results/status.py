"""Where a study stands, and what needs doing now."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from elicit.analysis.answers.flags import queue
from elicit.analysis.answers.trends import RoundTrend
from elicit.analysis.inputs.flagging import study_flags
from elicit.errors import counted, in_a_sentence
from elicit.stats.summary import CAUTION_FROM
from elicit.store.ledger import Ledger
from elicit.store.tables import Copy, FollowUp, FrozenQuantification, Problem, Round, now
from elicit.study.briefing import show_day
from elicit.workflow.core.access import Caller, reading
from elicit.workflow.core.given_tiers import tier_titles, tiers_in
from elicit.workflow.core.history import exclusions_at
from elicit.workflow.core.loading import load_matrix, model_of
from elicit.workflow.experts.invite import Member, members_of
from elicit.workflow.review.exclusions import exclusions_of
from elicit.workflow.review.follow_up import flag_states
from elicit.workflow.rounds.messages import SENT, deliveries_of
from elicit.workflow.rounds.rounds import trends_of
from elicit.workflow.rounds.tiers import experts_by_tier
from elicit.workflow.studies.studies import StudyInfo, describe


class Area(StrEnum):
    PANEL = "panel"
    WORKBOOKS = "workbooks"
    FLAGS = "flags"
    ROUNDS = "rounds"
    RESULTS = "results"
    STUDY = "study"


@dataclass(frozen=True)
class Task:
    area: Area
    text: str


@dataclass(frozen=True)
class Status:
    study: StudyInfo
    invited: int
    started: int
    finished: int
    problems: int
    flags: int
    follow_ups: int
    tasks: list[Task]
    not_asked: int = 0  # experts in whose tiers the last round has no question
    deadline: date | None = None  # of the open round


def loose_ends(caller: Caller, study: str) -> str:
    """A warning about the problems and follow-ups that finishing the study would erase. It is empty if none is open."""
    with reading(caller, study) as ledger:
        problems, waiting = len(ledger.all(Problem, settled=None)), _waiting_follow_ups(ledger)
    if not (problems or waiting):
        return ""
    both = f"{counted(problems, 'problem')} and {counted(waiting, 'follow-up')}"
    return f"Still open: {both}. Finishing erases their entries, and they cannot be settled afterwards."


def _waiting_follow_ups(ledger: Ledger) -> int:
    if ledger.study.finished:
        return 0
    return len(ledger.all(FollowUp, round=len(ledger.all(Round)), outcome=None))


def last_trend(caller: Caller, study: str) -> RoundTrend:
    """How the panel moved in the last round. This is the slow part of `status`, so a page may keep it."""
    with reading(caller, study) as ledger:
        return _last_trend(ledger)


def _last_trend(ledger: Ledger) -> RoundTrend:
    return trends_of(ledger, ledger.all(Round)[-2:])[-1]


def status(caller: Caller, study: str, trend: RoundTrend | None = None) -> Status:
    """`trend` is the result of `last_trend`, if the caller has it already."""
    with reading(caller, study) as ledger:
        panel, rounds = members_of(ledger, caller), ledger.all(Round)
        flags, waiting = 0, _waiting_follow_ups(ledger)
        if rounds and not ledger.study.finished:
            questionnaire, answers = load_matrix(ledger, rounds[-1])
            states = flag_states(ledger, len(rounds), answers)
            flags = sum(
                each.subject not in states
                for each in queue(study_flags(answers, questionnaire, model_of(ledger)))
            )
        problems = len(ledger.all(Problem, settled=None))
        return Status(
            study=describe(ledger),
            invited=len(panel),
            started=sum(each.progress == "started" for each in panel),
            finished=sum(each.progress == "finished" for each in panel),
            problems=problems,
            flags=flags,
            follow_ups=waiting,
            tasks=list(_tasks(ledger, panel, rounds, problems, flags, waiting, trend)),
            not_asked=sum(each.left_out for each in panel),
            deadline=rounds[-1].deadline if rounds and not rounds[-1].closed else None,
        )


def _tasks(
    ledger: Ledger,
    panel: list[Member],
    rounds: list[Round],
    problems: int,
    flags: int,
    waiting: int,
    trend: RoundTrend | None,
) -> Iterator[Task]:
    if ledger.one(Copy, outdated=True):
        yield Task(
            Area.STUDY, "Delete the drafts, workbooks and backups that still hold erased personal data."
        )
    if ledger.study.doubtful_names:
        yield Task(Area.STUDY, "Decide on the words that may be an erased expert's name.")
    if ledger.study.finished:
        yield Task(Area.RESULTS, "The study is finished. Its results can still be exported.")
        return
    if not panel:
        yield Task(Area.PANEL, "Invite the experts.")
    thin = [
        title for title, count in experts_by_tier(ledger).items() if count < min(CAUTION_FROM, len(panel))
    ]
    if thin and not (rounds and rounds[-1].closed):
        yield Task(
            Area.PANEL,
            f"Give {in_a_sentence(thin)} to more experts. Fewer than {CAUTION_FROM} answers are too little "
            "evidence.",
        )
    titles = tier_titles(ledger)
    if outdated := sum(not set(tiers) <= set(titles) for tiers in tiers_in(ledger).values()):
        yield Task(
            Area.PANEL,
            f"Choose the tiers of {counted(outdated, 'expert')} again. They were given a tier that the "
            "study no longer has.",
        )
    if not rounds:
        yield Task(Area.ROUNDS, "Open round 1, so that the experts can answer.")
        return
    if failed := sum(each.state != SENT for each in deliveries_of(ledger)):
        yield Task(Area.PANEL, f"Look at {counted(failed, 'message')} that did not go out.")
    if problems:
        yield Task(
            Area.WORKBOOKS, f"Settle {counted(problems, 'problem')} with entries that could not be read."
        )
    if flags:
        yield Task(Area.FLAGS, f"Look at {counted(flags, 'flag')} that nobody has followed up.")
    if waiting:
        yield Task(
            Area.FLAGS,
            f"Wait for the reply to {counted(waiting, 'follow-up')}, or record one given by phone.",
        )
    changed = [
        each
        for each in exclusions_at(ledger)
        if any(
            answer.tick > each.tick
            and each.question in (None, answer.question)
            and each.round in (None, answer.round)
            for answer in ledger.answers(pseudonym=each.pseudonym)
        )
    ]
    if changed:
        yield Task(
            Area.FLAGS,
            f"Review {counted(len(changed), 'exclusion')}: the expert has given a new answer since, which "
            "is left out too.",
        )
    if returned := {(each.expert, each.question) for each in exclusions_of(ledger) if each.undecided}:
        yield Task(
            Area.FLAGS,
            f"Review {counted(len(returned), 'exclusion')}: the expert has changed the answer in a later round, "
            "and the new one counts. Let it stand, or exclude it too.",
        )
    last, panel = rounds[-1], [each for each in panel if not each.left_out]
    unfinished = sum(not each.submitted for each in panel)
    if not last.closed and unfinished and last.deadline and last.deadline < now().date():
        yield Task(
            Area.ROUNDS,
            f"The deadline, {show_day(last.deadline)}, has passed. Set a new one, or close round {last.number}. "
            "Until then experts can still answer.",
        )
    if last.closed:
        trend = trend or _last_trend(ledger)
        if not trend.stop:
            yield Task(Area.ROUNDS, f"Consider another round. {trend.verdict}")
        if not ledger.one(FrozenQuantification):
            yield Task(Area.RESULTS, "Freeze the results as a quantification, and export them.")
        yield Task(
            Area.STUDY,
            "Once no expert needs to be reached again, finish the study to erase its personal data.",
        )
    elif panel and not any(each.done for each in panel):
        yield Task(
            Area.PANEL,
            f"Send the invitations to round {last.number}, if you have not. Nobody has answered yet.",
        )
    elif unfinished:
        yield Task(
            Area.PANEL,
            f"Remind the {counted(unfinished, 'expert')} who {'has' if unfinished == 1 else 'have'} not "
            "finished, or close the round without them.",
        )
    elif panel:
        yield Task(Area.ROUNDS, f"Everyone has finished. Close round {last.number}.")
