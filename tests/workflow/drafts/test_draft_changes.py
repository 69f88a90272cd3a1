"""The changes that the editor makes to a draft's content. None needs a database."""

import json
import random
import re
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

from elicit import risk
from elicit.authoring.editing import (
    asking,
    event_trees,
    fault_trees,
    model_parts,
    questions,
    renaming,
    sketches,
    starting,
    typed,
)
from elicit.authoring.editing.checking import check
from elicit.authoring.editing.content import (
    EVENT_TREES,
    FAULT_TREES,
    METRICS,
    MODEL,
    PARAMETERS,
    QUESTIONNAIRE,
    SCENARIOS,
    TIERS,
    Content,
)
from elicit.authoring.editing.merging import merge
from elicit.authoring.reading.study_files import read_source
from elicit.errors import Code, ElicitError
from elicit.yamlfile import Document, parse_document
from tests.suite import scaled

HYDROGEN = Path(__file__).parents[2] / "analysis" / "hydrogen"
PUMP, STORM = (*FAULT_TREES, "pump"), (*EVENT_TREES, "storm")
POWER = (*TIERS, "pump", "questions", "power_cut")


@cache
def _read(name):
    source = read_source(name)
    texts = {"questionnaire": source.questionnaire.text, "model": source.model.text()}
    content = Content({part: parse_document(text, part, part).data for part, text in texts.items()})
    for file, picture in source.pictures.items():
        content.keep_file("files", file, picture)
    return content


def draft(name="starter"):
    return _read(name).copy()


def model_of(content):
    return risk.parse_model(Document("model", content.get(MODEL), {}).text())


def figures(content):
    """What a rename must leave as it is: the levels, the options' effects, and what each question feeds."""
    checked = check(content)
    assert [str(each.fault) for each in checked.findings] == []
    model = checked.model
    values = {name: part.probability for name, part in model.nodes.items()}
    values |= {name: part.value for name, part in model.parameters.items()}
    asked = checked.questionnaire.questions
    return (
        list(risk.evaluate(model).metrics.values()),
        [list(each.results.values()) for each in risk.compare(model).options.values()]
        if model.options
        else [],
        [(each.text, [values[feed.node] for feed in each.feeds]) for each in asked.values()],
        [asked[each.at_most].text for each in asked.values() if each.at_most],
    )


def named_parts(content):
    places = [
        (*section, name)
        for section in (PARAMETERS, FAULT_TREES, EVENT_TREES, SCENARIOS, METRICS)
        for name in content.entries(section)
    ]
    places += [place for place in model_parts.events(content).values() if len(place) > 3]
    places += [
        place
        for name in content.entries(EVENT_TREES)
        for place, _ in model_parts.branches(content, (*EVENT_TREES, name))
    ]
    return sorted(places, key=len, reverse=True)


@pytest.mark.slow
@pytest.mark.parametrize("study", ["starter", "cold-store", "lashfire-ropax"])
def test_renaming_everything_changes_no_figure(study, monkeypatch):
    before = figures(content := draft(study))
    # Without the safety net, so that a reference that is left behind shows up below.
    monkeypatch.setattr(
        renaming, "check", lambda _: replace(check(Content({"questionnaire": {}})), findings=[])
    )
    places = named_parts(content)
    for number, place in enumerate(places[:: 1 if len(places) < 100 else 7]):
        renaming.rename_in_model(content, place, f"part-{number}")
    for number, name in enumerate(model_parts.consequences(content)):
        renaming.rename_consequence(content, name, f"harm_{number}")
    for number, name in enumerate(renaming.context_names(content)):
        renaming.rename_context(content, name, f"case_{number}")
    for number, place in enumerate(
        [*renaming.wordings(content), *((*TIERS, name) for name in content.entries(TIERS))]
    ):
        questions.rename(content, place, f"asked_{number}")
    assert figures(content) == before
    assert all(
        name.startswith("asked_") and ".asked_" in name for name in check(content).questionnaire.questions
    )


