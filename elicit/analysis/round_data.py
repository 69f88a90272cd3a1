"""One round of a study, loaded for calculation. What follows from it needs no database."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from elicit.analysis.answers.matrix import AnswerMatrix
from elicit.analysis.answers.pooling import Pooling, make_pooling
from elicit.analysis.answers.remarks import cross_check
from elicit.analysis.answers.results import QuestionResult, anonymous, question_result
from elicit.analysis.inputs.conversions import factor_into
from elicit.analysis.inputs.mapping import InputMapping, agreed_values, is_exposed, map_inputs, with_agreed
from elicit.analysis.inputs.open_forks import open_forks
from elicit.analysis.inputs.remainders import whole_forks
from elicit.analysis.settings import AnalysisSettings
from elicit.distributions import Floats
from elicit.errors import Code, ElicitError, Remedy, counted, quote, suggest
from elicit.risk import Model
from elicit.risk.analyses.node_values import has_value, own_value
from elicit.study.questionnaire import Questionnaire
from elicit.study.shown_records import ShownRecord


@dataclass(frozen=True, eq=False)
class RoundData:
    study: str
    round: int
    provisional: bool
    simulated: bool
    questionnaire: Questionnaire
    model: Model | None
    model_version: str | None
    matrix: AnswerMatrix
    settings: AnalysisSettings
    settings_version: str  # of the questionnaire that gave the feeds, adjustments and thresholds
    after_showing: int = 0  # answers that were given or changed once a workshop's screen had shown the others
    from_first_release: bool = False  # whether release 0.1.0 added the study
    shown_records: tuple[ShownRecord, ...] = ()  # in this round or an earlier one

    @cached_property
    def pooling(self) -> Pooling:
        chosen = self.settings
        pooling = make_pooling(
            self.matrix, chosen.pooling, chosen.weights, chosen.methods_version, chosen.point
        )
        fed = {feed.node for each in self.matrix.questions.values() for feed in each.feeds}
        if self.model and chosen.methods_version > 2 and any(open_forks(self.model, fed)):
            with suppress(
                ElicitError
            ):  # a model that does not fit is reported wherever its results are asked for
                mapping = map_inputs(self.questionnaire, self.model, pooling, chosen, pooling.pooled())
                return replace(pooling, forks=tuple(whole_forks(mapping)))
        return pooling

    @cached_property
    def pooled(self) -> Floats:
        return self.pooling.pooled()

    @cached_property
    def agreed(self) -> dict[str, dict[int, float]]:
        """By question and column, each workshop consensus that counts."""
        return agreed_values(self.pooling, self.settings)

    @cached_property
    def in_use(self) -> Floats:
        """The pooled values, with the consensus wherever there is one."""
        return with_agreed(self.pooled, self.agreed)

    @property
    def individual(self) -> "RoundData":
        """The round as the individual answers alone leave it."""
        return replace(self, settings=replace(self.settings, agreed={}))

    @cached_property
    def mapping(self) -> InputMapping:
        if self.model is None:
            raise ElicitError(
                "The study has no risk model.",
                code=Code.MISSING,
                remedy=Remedy(
                    "Add model.yaml or model.xml to its folder, and update the study.",
                    'A facilitator can upload one under "Study".',
                ),
            )
        return map_inputs(self.questionnaire, self.model, self.pooling, self.settings, self.pooled)

    @cached_property
    def results(self) -> dict[str, QuestionResult]:
        """For facilitators: with each expert's answers."""
        return {name: self._cross_checked(result) for name, result in self._plain_results.items()}

    @cached_property
    def anonymous_results(self) -> dict[str, QuestionResult]:
        return {
            name: self._cross_checked(
                anonymous(each, self.pooling.counts(each.question)[1], exposed=name in self.exposed_questions)
            )
            for name, each in self._plain_results.items()
        }

    @cached_property
    def _plain_results(self) -> dict[str, QuestionResult]:
        return {
            name: question_result(self.pooling, self.pooled, question, self.settings)
            for name, question in self.matrix.questions.items()
        }

    def _cross_checked(self, result: QuestionResult) -> QuestionResult:
        name, pooled = result.question.compare_with, result.value
        if not (self.model and name and (name in self.model.nodes or name in self.model.parameters)):
            return result
        if not has_value(self.model, name):
            return result
        factor = factor_into(result.question, self.model, name) if self.settings.methods_version > 2 else 1
        value = own_value(self.model, name) / factor  # in the question's unit
        remark = None if pooled is None else cross_check(result.question, pooled, value)
        return replace(result, model_value=value, remarks=(*result.remarks, *filter(None, [remark])))

    @cached_property
    def exposed_questions(self) -> list[str]:
        """The questions whose pooled value is, by decision, little more than the answers of one or two experts."""
        return [
            name
            for name, each in self.matrix.questions.items()
            if is_exposed(self.pooling, each, self.settings)
        ]

    @property
    def exposure_warning(self) -> str:
        if not self.exposed_questions:
            return ""
        return (
            f"By decision, the weights are used for {counted(len(self.exposed_questions), 'question')} although they "
            "rest on one or two experts. The results show those experts' own answers, and the evidence is insufficient."
        )

    @property
    def outputs(self) -> list[str]:
        """The safety levels: the model's metrics or else its top events, or else its sequences."""
        if self.model is None:
            return []
        sequences = self.model.sequences if self.settings.methods_version > 1 else ()
        return list(self.model.metrics or self.model.top_events or sequences)

    def level(self, name: str | None = None) -> str:
        """The safety level that impact is measured on."""
        model = self.mapping.model
        known = [*model.metrics, *model.top_events, *model.sequences]
        if not known:
            raise ElicitError("The model has no metric, top event or sequence. Add one.", code=Code.MISSING)
        name = name or self.questionnaire.file.analysis.level or known[0]
        if name not in known:
            raise ElicitError(
                f"The model has no result {quote(name)}. {suggest(name, known)}", code=Code.UNKNOWN_NAME
            )
        return name

    def with_pooling(self, method: str) -> "RoundData":
        return replace(self, settings=replace(self.settings, pooling=method))

    def with_point(self, point: str) -> "RoundData":
        return replace(self, settings=replace(self.settings, point=point))
