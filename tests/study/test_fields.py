"""A key of a questionnaire is described once, in its schema, and everything else follows from that."""

import copy
from dataclasses import replace
from typing import Annotated

import pytest
from pydantic import Field

from elicit.errors import Code
from elicit.fields import About, Nature
from elicit.study.comparison import questionnaire_changes
from elicit.study.correction import correct
from elicit.study.kinds import KINDS
from elicit.study.kinds.quantity import Quantity
from elicit.study.loading import build
from elicit.study.translation.texts import texts_of
from elicit.study.wording import Wording, shown_text
from elicit.yamlfile import Document


class DepthWording(Wording):
    marks: list[float] = Field(default_factory=list)
    datum: str = ""
    values: str = ""  # a rating has a setting of this name
    legend: Annotated[str, shown_text("Legend")] = ""
    threshold: Annotated[float, About("Threshold", nature=Nature.SETTING)] = 1


class Depth(Quantity):
    name = "depth"
    wording = DepthWording

    def keys(self, wording):
        return super().keys(wording) | {"marks", "datum", "values", "legend", "threshold"}

    def question(self, wording, out_of):
        return replace(super().question(wording, out_of), kind=self.name)


@pytest.fixture(autouse=True)
def depth(monkeypatch):
    monkeypatch.setitem(KINDS, "depth", Depth())


WORDING = {
    "text": "How deep is it?",
    "kind": "depth",
    "unit": "m",
    "marks": [1, 2],
    "datum": "keel",
    "values": "whole",
    "legend": "Below the keel",
}


def study(**keys):
    data = {
        "format": 1,
        "title": "Sea",
        "tiers": {"t": {"questions": {"deep": copy.deepcopy(WORDING) | keys}}},
    }
    questionnaire, faults = build(Document("questionnaire", data, {}))
    assert faults == []
    return questionnaire


@pytest.mark.parametrize(
    ("keys", "nature"),
    [
        ({"marks": [1, 3]}, Nature.STRUCTURE),
        ({"datum": "deck"}, Nature.STRUCTURE),
        ({"values": "halves"}, Nature.STRUCTURE),
        ({"legend": "Under the keel"}, Nature.TEXT),
        ({"threshold": 2}, Nature.SETTING),
    ],
)
def test_a_kinds_own_key_is_structure_unless_its_schema_says_otherwise(keys, nature):
    assert [each.nature for each in questionnaire_changes(study(), study(**keys))] == [nature]


def test_a_described_text_can_be_corrected():
    (round_,) = correct([study()], study(), study(legend="Under the keel")).rounds
    assert round_.file.tiers["t"].questions["deep"].legend == "Under the keel"


@pytest.mark.parametrize("keys", [{"marks": [1, 3]}, {"datum": "deck"}])
def test_an_undescribed_key_does_not_pass_as_a_correction(keys):
    before = study()
    corrected = correct([before], before, study(legend="Under the keel", **keys))
    assert [(each.place, each.code) for each in corrected.obstacles] == [("T, Deep", Code.CONFLICT)]
    assert corrected.rounds == (before,)


def test_only_a_key_that_says_so_is_translated():
    texts = dict(texts_of(study().file).values())
    assert texts["Below the keel"] == "T, Deep: legend"
    assert not {"keel", "whole"} & set(texts)