def test_a_rename_touches_only_whole_names():
    content = starting.from_nothing("Names")
    formula = "e + 1e-3 * e2 + exp(-e) + min(e, alpha) + e-x"
    parameters = {"e": 1, "e2": 2, "e-x": 3, "alpha": "beta(alpha=2, beta=8)", "exp": 4, "set": "to be set"}
    content.put(
        MODEL, {"format": 1, "parameters": parameters, "metrics": {"m": {"label": "e", "formula": formula}}}
    )
    for old in ("e", "alpha", "exp", "set"):
        renaming.rename_in_model(content, (*PARAMETERS, old), f"new {old}")
    assert content.get((*METRICS, "m")) == {
        "label": "e",
        "formula": "new_e + 1e-3 * e2 + exp(-new_e) + min(new_e, new_alpha) + e-x",
    }
    assert list(content.entries(PARAMETERS).values()) == [1, 2, 3, "beta(alpha=2, beta=8)", 4, "to be set"]


def refused(action, *arguments):
    with pytest.raises(ElicitError) as caught:
        action(*arguments)
    return caught.value


def test_a_rename_says_what_it_would_break():
    def rename(content, place, name):
        return refused(renaming.rename_in_model, content, place, name)

    used = replace(
        draft(),
        asked=frozenset({"gate.alarm_fails@day", "pump.power_cut"}),
        decided=frozenset({"pump.breakdown"}),
    )
    assert "answers are filed" in str(refused(questions.rename, used, POWER, "mains"))
    assert "answers are filed" in str(refused(questions.rename, used, POWER[:3], "pumps"))
    assert "answers are filed" in str(refused(questions.move_to_tier, used, POWER, "gate"))
    assert "filed under it" in str(refused(renaming.rename_context, used, "day", "daytime"))
    assert '"Method"' in str(rename(used, PUMP, "pumps"))
    questions.remove(used, POWER)
    assert questions.add_question(used, POWER[:3], {"text": "Power cut?"})[-1] == "power_cut_2"

    # Inside its tree, the node would hide the parameter, and the other way round.
    assert rename(draft(), (*PUMP, "nodes", "breakdown"), "storms").code is Code.DUPLICATE
    assert rename(draft(), (*PARAMETERS, "storms"), "breakdown").code is Code.DUPLICATE
    assert rename(draft(), PUMP, "2 pumps").code is Code.SYNTAX
    (varied := draft()).put((*MODEL, "variants", "wet"), {"parameters": {"storms": 1}})
    assert 'variant "wet"' in str(rename(varied, (*PARAMETERS, "storms"), "rain"))
    # The option names the branch by its route, which goes through a shared fork.
    (routed := draft("cold-store")).put(
        (*MODEL, "options", "vent"), {"branches": {"leak.hole.not_isolated.rises": 0.9}}
    )
    assert "would break this: Risk control option" in str(
        rename(routed, (*EVENT_TREES, "leak", "forks", "cloud", "rises"), "lifts")
    )


def hydrogen_from_nothing():
    model_parts.start_model(content := starting.from_nothing("Hydrogen"))
    content.put(
        (*PARAMETERS, "leaks"),
        {"value": typed.read_value(""), "unit": "per station-year", "source": "expert"},
    )
    content.put((*PARAMETERS, "dead"), {"value": typed.read_value("2"), "unit": "people", "source": "expert"})
    top = (*fault_trees.add_tree(content, "Not isolated", "isolation"), "top")
    yield content, top[:3]
    fault_trees.add_event(content, top, "Undetected", "", "", "expert")
    fault_trees.add_event(content, top, "The valve sticks", "", "1 in 100", "statistics")
    tree = event_trees.add_tree(content, "Leak", "", "leaks")
    stays, isolated = event_trees.add_fork(content, tree, ("Not isolated", "Isolated"), event="isolation")
    event_trees.set_outcome(content, isolated, "Safe")
    content.put((*SCENARIOS, "safe", "deaths"), 0)
    yield content, tree
    explodes, disperses = event_trees.add_fork(content, stays, ("Explodes", "Disperses"), probability="0,1")
    event_trees.set_outcome(content, explodes, "An explosion")
    event_trees.set_outcome(content, disperses, "safe ")
    content.put((*SCENARIOS, "explosion", "deaths"), "dead")
    content.put((*METRICS, "PLL", "sum"), "deaths")
    yield content, tree


