"""What matters most for a safety level: the questions once there are answers, and the nodes before that."""

from dataclasses import dataclass

from elicit.analysis.levels.impact import VarianceShare
from elicit.analysis.levels.sensitivity import NodeSensitivity
from elicit.workflow.core.access import Caller
from elicit.workflow.results.analyse import question_shares, worth_asking
from elicit.workflow.studies.studies import study_info


@dataclass(frozen=True)
class NodeImpact:
    level: str
    effects: list[NodeSensitivity]
    simulated: bool


@dataclass(frozen=True)
class QuestionImpact:
    level: str
    shares: list[VarianceShare]
    simulated: bool


def impact_on(
    caller: Caller, study: str, level: str | None = None, *, nodes: bool = False
) -> NodeImpact | QuestionImpact:
    """With `nodes`, it comes from the model alone, even if there has been a round."""
    info = study_info(caller, study)
    if info.has_model and (nodes or not info.rounds):
        return NodeImpact(*worth_asking(caller, study, level), info.simulated)
    return QuestionImpact(*question_shares(caller, study, level), info.simulated)
