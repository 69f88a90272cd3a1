"""The demo's story: a first round, a follow-up, a short second round and the report."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import count, cycle, islice
from pathlib import Path

from elicit.analysis.levels.impact import top_by_variance
from elicit.analysis.levels.quantification import Quantification
from elicit.authoring.reading.study_files import read_bundled
from elicit.bundled import bundled_files
from elicit.demo.experts import ROLES, as_entries, fill_in
from elicit.demo.opinions import Answers, simulate
from elicit.errors import Code, ElicitError, counted, quote
from elicit.files.batch import from_paths
from elicit.files.roster import Person
from elicit.files.workbook.marks import CHANGE, KEEP, Field
from elicit.files.workbook.reading import Key
from elicit.outputs import write_file
from elicit.report.document import render_report
from elicit.store.database import DEFAULT_FILE, Database
from elicit.study.questionnaire import Questionnaire
from elicit.tables.writing import Scalar
from elicit.workflow.core.access import Caller, command_line
from elicit.workflow.experts.invite import invite
from elicit.workflow.intake.collect import ingest
from elicit.workflow.results import quantify
from elicit.workflow.results.analyse import Analysis, analyse, question_shares
from elicit.workflow.results.export import export
from elicit.workflow.results.report_data import report_data
from elicit.workflow.review.feedback import release_comment
from elicit.workflow.review.follow_up import request_follow_up
from elicit.workflow.rounds import assignments, handing_out, rounds
from elicit.workflow.studies.studies import add_study

STUDY = "lashfire-ropax"
EXPERTS = sum(ROLES.values())
PULL = 0.3  # how far they move towards the median in the second round
MISTAKEN, DECLINING, COMMENTING = 3, 9, 5  # by their place among the invited
DECLINED_TIER = "evacuation"  # or else the last
REMARKED = "first_response.accessibility@closed"  # or else the first question
COMMENT = "Simulated comment: on a full deck there is often no room to pass between the vehicles."
OTHER_COMMENT = "Simulated comment: this depends a great deal on how well the equipment is looked after."
_FEWEST_TO_REVERSE = 20  # counts, for a reversed scale to show in an expert's answers as a whole
_STEPS = 6


@dataclass(frozen=True)
class Demo:
    study: str
    database: Path
    nodes: Path
    report: Path
    first: Analysis
    last: Analysis
    final: Quantification
    story: list[str]


@dataclass(frozen=True)
class _Mistake:
    """What one simulated expert gets wrong at first: in one question or, with none, in every count."""

    question: str | None
    answers: Answers
    words: str
    reply: str


def demo_studies() -> list[str]:
    models = bundled_files("model.yaml")
    return [name for name in bundled_files("questionnaire.yaml") if name in models]


def run_demo(
    out: Path,
    seed: int = 1,
    progress: Callable[[int, int], None] = lambda done, total: None,
    *,
    study: str = STUDY,
) -> Demo:
    """A second run gets a folder of its own, since real work may have gone into the first one's database."""
    if study not in (known := demo_studies()):
        cause = (
            "is only a model, with no questions"
            if study in bundled_files("model.yaml")
            else "has no model, from which answers could be simulated"
            if study in bundled_files("questionnaire.yaml")
            else "is not a bundled study"
        )
        raise ElicitError(
            f"{quote(study)} {cause}. Choose one of {', '.join(known)}.", code=Code.UNKNOWN_NAME
        )
    places = (out if run == 1 else out / f"run-{run}" for run in count(1))
    taken = (DEFAULT_FILE, "nodes.csv", "report.html", "round-1")
    folder = next(place for place in places if not any((place / name).exists() for name in taken))
    with Database(folder / DEFAULT_FILE, create=True) as database:
        return _run(command_line(database), study, folder, seed, progress)


def _people(questionnaire: Questionnaire) -> list[Person]:
    detail = questionnaire.file.background.get("role")
    choices = detail.choices if detail else []
    if set(choices) == set(ROLES):
        roles = [role for role, members in ROLES.items() for _ in range(members)]
    else:
        roles = list(islice(cycle(choices or [""]), EXPERTS))
    return [Person(f"Simulated expert {number}", role=role) for number, role in enumerate(roles, 1)]


def _mistake(questionnaire: Questionnaire, right: Answers) -> _Mistake:
    questions = questionnaire.questions.values()
    counts = [each.id for each in questions if each.kind == "frequency"]
    if rate := next((each.id for each in questions if each.kind == "rate"), None):
        return _Mistake(rate, {rate: right[rate] * 100}, "typed two zeros too many", "It was a slip.")
    wrong = counts if len(counts) >= _FEWEST_TO_REVERSE else counts[:1]
    reversed_counts = {name: 1 - right[name] for name in wrong}
    return _Mistake(
        None if wrong[1:] else wrong[0], reversed_counts, "counted successes", "I counted successes."
    )