def test_a_model_is_built_from_nothing_and_can_be_drawn_all_the_way():
    for content, tree in hydrogen_from_nothing():
        assert tree[2] in sketches.sketch(content, tree).tiers
    model = check(content).model
    assert str(sketches.known_results(model, ["PLL"])) == "{'PLL': nan}"
    panel = {"leaks": 0.07, "isolation.undetected": 0.1, "dead": 4}
    assert risk.evaluate(model, panel).metrics["PLL"] == pytest.approx(0.003052)
    ranking = asking.rank_inputs(model, "PLL")
    assert sorted(ranking.assumed) == ["isolation.undetected", "leaks"]
    assert [each.kind for each in ranking.candidates][-2:] == [
        "isolation.undetected",
        "isolation.valve_sticks",
    ]


def test_a_sketch_shows_no_frequency_but_the_trees_own():
    (content := draft()).put((*METRICS, "loss", "sum"), "no such thing")
    assert sketches.sketch(content, STORM).event_trees["storm@day"].frequency == "storms@day"
    content.put((*STORM, "frequency"), None)
    model = sketches.sketch(content, STORM)
    assert (model.event_trees["storm@day"].frequency,) == model.unset


def test_removing_a_gate_takes_what_only_it_needs():
    content = draft()
    fault_trees.set_causes(content, (*PUMP, "top"), ["no_power", "breakdown", "power_cut"])
    fault_trees.remove(content, (*PUMP, "gates", "no_power"))
    assert [line.text for line in fault_trees.outline(content)][3:] == [
        "Pump",
        "Pump breaks down",
        "Power cut",
    ]
    assert risk.evaluate(model_of(content)).top_events["pump"] == pytest.approx(1 - 0.992 * 0.8)
    fault_trees.set_operator(content, (*PUMP, "top"), "of")
    assert risk.evaluate(model_of(content)).top_events["pump"] == pytest.approx(0.008 * 0.2)
    fault_trees.set_causes(content, (*PUMP, "top"), ["breakdown", "pump"])  # a circle, and an event left over
    assert [line.tag for line in fault_trees.outline(content)][3:] == ["AT LEAST", "0.008", "see", "0.2"]


def test_one_value_changes_in_one_context_only():
    content, seeded = draft("lashfire-ropax"), random.Random(1)
    cells = {
        name + "@" * bool(cell.context) + "/".join(cell.context): cell
        for name, place in model_parts.inputs(content).items()
        for cell in model_parts.cells(content, place)
    }
    expected = {name: node.probability for name, node in model_of(content).nodes.items()}
    assert {name: cell.read(content) for name, cell in cells.items() if name in expected} == expected
    for name in seeded.sample(sorted(expected), 60):
        expected[name] = expected[name] / 2
        cells[name].write_into(content, f"{expected[name]:.17e}".replace(".", ","))
    assert {name: node.probability for name, node in model_of(content).nodes.items()} == expected


def test_contexts_come_and_go_without_a_dead_end():
    content, late = draft(), (*FAULT_TREES, "gate", "nodes", "caretaker_late", "probability")
    questions.set_context(content, "dusk", "At dusk", "time")
    for place in (late, (*PARAMETERS, "storms", "value")):
        model_parts.cells(content, place)[-1].write_into(content, "0,2")
    questions.set_context(content, "day", "", "")
    assert {name: node.probability for name, node in model_of(content).nodes.items() if "late" in name} == {
        "gate.caretaker_late@night": 0.3,
        "gate.caretaker_late@dusk": 0.2,
    }
    content.put((*FAULT_TREES, "gate", "per"), None)
    [cell] = model_parts.cells(content, late)
    cell.write_into(content, "0.4")
    assert model_of(content).nodes["gate.caretaker_late"].probability == 0.4


