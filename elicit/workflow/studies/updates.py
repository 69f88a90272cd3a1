"""What new files would change in a study, and what that would do to its answers. Nothing here changes the study."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from elicit.authoring.reading.model_files import zipped_files
from elicit.authoring.reading.study_files import Source
from elicit.errors import Code, ElicitError, Fault, InputError, Remedy, in_a_sentence, quote
from elicit.fields import Nature
from elicit.risk import Model
from elicit.risk.engine.compiled import origin_of
from elicit.store.ledger import Ledger, corrections_of
from elicit.store.tables import Event, Picture, Round
from elicit.study.answers import State
from elicit.study.briefing.papers import papers_of
from elicit.study.comparison import Change, model_changes, questionnaire_changes
from elicit.study.correction import correct
from elicit.study.question import Question
from elicit.study.questionnaire import Questionnaire, digest
from elicit.workflow.core.access import Caller, reading
from elicit.workflow.core.history import counting
from elicit.workflow.core.loading import model_of
from elicit.workflow.core.versions import Clash, refuse_clashes
from elicit.workflow.studies.briefing import CORRECTED, FILE_EVENTS, REPLACED, Revision
from elicit.workflow.studies.consequences import LevelChange, Relinked, changed_results, renames_by
from elicit.workflow.studies.kept_models import kept_zip, key_of_files
from elicit.workflow.studies.kept_papers import paper_contents
from elicit.workflow.studies.stale_files import BroughtUp, brought_up_to_date, taken_back
from elicit.yamlfile import parse_document


@dataclass(frozen=True)
class Affected:
    """A question, with the number of answers to it that count in the last round."""

    question: str
    label: str
    answers: int


@dataclass(frozen=True)
class Review:
    """The questions are compared with those of the last round. `levels` holds those that change, in any round.

    `version` names the state of the study that was reviewed, for `update_study`.
    """

    version: str
    correction: bool
    rounds: int
    open: bool
    changes: tuple[Change, ...]
    corrected: tuple[Affected, ...] = ()
    reworded: tuple[Affected, ...] = ()
    removed: tuple[Affected, ...] = ()
    added: tuple[Affected, ...] = ()
    levels: tuple[LevelChange, ...] = ()
    obstacles: tuple[Fault, ...] = ()  # why this cannot be a correction
    doubts: tuple[Fault, ...] = ()
    dropped: tuple[str, ...] = ()  # what the study has under "Briefing", and the new files lack
    relinked: tuple[Relinked, ...] = ()
    renamed: Mapping[str, str] = field(default_factory=dict)  # inputs of the model, by their old names
    kept: tuple[str, ...] = ()  # where the study has changed since the files were written, and stays so
    undone: tuple[Clash, ...] = ()  # where the files would replace such a change
    changes_records: bool = False

    @property
    def has_texts(self) -> bool:
        """Whether a correction would differ from new wording."""
        return bool(self.rounds) and any(each.nature is Nature.TEXT for each in self.changes)


@dataclass(frozen=True)
class Plan:
    """`source` is what the study would hold, and `wordings` the questionnaire that each round would show."""

    review: Review
    source: Source
    wordings: Sequence[Questionnaire]


@dataclass(frozen=True)
class FilesVersion:
    """`name` changes with every update. `actor` and `time` are those of the last, if there has been one."""

    name: str
    actor: str = ""
    time: datetime | None = None

    @property
    def last_change(self) -> str:
        return f"by {self.actor} on {self.time:%Y-%m-%d at %H:%M} UTC" if self.time else ""


def files_version(caller: Caller, study: str) -> FilesVersion:
    with reading(caller, study) as ledger:
        return _files_version(ledger)


def _files_version(ledger: Ledger) -> FilesVersion:
    study = ledger.study
    updates = [each for each in ledger.columns(Event, "action", "actor", "time") if each[0] in FILE_EVENTS]
    name = digest(f"{study.id} {study.questionnaire} {study.model} {len(updates)}")[:12]
    return FilesVersion(name, *updates[-1][1:]) if updates else FilesVersion(name)


def review_version(caller: Caller, study: str) -> str:
    """The `version` that a review would have now."""
    with reading(caller, study) as ledger:
        return _version(ledger)


def _version(ledger: Ledger) -> str:
    """The version of the files together with the state of the rounds, since an update's effect depends on both."""
    rounds = [(each.questionnaire, each.closed is None) for each in ledger.all(Round)]
    return f"{_files_version(ledger).name}-{digest(repr(rounds))[:6]}"


