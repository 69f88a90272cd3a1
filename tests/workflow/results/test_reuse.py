"""Inputs that take their values from an earlier study. All answers are simulated."""

from dataclasses import replace

import numpy as np
import pytest

from elicit.analysis.levels.quantify import Run
from elicit.authoring.reading.study_files import read_source
from elicit.demo.experts import typical_answers
from elicit.errors import Code, ElicitError
from elicit.risk import parse_model, read_node_table, simulate
from elicit.stats.simulated import simulate_panel
from elicit.workflow.core.decisions_in_force import DecisionKind
from elicit.workflow.results import quantify, reuse
from elicit.workflow.results.decisions import decide, decisions, take_back
from elicit.workflow.results.export import export
from elicit.workflow.rounds import rounds
from elicit.workflow.studies.studies import update_study
from tests.support import BREAKDOWN, KINDS, KINDS_MODEL, POWER, Desk, bundled, kinds_answers, write_study

SMALL = Run(seed=3, trials=300, panels=20)
EARLIER = np.array([0.1, 0.2, 0.2, 0.3, 0.4, 0.6])  # the mean is 0.3


@pytest.fixture(autouse=True)
def commands_use_the_same_database(run, location, monkeypatch):
    monkeypatch.setenv("ELICIT_DB", location)


def frozen(desk):
    desk.do(rounds.close_round)
    return desk.do(quantify.freeze, "final", run=SMALL)


def earlier_starter(caller, **options):
    """Nobody answered the question on the breakdown."""
    old = Desk(caller, name="old", **options)
    asked = [name for name in old.questions if name != BREAKDOWN]
    old.load(np.tile(EARLIER[:, None], len(asked)), asked)
    frozen(old)
    return old


def take(desk, *inputs, source="old"):
    return desk.do(reuse.reuse, reuse.from_study(desk.caller, source), "The same building", inputs)


def rows(desk):
    return {row.node: row for row in desk.do(quantify.current, run=SMALL).nodes}


def refusal(action, *arguments, **options):
    with pytest.raises(ElicitError) as error:
        action(*arguments, **options)
    return error.value.code


def test_the_copy_stands_alone_and_gives_way_to_the_panel_unless_it_is_named(run, caller, desk):
    old = earlier_starter(caller)
    found = run("decide", "reuse", "study", "--from", "old", "--reason", "Same", "--json").json
    assert POWER in found["inputs"]
    assert {BREAKDOWN, "pump.generator_fails"} <= found["left_out"].keys()
    assert refusal(take, desk, BREAKDOWN) is Code.CONFLICT
    made = frozen(desk)
    row = next(each for each in made.nodes if each.node == POWER)
    assert (row.probability, row.fitted_to, row.source) == (pytest.approx(0.3), 6, "earlier")
    assert row.provenance["earlier_study"] == "old (final)"
    assert row.provenance["earlier_date"] == f"{made.time:%Y-%m-%d}"
    assert made.levels[0].placeholders == [BREAKDOWN]

    desk.do(rounds.open_round)
    desk.load(np.full((6, len(desk.questions)), 0.05), number=2)
    assert rows(desk)[POWER].probability == pytest.approx(0.05)
    assert desk.do(decisions)[0].no_effect
    take(desk, POWER)
    run("expert", "withdraw", "old", old.experts[0], "--yes")
    assert refusal(take, desk) is Code.WRONG_STATE
    assert rows(desk)[POWER].probability == pytest.approx(0.3)
    desk.do(decide, DecisionKind.OVERRIDE, POWER, 0.9, "Tested")
    assert rows(desk)[POWER].probability == 0.9
    desk.do(take_back, DecisionKind.OVERRIDE, POWER, "No")
    run("decide", "undo", "study", "reuse", "--reason", "No")
    assert rows(desk)[POWER].source == "panel"
    run("study", "archive", "study", "--out", "study.zip")
    run("study", "load", "study.zip", "--db", "alone.sqlite")
    run("quantification", "confirm", "study", "final", "--db", "alone.sqlite")