def test_an_entry_in_its_short_form_keeps_its_value_when_it_gets_a_description():
    tree = {"top": {"and": ["a", "on"]}, "nodes": {"a": "p"}, "house_events": {"on": False}}
    content = Content({"model": {"format": 1, "parameters": {"p": 0}, "fault_trees": {"t": tree}}})
    for place in (
        (*PARAMETERS, "p"),
        (*FAULT_TREES, "t", "nodes", "a"),
        (*FAULT_TREES, "t", "house_events", "on"),
    ):
        content.put((*place, "label"), "Described")
    model = model_of(content)
    assert (model.parameters["p"].value, model.nodes["t.a"].formula, model.house_events) == (
        0,
        "p",
        {"t.on": False},
    )


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[("0,5", 0.5), (",5", 0.5), ("2.125", 2.125), ("0,125", 0.125), ("1e-3", 0.001), ("1,5E-3", 0.0015)],
        *[
            ("5 %", 0.05),
            ("0,7%", 0.007),
            ("1/1000", 0.001),
            ("1 in 100", 0.01),
            ("1,000,000", 10**6),
            ("-3", -3),
        ],
        *[("", "to be set"), ("=a * 2", "a * 2"), ("min(a, 0.5)", "min(a, 0.5)"), ("1 - a", "1 - a")],
        *[
            ("1,000", Code.AMBIGUOUS),
            ("1.500", Code.AMBIGUOUS),
            ("2,125", Code.AMBIGUOUS),
            ("1/1,000", Code.AMBIGUOUS),
        ],
        *[
            ("5-10", Code.AMBIGUOUS),
            ("0.1 to 0.2", Code.AMBIGUOUS),
            ("min(0,5, a)", Code.AMBIGUOUS),
            ("1e999", Code.OUT_OF_RANGE),
        ],
        *[("=0,5", 0.5), ("=5-10", Code.AMBIGUOUS), ("0.2+-0.1", Code.AMBIGUOUS)],
        *[("2*10-3", Code.AMBIGUOUS), ("5*103", Code.AMBIGUOUS), ("2 * 10^-3", "2 * 10^-3")],
    ],
)
def test_a_typed_number_is_read_as_meant_or_refused(text, value):
    if isinstance(value, Code):
        assert refused(typed.read_value, text).code is value
    else:
        assert typed.read_value(text) == typed.read_value(typed.show(value)) == value


@pytest.mark.parametrize("study", ["cold-store", "lashfire-ropax"])
def test_inputs_are_ordered_as_the_sensitivity_analysis_finds(study):
    model = read_source(study).model
    found, ranked = risk.sensitivity(model), asking.rank_inputs(model, "PLL").candidates
    effects = {each.kind: each.change for each in (*found.nodes, *found.fitted, *found.parameters)}
    known = {each.kind: each.change for each in ranked if effects[each.kind] == effects[each.kind]}
    assert known == pytest.approx({kind: effects[kind] for kind in known}, abs=1e-12)
    assert [round(abs(each.change), 9) for each in ranked] == sorted(
        (round(abs(each.change), 9) for each in ranked), reverse=True
    )
    if study == "cold-store":  # a fork with no remainder is scaled to add up to 1 again
        shares = {
            "leak.cloud.rises": 0.6 / 0.975,
            "leak.cloud.bay": 0.225 / 0.975,
            "leak.cloud.houses": 0.15 / 0.975,
        }
        change = risk.evaluate(model, shares).metrics["PLL"] / found.base - 1
        assert next(each.change for each in ranked if each.kind == "leak.cloud.bay") == pytest.approx(change)


