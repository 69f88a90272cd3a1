"""Registers, from their files to their ranking. All answers here are invented or simulated."""

import csv

import numpy as np
import pandas as pd
import pytest
import yaml
from scipy.stats import friedmanchisquare

from elicit import open_study
from elicit.authoring.editing import items, questions
from elicit.authoring.editing.content import TIERS, Content
from elicit.errors import Code, ElicitError, InputError
from elicit.files.workbook.marks import Field
from elicit.report.tables.registers import risk_matrix
from elicit.workflow.results.analyse import analyse
from elicit.workflow.results.next_round import open_next_round
from elicit.workflow.rounds import rounds
from tests.by_commands import CommandStudy
from tests.measures import study_of
from tests.registers import HAZARDS, hazard_answers, register
from tests.support import Desk

NAN = float("nan")


def ranked(desk, caller=None):
    [found] = analyse(caller or desk.caller, desk.study).registers
    return found, {each.id: each for each in found.items}


def panel(caller, folder, answers, text=None, **keys):
    """`answers` has, for each item, each expert's answers to the questions."""
    desk = Desk(
        caller, study_of(folder, text or register(answers, **keys)), len(next(iter(answers.values())))
    )
    desk.load(np.hstack(list(answers.values())).astype(float))
    return desk


def test_the_hazards_are_ranked_from_their_table(run):
    study = CommandStudy(run, HAZARDS)
    study("ingest", HAZARDS / "answers.csv", "--consent-given", "by mail")
    [found] = study.json("analyse")["registers"]
    assert [(each["id"], each["rank"]) for each in found["items"]] == [("fire", 1), ("ramp", 2), ("wash", 2)]
    assert [each["index"] for each in found["items"]] == pytest.approx([7.4, 6.4, 6.4])
    # Friedman's statistic is W times the experts times one less than the items.
    sums = [7, 6, 6, 7, 6], [7, 8, 7, 8, 7], [7, 6, 5, 6, 8]
    assert found["kendall_w"] == pytest.approx(friedmanchisquare(*sums).statistic / 10)
    assert round(found["kendall_w"], 2) == 0.36
    assert "Risk matrix" in study.words("analyse")
    study("round close")
    assert "“Fire on the car deck” ranks first, with the index 7.4" in study.report()
    study("round open", "--by-split", code=1)


def test_a_frozen_ranking_is_exported_until_one_of_its_experts_withdraws(run):
    study = CommandStudy(run, HAZARDS)
    study("ingest", HAZARDS / "answers.csv", "--consent-given", "by mail")
    study("round close"), study("quantification freeze", "first")

    def exported():
        study("export", "--quantification", "first", "--out", "all.xlsx")
        return pd.read_excel("all.xlsx", sheet_name=None)

    for found in (exported()["Ranking"], open_study("s").ranking(quantification="first")):
        assert list(zip(found["item"], found["rank"], strict=True)) == [("fire", 1), ("ramp", 2), ("wash", 2)]
        assert list(found["index"]) == pytest.approx([7.4, 6.4, 6.4])
    study("expert withdraw", open_study("s").answers()["expert"][0], "--yes")
    assert "Ranking" not in exported()
    frozen = open_study("s").ranking(quantification="first")
    assert frozen.empty
    assert "The ranking is left out" in frozen.attrs["notes"][-1]
    assert set(open_study("s").ranking()["experts"]) == {4}


def test_the_hazards_come_back_through_libreoffice(caller, tmp_path, office):
    desk = Desk(caller, study_of(tmp_path / "s", (HAZARDS / "questionnaire.yaml").read_text()), 5)
    books = [desk.book(expert).fill(answers) for expert, answers in enumerate(hazard_answers())]
    assert len({books[0].cell(f"hazards.{name}@fire").row for name in ("frequency", "severity")}) == 1
    for file in office("xlsx", *(book.save(tmp_path / f"{n}.xlsx") for n, book in enumerate(books))):
        desk.hand_in(file.read_bytes())
    found, by_id = ranked(desk)
    assert {name: each.index for name, each in by_id.items()} == pytest.approx(
        {"fire": 7.4, "ramp": 6.4, "wash": 6.4}
    )
    assert round(found.concordance.w, 2) == 0.36