def test_simulated_values_stay_simulated_through_a_second_study(caller, desk, tmp_path):
    earlier_starter(caller, simulated=True)
    take(desk, POWER)
    export(caller, frozen(desk), table := tmp_path / "nodes.csv")
    third = Desk(caller, name="third")
    third.do(reuse.reuse, reuse.from_table(table, third.source.model), "Same")
    made = third.do(quantify.current, run=SMALL)
    (row,) = [each for each in made.nodes if each.source == "earlier"]
    assert row.provenance["simulated"] == "yes"
    assert row.provenance["earlier_study"] == "old (final), through nodes.csv"
    assert [(each.about, each.serious) for each in made.doubts if each.code == "earlier_study"] == [
        ([POWER], True)
    ]


def test_an_open_round_is_not_passed_on(caller, desk):
    desk.do(quantify.freeze, "early", run=SMALL)
    assert refusal(reuse.from_study, caller, "study") is Code.WRONG_STATE
    assert refusal(reuse.from_study, desk.analyst, "study") is Code.MISSING


@pytest.mark.parametrize("name", ["kinds", "lashfire-ropax"])
def test_a_study_that_takes_everything_has_the_same_levels_and_intervals(caller, tmp_path, name):
    if name == "kinds":
        source = read_source(write_study(tmp_path / "kinds", KINDS, KINDS_MODEL))
        old = Desk(caller, source, name="old")
        for expert in range(6):
            for question, entries in kinds_answers(expert).items():
                old.answer(expert, question, *entries)
    else:
        old = Desk(caller, source := bundled(name), 7, name="old")
        old.load(simulate_panel(typical_answers(source.questionnaire, source.model), 7, seed=5))
    before, new = frozen(old), Desk(caller, source)
    if name == "kinds":
        assert take(new, "leak.small").taken.added == ["leak.large", "leak.medium"]
    take(new)
    after = new.do(quantify.current, run=SMALL)
    export(caller, after, table := tmp_path / "nodes.xlsx")
    export(caller, after, tmp_path / "model.xml")
    again = simulate(
        source.model, read_node_table(table), method="overall", trials=SMALL.trials, seed=SMALL.seed
    )
    for one, other in zip(before.levels, after.levels, strict=True):
        assert (other.value, other.placeholders) == (pytest.approx(one.value), [])
        expected = pytest.approx(before.overall(one.name).p95)
        assert (after.overall(one.name).p95, again.metrics[one.name].p95) == (expected, expected)


def test_a_table_is_converted_to_the_unit_of_the_model_and_follows_a_rename(desk, tmp_path):
    def take_table(unit):
        (table := tmp_path / "rates.csv").write_text(
            f"node,probability,distribution,unit\n"
            f'storms@day,0.01,"uniform(minimum=0.005, maximum=0.015)",{unit}\n{POWER},0.4,,\n'
        )
        earlier = reuse.from_table(table, desk.source.model, "2019-05-01")
        return desk.do(reuse.reuse, earlier, "Measured", ["storms", POWER])

    assert refusal(take_table, "kg") is Code.CONFLICT
    take_table("per month")
    row = rows(desk)["storms@day"].value()
    assert (row.probability, *row.distribution.support()) == pytest.approx((0.12, 0.06, 0.18))
    assert row.provenance["earlier_date"] == "2019-05-01"
    model = parse_model(desk.source.model.text().replace("storms", "floods"), "model")
    desk.do(update_study, replace(desk.source, model=model, renamed={"storms": "floods"}))
    assert rows(desk)["floods@day"].probability == pytest.approx(0.12)


def test_a_draft_asks_only_what_is_left_and_has_placeholders_until_the_decision(run, caller, tmp_path):
    earlier_starter(caller)
    run("init", "new", "--from-model", "starter", "--reuse", "old")
    new = Desk(caller, read_source(tmp_path / "new"), name="new")
    assert [feed.node for each in new.questions.values() for feed in each.feeds] == [BREAKDOWN]
    assert rows(new)[POWER].provenance["placeholder"] == "yes"
    take(new)
    assert new.do(quantify.current, run=SMALL).levels[0].placeholders == [BREAKDOWN]