@pytest.mark.parametrize("study", ["starter", "cold-store", HYDROGEN])
def test_questions_drafted_one_input_at_a_time_make_a_sound_study(study):
    content = starting.from_model("new", {"model.yaml": read_source(study).model.text().encode()})
    content.put((*QUESTIONNAIRE, "out_of"), 1000)
    model = check(content).model
    for each in asking.rank_inputs(model, next(iter(model.metrics))).candidates:
        if each.for_experts and each.kind not in asking.already_fed(content):
            asking.add_drafted(content, model, [each.kind])
    checked = check(content)
    assert [str(each.fault) for each in checked.findings] == []
    fed = {feed.node for question in checked.questionnaire.questions.values() for feed in question.feeds}
    assert fed == {
        name for name, part in {**model.nodes, **model.parameters}.items() if part.source == "expert"
    }
    assert refused(asking.add_drafted, content, model, []).code is Code.MISSING


def test_the_order_of_questions_follows_a_tiers_own_list():
    def order():
        return [name for name in check(content).questionnaire.questions if name.startswith("pump.")]

    content, breakdown = draft(), (*POWER[:4], "breakdown")
    questions.move(content, breakdown, -1)
    assert order() == ["pump.breakdown", "pump.power_cut"]
    questions.set_asked(content, breakdown, asked=False)
    copy = questions.duplicate(content, POWER)
    questions.move(content, questions.rename(content, copy, "again"), -1)
    assert order() == ["pump.again", "pump.power_cut"]
    content.put((*POWER, "at_most"), "again")
    questions.move_to_tier(content, (*POWER[:4], "again"), "gate")
    assert (order(), content.get((*POWER, "at_most"))) == (["pump.power_cut"], "gate.again")
    assert "gets into the basement" in check(content).questionnaire.questions["gate.again@day"].premise


def test_another_kind_keeps_only_what_still_applies():
    content, place = draft(HYDROGEN), (*TIERS, "leak", "questions", "often")
    content.put((*place, "papers"), "https://example.org/paper")
    content.put((*place, "text"), "How many are there in 100 station-years?")
    [warning] = check(content).findings
    assert warning.fault.message.startswith(
        "The text speaks of 100 station-years, but the answer is in 1,000"
    )
    questions.set_kind(content, place, "quantity")
    assert set(content.entries(place)) == {"kind", "unit", "premise", "text", "feeds", "papers"}


