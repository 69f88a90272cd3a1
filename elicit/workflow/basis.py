"""One round of a study, loaded for calculation. What follows from it needs no database."""

from dataclasses import dataclass, replace
from functools import cached_property

from elicit.distributions import Floats
from elicit.errors import ElicitError, quote, suggest
from elicit.risk import Model
from elicit.store.ledger import Ledger
from elicit.store.tables import Round
from elicit.study.questionnaire import Questionnaire
from elicit.workflow.decisions import Method, method_at
from elicit.workflow.feeding import Feeding, plan_feeding
from elicit.workflow.panel import Panel, load_panel
from elicit.workflow.pooling import Pooling, make_pooling
from elicit.workflow.results import QuestionResult, anonymous, question_result
from elicit.workflow.studies import model_of


@dataclass(frozen=True, eq=False)
class Basis:
    study: str
    round: int
    provisional: bool
    simulated: bool
    questionnaire: Questionnaire
    model: Model | None
    model_version: str | None
    panel: Panel
    method: Method
    settings_version: str  # of the questionnaire that gave the feeds, adjustments and thresholds

    @cached_property
    def pooling(self) -> Pooling:
        return make_pooling(self.panel, self.method.pooling, self.method.weights)

    @cached_property
    def pooled(self) -> Floats:
        return self.pooling.pooled()

    @cached_property
    def feeding(self) -> Feeding:
        if self.model is None:
            raise ElicitError(
                "The study has no risk model. Add model.yaml to its folder, and update the study."
            )
        return plan_feeding(self.questionnaire, self.model, self.pooling, self.method, self.pooled)

    @cached_property
    def results(self) -> dict[str, QuestionResult]:
        """For facilitators: with each expert's answers."""
        results = {}
        for name, question in self.panel.questions.items():
            results[name] = question_result(self.pooling, self.pooled, question, self.method)
            if self.model and question.compare_with and question.compare_with in self.model.nodes:
                results[name] = replace(
                    results[name], model_value=self.model.nodes[question.compare_with].probability
                )
        return results

    @cached_property
    def anonymous_results(self) -> dict[str, QuestionResult]:
        return {
            name: anonymous(each, self.pooling.counts(each.question)[1])
            for name, each in self.results.items()
        }

    @property
    def outputs(self) -> list[str]:
        """The safety levels: the model's metrics or, if it has none, its top events."""
        return list(self.model.metrics or self.model.top_events) if self.model else []

    def level(self, name: str | None = None) -> str:
        """The safety level that impact is measured on."""
        model = self.feeding.model
        known = [*model.metrics, *model.top_events, *model.sequences]
        name = name or self.questionnaire.file.analysis.level or known[0]
        if name not in known:
            raise ElicitError(f"The model has no result {quote(name)}. {suggest(name, known)}")
        return name

    def with_pooling(self, method: str) -> "Basis":
        return replace(self, method=replace(self.method, pooling=method))


def load_basis(
    ledger: Ledger, of: Round, until: int | None = None, versions: tuple[str, str | None] | None = None
) -> Basis:
    """`until` and `versions` (of the questionnaire and the model) give the round as it once was."""
    questionnaire, panel = load_panel(ledger, of, until, versions[0] if versions else None)
    version = versions[1] if versions else ledger.study.model
    model = model_of(ledger, version) if version else None
    study, method = ledger.study, method_at(ledger, questionnaire, until)
    return Basis(
        study.name,
        of.number,
        of.closed is None,
        study.simulated,
        questionnaire,
        model,
        version,
        panel,
        method,
        versions[0] if versions else study.questionnaire,
    )