def _exchange(
    caller: Caller,
    study: str,
    folder: Path,
    entries: Mapping[str, Mapping[Key, Scalar]],
    *,
    follow_up: bool = False,
) -> int:
    """Write the workbooks, fill them in and read them back. Returns the number of answers stored."""
    prepared = assignments.workbooks(caller, study, list(entries), follow_up=follow_up)
    for expert, blank in zip(
        entries, handing_out.save_workbooks(caller, study, prepared, folder / "sent"), strict=True
    ):
        fill_in(blank, folder / "returned" / blank.name, entries[expert])
    reports = list(ingest(caller, study, from_paths([folder / "returned"])))
    if problems := [problem for report in reports for problem in report.problems]:
        raise ElicitError(f"{problems[0].file}: {problems[0]}", code=Code.UNREADABLE_FILE)
    return sum(report.stored for report in reports)


def _run(caller: Caller, study: str, folder: Path, seed: int, progress: Callable[[int, int], None]) -> Demo:
    source = read_bundled(study)
    questionnaire, model = source.questionnaire, source.model
    if model is None:
        raise ElicitError(
            f"The bundled study {study} has lost its model. Install elicit again.", code=Code.NO_FILE
        )
    add_study(caller, source, simulated=True)
    panel = [each.pseudonym for each in invite(caller, study, _people(questionnaire))]
    tiers = {tier.id: tier for tier in questionnaire.tiers}
    declined = {each.id: DECLINING for each in tiers.get(DECLINED_TIER, questionnaire.tiers[-1]).questions}
    simulated = simulate(questionnaire, model, len(panel), seed, declined)
    opinions = simulated.answers()
    mistake = _mistake(questionnaire, opinions)
    progress(1, _STEPS)

    rounds.open_round(caller, study)
    entries = {
        expert: as_entries(questionnaire, opinions | (mistake.answers if index == MISTAKEN else {}), index)
        for index, expert in enumerate(panel)
    }
    known = questionnaire.questions
    remarked, comment = (REMARKED, COMMENT) if REMARKED in known else (next(iter(known)), OTHER_COMMENT)
    entries[panel[COMMENTING]][Field.COMMENT, remarked, 0] = comment
    stored = _exchange(caller, study, folder / "round-1", entries)
    first = analyse(caller, study)
    story = [
        f"Round 1: {len(panel)} simulated experts returned their workbooks, with {stored} answers. "
        f"One {mistake.words}, and one declined a tier."
    ]
    progress(2, _STEPS)

    # The facilitator goes by the flags, and does not know who was told to make a mistake.
    if mistake.question:
        flags = [flag for flag in first.flags if flag.subject[1] == mistake.question]
    else:
        flags = [flag for flag in first.flags if flag.kind == "reversed_scale"]
    for flag in flags:
        index, number = panel.index(flag.expert), str(request_follow_up(caller, study, *flag.subject))
        erred = index == MISTAKEN
        reply = {
            (Field.CHOICE, number, 0): CHANGE if erred else KEEP,
            (Field.REPLY, number, 0): f"Simulated reply: {mistake.reply if erred else 'That is my view.'}",
        }
        sent = {flag.expert: {**as_entries(questionnaire, opinions, index), **reply}}
        changed = _exchange(caller, study, folder / f"follow-up-{number}", sent, follow_up=True)
        outcome = (
            f"had {mistake.words}, and changed {counted(changed, 'answer')}" if erred else "kept their answer"
        )
        story.append(f"Follow-up: {flag.expert} {outcome}.")
    release_comment(caller, study, panel[COMMENTING], remarked, comment)
    rounds.close_round(caller, study)
    quantify.freeze(caller, study, "after round 1")
    progress(3, _STEPS)

    level, shares = question_shares(caller, study)
    chosen = top_by_variance(shares)
    rounds.open_round(caller, study, [each.question.id for each in chosen])
    moved = simulated.answers(PULL)
    _exchange(
        caller,
        study,
        folder / "round-2",
        {expert: as_entries(questionnaire, moved, index) for index, expert in enumerate(panel)},
    )
    rounds.close_round(caller, study)
    held = sum(each.share for each in chosen)
    story.append(
        f"Round 2 asked again the {len(chosen)} of {len(questionnaire.questions)} questions that caused "
        f"{held:.0%} of the variance of {level}. The simulated experts moved towards the median, which lies "
        "below the mean."
    )
    progress(4, _STEPS)

    final = quantify.freeze(caller, study, "final")
    export(caller, final, nodes := folder / "nodes.csv")
    progress(5, _STEPS)
    write_file(report := folder / "report.html", render_report(report_data(caller, final)).encode())
    return Demo(study, folder / DEFAULT_FILE, nodes, report, first, analyse(caller, study), final, story)
