"""The demo on the other bundled studies. `test_spine.py` has the usual one."""

import csv
import math
from pathlib import Path

import numpy as np
import pytest

from elicit.authoring.reading.study_files import read_bundled, read_source
from elicit.bundled import data_folder
from elicit.demo.opinions import simulate
from elicit.demo.run import demo_studies
from elicit.study.kinds import KINDS, kind_of

pytestmark = pytest.mark.slow


def test_the_cold_store_uses_every_kind_and_a_copy_keeps_its_comments(run):
    run("init", "mine", "--from-study", "cold-store")
    source = read_source("mine")
    assert {each.kind for each in source.questionnaire.questions.values()} == set(KINDS)
    assert source.warnings == ()
    for name in ("questionnaire.yaml", "model.yaml"):
        assert (
            Path("mine", name).read_bytes() == data_folder("questionnaires", "cold-store", name).read_bytes()
        )


@pytest.mark.parametrize("name", demo_studies())
@pytest.mark.parametrize("pull", [0, 0.3])
def test_every_simulated_answer_is_one_that_an_expert_could_give(name, pull):
    source = read_bundled(name)
    questions = source.questionnaire.questions
    for seed in range(3):
        answers = simulate(source.questionnaire, source.model, 16, seed, {}).answers(pull)
        for question in questions.values():
            kind = kind_of(question)
            parts = [kind.for_part(question, part) for part in range(len(question.parts))]
            for row in answers[question.id].tolist():
                pairs = list(zip(parts, row, strict=True))
                assert all(part.stored_limits[0] <= value <= part.stored_limits[1] for part, value in pairs)
                assert kind.check(question, [part.shown(value) for part, value in pairs]).problem == ""
            if question.at_most:
                assert (answers[question.id] <= answers[question.at_most]).all()


def test_a_large_simulated_panel_gives_the_models_own_values():
    source = read_bundled("cold-store")
    answers = simulate(source.questionnaire, source.model, 500, 1, {}).answers()
    names = ("leaks.all", "release.mass@rupture", "people.present@day", "outcome.closed", "seeds.pressure")
    medians = [np.median(answers[name][:, source.questionnaire.questions[name].central]) for name in names]
    assert medians == pytest.approx([0.25, 1500, 12, 14, 8.57], rel=0.1)


def test_the_cold_store_demo_gives_the_level_that_its_node_table_implies(run):
    result = run("demo", "--study", "cold-store", "--json").json
    with Path(result["nodes"]).open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert {(row["source"], row["placeholder"], row["simulated"]) for row in rows} == {("panel", "no", "yes")}
    value = {row["node"]: float(row["probability"]) for row in rows}
    for fork in (("seepage", "hole", "rupture"), ("cloud.rises", "cloud.bay", "cloud.houses")):
        assert sum(value[f"leak.{branch}"] for branch in fork) == pytest.approx(1)
    assert "leak.cloud added up to" in Path(result["report"]).read_text(encoding="utf-8")
    by_hand = sum(
        value["leaks"]
        * share
        * value[f"leak.{size}"]
        * (1 - (1 - value[f"isolation.undetected@{shift}"]) * math.exp(-value["valve_failures"] / 2))
        * value[f"isolation.by_hand@{shift}"]
        * (
            value["leak.cloud.bay"] * value[f"people_in_bay@{shift}"] * value["caught"] * lethality
            + value["leak.cloud.houses"] * in_houses
        )
        for shift, share in (("day", 0.6), ("night", 0.4))
        for size, lethality, in_houses in (("hole", 0.02, 0.001), ("rupture", 0.2, 0.1))
    )
    assert result["metrics"]["PLL"] == pytest.approx(by_hand)
    assert value["leaks"] < 0.5  # the slip of a factor of 100 was flagged and mended


@pytest.mark.parametrize(
    ("name", "words"), [("coldstore", "not a bundled study"), ("fire-zone", "only a model")]
)
def test_the_demo_names_the_studies_that_it_can_run(run, name, words):
    said = run("demo", "--study", name, code=1).err
    assert words in said
    assert "cold-store" in said
    assert not Path("elicit-demo").exists()