BRANCH = (*STORM, "branches", "kept_out")
FAULTS = [
    ((*QUESTIONNAIRE, "title"), None, 'The study: "Title" is empty'),
    ((*POWER, "feeds"), None, 'Tier "Pump", question "Power cut": '),
    ((*POWER, "feeds"), "pump.mains", 'question "Power cut", Feeds: The model has no'),
    ((*POWER, "kind"), "rate", 'Kind of answer: A rate needs the "Unit"'),
    ((*POWER, "kind"), "rating", "A rating needs 2 to"),
    ((*POWER, "kind"), "shares", "A shares question needs 2 to"),
    (
        POWER,
        {"text": "?", "kind": "shares", "options": {"a": "A", "b": "B"}, "feeds": "x"},
        "what each option feeds",
    ),
    (
        POWER,
        {"text": "?", "kind": "rating", "points": {"1": "A", "2": "B"}, "feeds": "x"},
        "Give the points values",
    ),
    (POWER, {"text": "?", "kind": "quantiles", "percentiles": [5]}, "Percentiles: Give 2 to 9"),
    ((*POWER, "minimum"), 1, '"Minimum" does not apply'),
    ((*POWER, "out_of"), 0, 'Out of: "Out of" is "0"'),
    (POWER, None, 'Fault tree "Pump", basic event "Power cut", Probability: No question feeds'),
    ((*TIERS, "gate", "contexts"), ["dusk"], 'Tier "Flood gate", Contexts: "dusk" is not among'),
    ((*PUMP, "top", "or"), [], 'Fault tree "Pump": The gate has no causes'),
    ((*PUMP, "top"), {"not": ["no_power", "breakdown"]}, "This gate takes one input"),
    (
        (*PUMP, "top"),
        {"at_least": 3, "of": ["no_power", "breakdown"]},
        "needs 3 of its inputs to occur, but it has only 2",
    ),
    ((*PUMP, "nodes", "breakdown", "probability"), 8, 'basic event "Pump breaks down", Probability: '),
    ((*PUMP, "nodes", "breakdown", "probability"), "storms", "Differs by"),
    ((*PUMP, "nodes", "breakdown", "source"), "vendor", "has no confidence yet"),
    ((*FAULT_TREES, "gate", "per"), None, "Differs by"),
    ((*PARAMETERS, "storms", "value"), {"day": 1}, 'Add one under "Values"'),
    ((*PARAMETERS, "pump"), 1, '"pump" is already a parameter. Rename'),
    ((*STORM, "branches"), {}, 'Event tree "Storm": Nothing follows yet'),
    ((*STORM, "frequency"), None, '"Frequency" is empty'),
    ((*BRANCH, "scenario"), None, 'Event tree "Storm", branch "kept_out": This branch has no outcome'),
    (BRANCH, None, "Add a branch that takes the rest"),
    (BRANCH, {"probability": 0.5, "scenario": "dry"}, "Use events throughout"),
    (BRANCH, {"when": "pump", "scenario": "dry"}, "can be taken at once"),
    ((*SCENARIOS, "dry"), None, 'Outcome: "dry" is not an outcome'),
    ((*SCENARIOS, "dry", "damage"), None, 'Outcome "The basement stays dry": '),
    ((*METRICS, "loss", "sum"), None, 'Safety level "Expected damage": '),
    (MODEL, {"format": 1}, "The model: The model has nothing to compute"),
]


@pytest.mark.parametrize(("place", "value", "words"), FAULTS, ids=range(len(FAULTS)))
def test_a_fault_is_told_in_the_editors_words(place, value, words):
    (content := draft()).put(place, value)
    told = "\n".join(str(each.fault) for each in check(content).faults)
    assert words in told
    keys = "feeds|per|not_asked|scenario|probability|when|unless|sum|out_of|at_least|kind|unit|fault_trees|confidence"
    assert not re.search(rf'(?i:yaml)|/tmp|[{{\[]|"({keys})[":]|at_least', told), told


def test_merging_keeps_every_change_that_only_one_side_made():
    seeded = random.Random(2)

    def changed(entries, own):
        entries = {
            key: value for key, value in entries.items() if key[-1] not in own or seeded.random() < 0.7
        }
        return {
            key: changed(value, own) if isinstance(value, dict) else value + (key[-1] in own)
            for key, value in entries.items()
        } | {f"new{own[0]}": 1}

    for _ in range(scaled(100)):
        base = {"questionnaire": {f"t{t}": {f"q{q}": 0 for q in range(4)} for t in "xyz"}}
        first, second = ({"questionnaire": changed(base["questionnaire"], own)} for own in ("01", "23"))
        first["questionnaire"] = dict(seeded.sample(list(first["questionnaire"].items()), 4))
        merged = merge(base, first, second)
        assert (merged.clashes, merge(base, second, first).data) == ([], merged.data)
        assert [key for key in merged.data["questionnaire"] if key != "new2"] == list(first["questionnaire"])
        for tier in ("tx", "ty", "tz"):
            sides = zip((first, second), ("01", "23"), strict=True)
            own = {
                key: value
                for side, ends in sides
                for key, value in side["questionnaire"][tier].items()
                if key[-1] in ends
            }
            assert merged.data["questionnaire"][tier] == own
    orders = [{"questionnaire": dict.fromkeys(order, 0)} for order in ("abc", "bac", "acb")]
    assert merge(*orders).clashes == [QUESTIONNAIRE]
    assert json.dumps(merge(*orders).data) == json.dumps(orders[1])
