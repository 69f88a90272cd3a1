"""Taking a generated study through elicit's use cases, from its files and typed answers to a result."""

from dataclasses import asdict

import numpy as np
import yaml

from elicit.analysis.levels.quantify import Run
from elicit.authoring.reading.study_files import read_source
from elicit.workflow.core.decisions_in_force import DecisionKind
from elicit.workflow.results import decisions, quantify, workshop_consensus
from elicit.workflow.review import exclusions
from elicit.workflow.rounds import rounds
from tests.conformance.generated.wording import model_of, questionnaire_of
from tests.support import Desk, write_study

WHY = "To see"


class Running(Desk):
    """The study with its last round closed. `wording` is the seed of its units, its kinds and its orders."""

    def __init__(self, caller, folder, study, wording):
        self.made, self.random = study, np.random.default_rng(wording)
        questionnaire, self.asked = questionnaire_of(study, wording)
        texts = (yaml.safe_dump(each, sort_keys=False) for each in (questionnaire, model_of(study)))
        self.folder = write_study(folder, *texts)
        super().__init__(caller, read_source(self.folder), study.experts, folder.name)
        self._send({name: study.inputs[name].answers for name in self.asked})
        if again := {name: each.second_answers for name, each in study.inputs.items() if each.second_answers}:
            self.do(rounds.close_round)
            self.do(rounds.open_round, [self.asked[name].id for name in again])
            self._send(again)
        if study.pooling == "weighted":
            self.decide("weights", "", dict(zip(self.experts, study.weights, strict=True)))
        if study.excluded:
            expert, name = study.excluded
            self.do(exclusions.exclude, self.experts[expert], name and self.asked[name].id, WHY)
        for name, question in self.asked.items():
            if (item := study.inputs[name]).agreed:
                levels = ",".join(f"{100 * each:.0f}" for each in item.levels) if item.agreed[1:] else ""
                entries = question.entries(item.agreed)
                self.do(workshop_consensus.record_consensus, question.id, entries, WHY, percentiles=levels)
        self.do(rounds.close_round)

    def _send(self, answers):
        lines = [
            f"{self.experts[expert]},{self.asked[name].id},{part},{entry},{self.asked[name].out_of}"
            for name, given in answers.items()
            for expert, numbers in given.items()
            for part, entry in zip(self.asked[name].parts, self.asked[name].entries(numbers), strict=True)
        ]
        if lines:
            table = "\n".join(["expert,question,part,value,out_of", *self.random.permutation(lines)])
            report = self.hand_in(table, "answers.csv", consent="Simulated answers need none.")
            assert not report.problems, report

    def decide(self, kind, subject, choice):
        self.do(decisions.decide, DecisionKind(kind), subject, choice, WHY)

    def result(self):
        return self.do(quantify.current, None, Run(panels=50))


def table_of(result):
    return {row.node: asdict(row) for row in result.nodes}


def overall(result):
    (found,) = (each.levels["PLL"] for each in result.uncertainty if each.method == "overall")
    return [found.p05, found.p95]


def codes(result):
    return {each.code for each in result.doubts}
