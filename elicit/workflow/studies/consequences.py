"""What an update does to the rounds so far: what they must keep, and which of their results change."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from elicit.analysis.levels.by_round import levels_in
from elicit.analysis.round_data import RoundData
from elicit.analysis.settings import METHODS_VERSION
from elicit.authoring.editing.content import Content
from elicit.authoring.editing.renames import renamed_inputs
from elicit.authoring.reading.study_files import Source
from elicit.risk import Model
from elicit.store.ledger import Correction, Ledger
from elicit.store.tables import Decision, Round
from elicit.study.questionnaire import Questionnaire
from elicit.workflow.core.decisions_in_force import DecisionKind, in_force_at
from elicit.workflow.core.kept_settings import settings_to_keep
from elicit.workflow.core.loading import Moment, load_round_data, model_of
from elicit.workflow.core.stored_reuse import with_names
from elicit.yamlfile import parse_document


@dataclass(frozen=True)
class LevelChange:
    """A safety level of a round. None if it cannot be worked out."""

    name: str
    before: float | None
    after: float | None
    round: int


@dataclass(frozen=True)
class Relinked:
    """A question whose answers in these rounds go to other inputs of the model. A rename is no such change."""

    question: str
    label: str
    before: tuple[str, ...]
    after: tuple[str, ...]
    rounds: tuple[int, ...]


def renames_by(ledger: Ledger, source: Source) -> Mapping[str, str]:
    if source.renamed is not None:
        return source.renamed
    before, after = model_of(ledger), source.model
    if before is None or after is None or _inputs(before) <= _inputs(after):
        return {}
    texts = (each.text() for each in (before, after))
    return renamed_inputs([Content({"model": parse_document(each, "model", "model").data}) for each in texts])


def _inputs(model: Model) -> set[str]:
    return {*model.nodes, *model.parameters}


def _name_now(name: str, renamed: Mapping[str, str]) -> str:
    kind, at, context = name.partition("@")
    return renamed.get(kind, kind) + at + context


def follow_update(
    ledger: Ledger, rounds: Sequence[Round], wordings: Sequence[Questionnaire], source: Source, tick: int
) -> list[Decision]:
    """Let the rounds keep what the new files lack. Returns the decisions that follow renamed inputs."""
    renamed = renames_by(ledger, source)
    for round_, shown in zip(rounds, wordings, strict=True):
        kept = settings_to_keep(
            ledger, round_, shown, source.questionnaire, source.model, lambda name: _name_now(name, renamed)
        )
        if kept is not None:
            round_.kept_settings = [*round_.kept_settings, {"tick": tick, "questions": kept}]
    moved = [
        each
        for each in in_force_at(ledger, None)
        if each.kind == DecisionKind.OVERRIDE and _name_now(each.subject, renamed) != each.subject
    ]
    ended = [(each.subject, dict[str, object](), "The input was renamed.") for each in moved]
    begun = [(_name_now(each.subject, renamed), each.value, each.reason) for each in moved]
    changes = [(DecisionKind.OVERRIDE, *each) for each in (*ended, *begun)]
    reused = [each for each in in_force_at(ledger, None) if each.kind == DecisionKind.REUSE]
    values = [with_names(each, lambda name: _name_now(name, renamed)) for each in reused]
    if any(values):  # all are recorded again, since their order says which one counts
        changes += [
            (DecisionKind.REUSE, each.subject, dict(value or each.value), each.reason)
            for each, value in zip(reused, values, strict=True)
        ]
    return [
        Decision(kind=kind, subject=subject, value=value, reason=reason, actor=ledger.actor, tick=tick)
        for kind, subject, value, reason in changes
    ]


def changed_results(
    ledger: Ledger, wordings: Sequence[Questionnaire], source: Source
) -> tuple[tuple[LevelChange, ...], tuple[Relinked, ...]]:
    """Work every round out as it is, and as it would be. The last round comes first."""
    tick, rounds = ledger.study.tick, ledger.all(Round)
    were = [load_round_data(ledger, each) for each in rounds]
    files = ledger.lend_text(source.questionnaire.text)
    then = Moment(
        tick, files, ledger.lend_text(source.model.text()) if source.model else None, METHODS_VERSION
    )
    copies = [Round(**each.model_dump()) for each in rounds]
    decisions = [*ledger.all(Decision), *follow_update(ledger, copies, wordings, source, tick)]
    for copy, shown in zip(copies, wordings, strict=True):
        copy.corrections = [Correction(ledger.lend_text(shown.text), files, tick, "", "")._asdict()]
    with ledger.supposing({Round: copies, Decision: decisions}):
        pairs = list(zip(were, [load_round_data(ledger, each, then) for each in copies], strict=True))
    levels = tuple(each for pair in pairs[::-1] for each in _level_changes(*pair))
    return levels, _relinked(pairs, renames_by(ledger, source))


def _level_changes(was: RoundData, is_: RoundData) -> Iterator[LevelChange]:
    before, after = ({each.name: each.value for each in levels_in(data, data.outputs)} for data in (was, is_))
    for name in {**before, **after}:
        old, new = before.get(name), after.get(name)
        if old is None or new is None or abs(new - old) > 1e-12 * abs(old):
            yield LevelChange(name, old, new, was.round)


def _relinked(
    pairs: Sequence[tuple[RoundData, RoundData]], renamed: Mapping[str, str]
) -> tuple[Relinked, ...]:
    found: dict[tuple[str, str, tuple[str, ...], tuple[str, ...]], list[int]] = {}
    for was, is_ in pairs:
        for name, question in was.questionnaire.questions.items():
            before, after = (
                tuple(feed.node for feed in each.feeds)
                for each in (question, is_.questionnaire.questions[name])
            )
            if {_name_now(each, renamed) for each in before} != {*after} and was.matrix.answer_count(
                question
            ):
                found.setdefault((name, question.label, before, after), []).append(was.round)
    return tuple(Relinked(*key, tuple(numbers)) for key, numbers in found.items())