def check_version(ledger: Ledger, based_on: str) -> None:
    """`based_on` is the name of a `FilesVersion`, or the version of a `Review`."""
    files = _files_version(ledger)
    if based_on in (files.name, _version(ledger)):
        return
    cause = f"The study's files have changed since you looked at them, most recently {files.last_change}"
    if based_on.partition("-")[0] == files.name:
        cause = "A round has been opened, closed or cancelled since you looked at the changes"
    elif not files.time:
        cause = "That is not the version of the study's files"
    raise ElicitError(f"{cause}. Nothing was updated. Look at the changes again.", code=Code.CONFLICT)


def refuse_obstacles(review: Review) -> None:
    if review.obstacles:
        refusal = Fault("", "This cannot be a correction, so nothing was updated.", Code.CONFLICT)
        remedy = Remedy(
            "Take back the changes below, or update without --correction.",
            "Take back the changes below, or apply them as new wording.",
        )
        raise InputError(refusal.with_remedy(remedy), *review.obstacles)


def review_update(caller: Caller, study: str, source: Source, *, correction: bool = False) -> Review:
    with reading(caller, study) as ledger:
        return plan_update(ledger, source, correction).review


def plan_update(ledger: Ledger, source: Source, correction: bool) -> Plan:
    merged = brought_up_to_date(ledger, source)
    brought = merged or BroughtUp(
        source, clashes=tuple(taken_back(ledger, source) if _may_be_old(ledger, source) else ())
    )
    source = brought.source
    if ledger.study.model and source.model is None:
        raise ElicitError(
            "The study has a model, and the new files have none. Add the model's file to them.",
            code=Code.MISSING,
        )
    rounds, before, after = ledger.all(Round), ledger.questionnaire(), source.questionnaire
    were: Sequence[Questionnaire] = [ledger.questionnaire(each) for each in rounds]
    worded, others = questionnaire_changes(before, after), list(_other_changes(ledger, source))
    if correction and rounds and not (worded or others) and not _came_as_correction(ledger, rounds[-1]):
        # The same files once more: they came as new wording, and were meant as a correction.
        before = were[-1]
        worded = [each for each in questionnaire_changes(before, after) if each.nature is not Nature.SETTING]
    made = correct(were, before, after) if correction and rounds else None
    are, dropped = made.rounds if made else were, () if merged else tuple(_dropped(ledger, after))
    bears = rounds and any(each.nature is not Nature.FILE for each in (*worded, *others))
    levels, relinked = changed_results(ledger, are, source) if bears else ((), ())
    review = Review(
        version=_version(ledger),
        correction=correction,
        rounds=len(rounds),
        open=bool(rounds) and rounds[-1].closed is None,
        changes=(*worded, *others),
        levels=levels,
        relinked=relinked,
        renamed=renames_by(ledger, source),
        kept=brought.kept,
        undone=brought.clashes,
        obstacles=made.obstacles if made else (),
        doubts=(*([_dropping(dropped)] if dropped else []), *(made.doubts if made else ())),
        dropped=dropped,
        changes_records=_records(model_of(ledger)) != _records(source.model),
        **(_affected(ledger, rounds[-1], were[-1], are[-1], after) if rounds else {}),
    )
    return Plan(review, source, are)


def _records(model: Model | None) -> Mapping[str, object]:
    return origin_of(model).file.records if model else {}


def _may_be_old(ledger: Ledger, source: Source) -> bool:
    """Whether files that name no version may lack a change.

    A workbook may be any age. Text files are taken to be their author's own copy, which has all that they have given.
    """
    changes = [each for each in ledger.columns(Event, "action", "actor") if each[0] in FILE_EVENTS]
    own = [(action, ledger.actor) for action in (REPLACED, CORRECTED)]
    return bool(changes) and (source.made_from is not None or changes[-1] not in own)


