"""The bundled questionnaires, against the published models that they feed."""

import csv

import pytest

from tests.support import bundled

SHIPS = ["lashfire-ropax", "lashfire-roro-cargo", "lashfire-vehicle-carrier"]


@pytest.mark.parametrize("ship", SHIPS)
def test_every_published_expert_node_is_asked_and_no_other(ship, reference):
    source = bundled(ship)
    fed = [feed.node for question in source.questionnaire.questions.values() for feed in question.feeds]
    with (reference / "lashfire" / "bottom_nodes.csv").open(encoding="utf-8") as file:
        rows = [
            row
            for row in csv.DictReader(file)
            if row["ship"] == ship.removeprefix("lashfire-").replace("-", "_")
        ]
    published = [
        (row["tier"], row["space"], float(row["probability"]))
        for row in rows
        if row["source"] == "expert" and row["tier"] != "evacuation_at_shore"
    ]
    nodes = [source.model.nodes[name] for name in fed]
    assert sorted((node.tier, node.context[0], node.probability) for node in nodes) == sorted(published)


@pytest.mark.parametrize("ship", SHIPS)
def test_contexts_share_an_answer_only_where_the_published_values_are_equal(ship):
    source = bundled(ship)
    unequal = [
        name
        for name, question in source.questionnaire.questions.items()
        if len({source.model.nodes[feed.node].probability for feed in question.feeds}) > 1
    ]
    # The Ro-Pax model has the late-detection value in the open space, apparently by a slip.
    assert unequal == ["decision.late_implementation@closed/early_detection"] * (ship == "lashfire-ropax")


@pytest.mark.parametrize("ship", SHIPS)
def test_each_question_is_a_natural_frequency_with_a_premise_and_an_example(ship):
    source = bundled(ship)
    assert [tier.id for tier in source.questionnaire.tiers] == [
        "detection",
        "first_response",
        "decision",
        "extinguishment",
        "containment",
        "evacuation",
    ]
    assert source.pictures
    for question in source.questionnaire.questions.values():
        assert "imagine 100" in question.premise.lower()
        assert "how many" in question.text.lower()
        assert "example" in question.explanation
        assert not any(word in question.text.lower() for word in ("probab", "percent", "%", "likel"))
        assert question.anchor is None


def test_the_ropax_detection_sheet_is_a_cross_check():
    source = bundled("lashfire-ropax")
    questions = source.questionnaire.tiers[0].questions
    assert [(each.feeds, source.model.nodes[each.compare_with].probability) for each in questions] == [
        ((), 0.001),
        ((), 0.003),
    ]