def test_a_workbook_whose_items_were_sorted_moves_no_answer(caller, tmp_path):
    desk = Desk(caller, study_of(tmp_path, register(["a", "b"])), 1)
    book = desk.book(0).fill({"t.f@a": 1, "t.f@b": 7})
    first, second = (book.cell(name) for name in ("t.f@a", "t.f@b"))
    for column in (1, first.column):
        one, other = (first.parent.cell(each.row, column) for each in (first, second))
        one.value, other.value = other.value, one.value
    desk.hand_in(book)
    assert desk.stored(0) == {}


def test_a_simulated_panel_with_safedors_mean_votes_gives_its_ranking(caller, tmp_path, reference):
    with (reference / "safedor_ropax" / "hazid_ranking.csv").open() as file:
        rows = {f"h{number}": row for number, row in enumerate(csv.DictReader(file))}

    def votes(mean):
        whole, more = divmod(round(9 * float(mean)), 9)
        return [whole + (expert < more) for expert in range(9)]

    simulated = {
        name: np.column_stack([votes(row["frequency_index"]), votes(row["severity_index"])[::-1]])
        for name, row in rows.items()
    }
    by_id = ranked(panel(caller, tmp_path, simulated))[1]
    published = {name: float(row["risk_index"]) for name, row in rows.items()}
    assert {name: round(each.index, 2) for name, each in by_id.items()} == published
    for name, own in published.items():
        assert by_id[name].rank == 1 + sum(other > own for other in published.values())


def test_the_index_is_worked_out_for_each_expert_and_gaps_block_nothing(caller, tmp_path):
    answers = {
        "crossed": [[1, 4], [7, 1], [1, 4], [7, 1], [7, NAN]],
        "none": [[NAN, NAN]] * 5,
        "even": [[3, 2]] * 5,
        "few": [[7, 4], [7, 4], *[[NAN, NAN]] * 3],
    }
    desk = panel(caller, tmp_path, answers, index="f * s")
    found, by_id = ranked(desk)
    # The product of the means would be 10, and would put it above the even item.
    assert [(each.id, each.index, each.rank, each.experts) for each in found.items] == [
        ("few", 28, 1, 2),
        ("even", 6, 2, 5),
        ("crossed", 5.5, 3, 4),
        ("none", None, None, 0),
    ]
    assert (by_id["few"].rank_range, by_id["crossed"].rank_range) == (None, (2, 3))
    cells = {
        (row[0][0], place): cell
        for row in risk_matrix(found).rows
        for place, cell in enumerate(row)
        if place and cell
    }
    assert cells == {("7", 4): "No. 4", ("4", 3): "No. 1", ("3", 2): "No. 3"}
    desk.do(rounds.close_round)
    by_id = ranked(desk, desk.analyst)[1]
    assert (by_id["few"].index, by_id["few"].rank, by_id["few"].factors, by_id["even"].rank) == (
        None,
        None,
        (),
        1,
    )
    assert (by_id["crossed"].middle_half, by_id["crossed"].split_on) == (None, ())


def test_a_register_with_no_answers_has_no_ranks(caller, tmp_path):
    found, _ = ranked(Desk(caller, study_of(tmp_path, register(["a", "b"])), 1))
    assert ([each.rank for each in found.items], found.concordance.w) == ([None, None], None)


@pytest.mark.parametrize(
    ("keys", "index"), [({}, 4), ({"pooling": "median"}, 3), ({"weight_by": "s"}, (2 + 3 + 4 * 7) / 6)]
)
def test_the_index_follows_the_pooling_and_the_weights(caller, tmp_path, keys, index):
    desk = panel(caller, tmp_path, {"a": [[1, 1], [2, 1], [3, 4]]}, **keys)
    assert ranked(desk)[1]["a"].index == pytest.approx(index)