def _dropped(ledger: Ledger, after: Questionnaire) -> Iterator[str]:
    """What the new files lack, of the kinds of thing that someone has added to this study without its files.

    Files that are older than such an addition would remove it, although nobody meant to.
    """
    added = {action for (action,) in ledger.columns(Event, "action")}
    old, new = ledger.questionnaire().file, after.file
    if Revision.PAPER_ADDED in added:
        kept = {each.file or each.link for each in papers_of(new)}
        for name in dict.fromkeys(each.file or each.link for each in papers_of(old)):
            if name not in kept:
                yield f"the paper {quote(name, 120)}"
    if Revision.PRACTICE_SAVED in added:
        yield from (
            f"the practice question {quote(name)}" for name in old.practice if name not in new.practice
        )
    if Revision.LANGUAGE_SAVED in added:
        yield from (f"the translation {quote(code)}" for code in old.languages if code not in new.languages)
    if Revision.ORGANISER in added:
        yield from (
            f"the {key}" for key in ("organiser", "contact") if getattr(old, key) and not getattr(new, key)
        )


def _dropping(dropped: Sequence[str]) -> Fault:
    message = f"The update removes {in_a_sentence(dropped)}, which the study has now and the new files lack."
    return Fault("", message, Code.CONFLICT).with_remedy(
        Remedy(
            'To lose nothing, make your changes in the current files, which "elicit study workbook" writes.',
            'To lose nothing, download the current files under "Study", "Files", and make your changes in those.',
        )
    )


def refuse_unseen_loss(ledger: Ledger, review: Review) -> None:
    """For an update that nobody has reviewed. What it removed of a colleague's work could not be brought back."""
    remedy = Remedy(
        "If you mean to change it, run the update with --dry-run first, and then with --based-on.",
        "If you mean to change it, look at the changes first, and then apply them.",
    )
    if review.dropped:
        refusal = Fault("", "Nothing was updated, because something would be lost.", Code.CONFLICT)
        raise InputError(refusal.with_remedy(remedy), _dropping(review.dropped))
    cause = (
        f"The files would take back later changes. The last was made {_files_version(ledger).last_change}."
    )
    refuse_clashes(review.undone, cause, remedy)


def _came_as_correction(ledger: Ledger, round_: Round) -> bool:
    return any(each.files == ledger.study.questionnaire for each in corrections_of(round_))


def _affected(
    ledger: Ledger, round_: Round, was: Questionnaire, shown: Questionnaire, after: Questionnaire
) -> dict[str, tuple[Affected, ...]]:
    answers = Counter(
        question
        for (_, question), each in counting(ledger, round_).items()
        if each.answer.response.state is not State.UNANSWERED
    )

    def listed(questions: Iterator[Question]) -> tuple[Affected, ...]:
        return tuple(Affected(each.id, each.label, answers[each.id]) for each in questions)

    old, now, new = was.questions, shown.questions, after.questions
    return {
        "corrected": listed(
            each
            for name, each in now.items()
            if (each.meaning, each.title) != (old[name].meaning, old[name].title)
        ),
        "reworded": listed(
            each for name, each in now.items() if name in new and new[name].meaning != each.meaning
        ),
        "removed": listed(each for name, each in now.items() if name not in new),
        "added": listed(each for name, each in new.items() if name not in now),
    }


def _other_changes(ledger: Ledger, source: Source) -> Iterator[Change]:
    old, new = (model.text() if model else None for model in (model_of(ledger), source.model))
    own = zipped_files(source.open_psa_files) if source.open_psa_files else b""
    if old == new and own != _own_files(ledger):
        yield Change("The model's Open-PSA files", "As they were", "Replaced" if own else "", Nature.FILE)
    elif old != new:
        yield from model_changes(
            *(parse_document(text, "model", "model").data if text else None for text in (old, new))
        )
    yield from _replaced(
        "Picture", {each.name: each.content for each in ledger.all(Picture)}, source.pictures
    )
    yield from _replaced("Paper", paper_contents(ledger) if source.papers else {}, source.papers)


def _own_files(ledger: Ledger) -> bytes:
    return kept_zip(ledger, ledger.study.model) if key_of_files(ledger, ledger.study.model) else b""


def _replaced(what: str, stored: Mapping[str, bytes], given: Mapping[str, bytes]) -> Iterator[Change]:
    """A file under a new name shows as a change of the questionnaire, which names it."""
    for name, content in given.items():
        if stored.get(name, content) != content:
            sizes = (f"A file of {len(each):,} bytes" for each in (stored[name], content))
            yield Change(f"{what} {name}", next(sizes), next(sizes), Nature.FILE)