def test_a_later_round_asks_only_about_the_split_items(caller, tmp_path):
    answers = {
        "calm": [[4, 2], [4, 3], [5, 2], [5, 3], [1, 2]],
        "split": [[1, 2], [2, 2], [6, 2], [6, 2], [7, 2]],
    }
    desk = panel(caller, tmp_path, answers)
    desk.do(rounds.close_round)
    assert desk.do(open_next_round, by_split=True).asked == 2
    book = desk.book(0).fill({"t.f@split": 6})
    assert not book.found.find(Field.ANSWER, "t.f@calm")
    book.cell("t.s@split", Field.KEEP).value = "x"
    desk.hand_in(book)
    assert set(desk.stored(0, 2)) == {"t.f@split", "t.s@split"}
    assert {name: each.index for name, each in ranked(desk)[1].items()} == pytest.approx(
        {"calm": 6.2, "split": 7.4}
    )


@pytest.mark.parametrize(
    ("change", "key", "code"),
    [
        ({"index": "f + severity"}, "index", Code.UNKNOWN_NAME),
        ({"index": "3"}, "index", Code.MISSING),
        ({"index": "f +"}, "index", Code.SYNTAX),
        ({"ask": ["f"]}, "index", Code.UNKNOWN_NAME),
        ({"items": {}}, "index", Code.MISSING),
        ({"items": {"a": "Fire", "twin": "fire"}}, "twin", Code.DUPLICATE),
        ({"contexts": ["day"]}, "contexts", Code.CONFLICT),
    ],
)
def test_a_faulty_register_is_refused_at_its_line(tmp_path, change, key, code):
    data = yaml.safe_load(register(["a"]))
    data["tiers"]["t"] |= change
    text = yaml.safe_dump(data)
    with pytest.raises(InputError) as refusal:
        study_of(tmp_path, text)
    [fault] = refusal.value.faults
    line = next(number for number, each in enumerate(text.splitlines(), 1) if f" {key}:" in each)
    assert fault.code is code
    assert fault.place.endswith(f"questionnaire.yaml:{line}")


def test_a_list_is_pasted_or_uploaded_and_the_index_follows_a_rename():
    content, tier = Content({"questionnaire": yaml.safe_load(register(["a"]))}), (*TIERS, "t")
    items.add_items(content, tier, items.pasted_rows("Fire, on deck\n\nFlooding\n"), has_heading=False)
    items.add_items(content, tier, items.uploaded_rows(b"id;hazard\n8-2;Wash\n", "a.csv"), has_heading=True)
    listed = content.get((*tier, "items"))
    assert (list(listed.values())[1:], listed["8-2"]) == (["Fire, on deck", "Flooding", "Wash"], "Wash")
    for text, code in (("New\nWash", Code.DUPLICATE), ("x\tOne\nTwo", Code.AMBIGUOUS), ("", Code.MISSING)):
        with pytest.raises(ElicitError) as refusal:
            items.add_items(content, tier, items.pasted_rows(text), has_heading=False)
        assert (refusal.value.code, len(content.get((*tier, "items")))) == (code, 4)
    questions.rename(content, (*tier, "questions", "f"), "often")
    assert content.get((*tier, "index")) == "often + s"


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        (["expert", "hazard", "f", "s"], [["A", "The hazard a", 1, 2], ["A", "The hazard b", 3, 4]]),
        (
            ["expert", "item", "question", "value"],
            [["A", "a", "f", 1], ["A", "a", "s", 2], ["A", "b", "f", 3], ["A", "b", "s", 4]],
        ),
        (["expert", "t.f@a", "t.s@a", "t.f@b", "t.s@b"], [["A", 1, 2, 3, 4]]),
    ],
)
def test_the_layouts_of_a_table_are_read_alike(run, header, rows):
    study = CommandStudy(run, register(["a", "b"]))
    study.load(header, rows)
    [found] = study.json("analyse")["registers"]
    assert {each["id"]: each["factors"] for each in found["items"]} == {
        "a": {"f": 1, "s": 2},
        "b": {"f": 3, "s": 4},
    }
