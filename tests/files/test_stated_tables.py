"""Tables in which a guess would drop, merge or misread someone. All their answers are invented."""

from pathlib import Path

import pytest
from openpyxl import Workbook

from tests import cases

CASES = cases.CASES / "tables"
PLAIN = (5, [22, 20])
FORM = "Timestamp,Email Address,gate,lamp\n"


def file(table):
    if "\n" not in str(table):
        return CASES / table
    Path("table.csv").write_text(table, encoding="utf-8")
    return "table.csv"


def figures(found):
    answered = [each for each in found["questions"] if each["n"]]
    return found["experts"], [round(each["mean"] * (each["out_of"] or 1), 9) for each in answered]


class Lock:
    def __init__(self, run):
        self.run = run

    def ingest(self, table, *options, code=0):
        said = self.run("ingest", "lock", file(table), "--consent-given", "By mail", *options, code=code)
        return " ".join(f"{said.out} {said.err}".split())

    def next_round(self, *options):
        self.run("round", "close", "lock"), self.run("round", "open", "lock", *options)

    @property
    def panel(self):
        return len(self.run("experts", "lock", "--json").json["experts"])

    @property
    def figures(self):
        return figures(self.run("analyse", "lock", "--json").json)


@pytest.fixture
def lock(run, prepared):
    prepared(lambda: (run("study", "add", CASES / "lock"), run("round", "open", "lock")))
    return Lock(run)


@pytest.fixture
def analyse(run):
    return lambda table, *options, code=0: run("analyse", file(table), "--json", *options, code=code).json


@pytest.mark.parametrize("tool", ["lime_undated", "redcap_project"])
@pytest.mark.parametrize("rounds", [1, 2])
def test_two_surveys_that_number_from_one_are_not_merged(lock, tool, rounds):
    lock.ingest(f"{tool}_1.csv")
    if rounds == 2:
        lock.next_round()
    assert "--person all=new" in lock.ingest(f"{tool}_2.csv", code=1)
    assert lock.panel == 3
    lock.ingest(f"{tool}_2.csv", "--person", "all=new")
    # A later export of either survey finds its own people, with or without the decision.
    lock.ingest((CASES / f"{tool}_2.csv").read_text() + "\n")
    lock.ingest((CASES / f"{tool}_2.csv").read_text() + "\n\n", "--person", "all=new")
    assert (lock.panel, lock.figures) == (6, (6, [50, 20]))


def test_two_surveys_can_be_said_to_have_the_same_people(lock):
    lock.ingest("redcap_project_1.csv"), lock.next_round()
    lock.ingest("redcap_project_2.csv", "--person", "all=same")
    assert (lock.panel, lock.figures) == (3, (3, [80, 20]))


def test_the_old_rows_of_an_undated_survey_are_no_replies(lock, run):
    lock.ingest("lime_undated_1.csv"), lock.next_round()
    later = (CASES / "lime_undated_1.csv").read_text() + '4,"1980-01-01 00:00:00",1,en,7,60,20\n'
    assert "2 answers stored" in lock.ingest(later)
    assert (lock.panel, lock.figures) == (4, (4, [30, 20]))


def test_a_form_s_old_rows_are_no_replies_and_undo_no_correction(lock, run):
    lock.ingest("form_round_1.csv")
    lock.ingest("email,gate\nada@example.org,13\n")
    saved_again = f"{FORM}1.3.2026 09:01,ada@example.org,10,20\n"
    lock.ingest((CASES / "form_round_1.csv").read_text().replace("2026/03/01 9:01:11", "1.3.2026 09:01"))
    assert lock.figures == (3, [21, 20])
    lock.next_round()
    assert "2 answers stored" in lock.ingest("form_round_2.csv")
    assert lock.figures == (3, [16, 25])
    assert "earlier round" in lock.ingest(saved_again, code=1)
    assert "2 answers stored" in lock.ingest(f"{FORM}2026/04/08 9:00:00,cy@example.org,20,30\n")


def test_a_second_response_in_one_round_replaces_the_one_that_was_read(lock):
    lock.ingest("form_round_1.csv"), lock.ingest("form_round_2.csv")
    lock.ingest((CASES / "form_round_2.csv").read_text() + "\n")
    assert lock.figures == (3, [15, 25])


@pytest.mark.parametrize(("decision", "panel"), [("same", 3), ("new", 4)])
def test_a_known_name_with_another_address_is_asked_about(lock, run, decision, panel):
    run("invite", "lock", "--roster", CASES / "roster.csv")
    assert "--person 'Bo Sample=same'" in lock.ingest("form_round_1.csv", code=1)
    assert (lock.panel, lock.figures[0]) == (3, 2)
    lock.ingest("form_round_1.csv", "--person", f"Bo Sample={decision}"), lock.next_round()
    lock.ingest("form_round_2.csv")
    assert (lock.panel, lock.figures) == (panel, (3, [15, 25]))


def test_rows_without_names_are_known_again_but_never_merged(lock):
    table = (CASES / "no_id_column.csv").read_text()
    assert "--anonymous" in lock.ingest(table, "--skip", "A", code=1)
    lock.ingest(table, "--anonymous", "--skip", "A")
    lock.ingest(f"{table}300,22,20\n")
    assert lock.figures == (6, [22, 20])
    lock.ingest("Seconds taken,gate,lamp\n100,22,20\n")
    assert lock.figures == (7, [22, 20])
    assert "--person all=" in lock.ingest(table.replace("310,10,20\n", ""), code=1)
    assert lock.panel == 7


def test_several_columns_name_an_expert_together(lock, analyse):
    table = "site,number,gate\nNorth,1,10\nNorth,2,20\nSouth,1,60\n"
    assert figures(analyse(table, "--map", "A:B=expert")) == (3, [30])


def test_a_survey_s_own_questions_remove_nobody(lock):
    lock.ingest("second_status.csv")
    assert lock.figures == PLAIN
    assert "--skip D" in lock.ingest("prize_draw.csv", code=1)
    lock.ingest("prize_draw.csv", "--skip", "D")
    assert lock.figures == (10, [22, 20])


def test_published_pools_are_asked_about(analyse):
    found = analyse("pooled_rows.csv", code=1)
    assert (found["experts"], [each["name"] for each in found["plan"]["people"]]) == (
        4,
        ["EqualWts", "PerfWts"],
    )
    assert analyse("pooled_rows.csv", "--person", "all=skip")["experts"] == 4
    assert analyse("pooled_rows.csv", "--person", "EqualWts=new", "--person", "PerfWts=skip")["experts"] == 5
    assert analyse("expert,gate\nAda,10\nBo,20\nMean,90\n", "--person", "Mean=new")["experts"] == 3


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("second_status.csv", PLAIN),
        ("prize_draw.csv", PLAIN),
        ("no_id_column.csv --anonymous --skip A", PLAIN),
        ("no_id_column.csv --anonymous --answers gate:lamp", PLAIN),
        ("merged_names.xlsx", PLAIN),
        ("multi_select.csv", PLAIN),
        ("text_becomes_question.csv", PLAIN),
        ("blank_last_heading.csv", PLAIN),
        ("above_100.csv --kind B:C=number", (5, [100, 30])),
        ("two_question_columns.csv --map site=question --map fault=question", (3, [20, 30, 40, 50])),
        ("two_question_columns.csv --map site=question --where fault=leak", (3, [30, 50])),
        ("numbered_labels.csv", (5, [3.6])),
        ("word_ratings.csv --kind B:C=rating:Never,Rarely,Sometimes,Often,Always", (5, [4, 2])),
        ("repeated_headings.csv", (5, [4, 4, 2, 3])),
        ("redcap_named_events.csv --round 1", PLAIN),
        ("redcap_named_events.csv", (5, [24, 22])),
    ],
)
def test_the_figures_with_no_study(analyse, arguments, expected):
    assert figures(analyse(*arguments.split())) == expected


def test_choice_codes_are_not_points_until_someone_says_so(lock):
    assert "--kind G=rating" in lock.ingest("qualtrics_choice_codes.csv", code=1)
    assert lock.panel == 0
    lock.ingest("qualtrics_choice_codes.csv", "--kind", "G=rating:1..5")
    assert lock.figures == (3, [1])
    later = (CASES / "qualtrics_choice_codes.csv").read_text() + "2026-03-02,0,1,2026-03-02,R_4d,anonymous,"
    assert "G7" in lock.ingest(f"{later}0", code=1)
    lock.ingest(f"{later}4")
    assert lock.figures == (4, [1.5])


def test_a_label_beside_its_number_is_read_unless_the_questionnaire_disagrees(lock):
    lock.ingest("numbered_labels.csv")
    assert lock.figures == (5, [3.6])
    assert "B2" in lock.ingest("expert,urgent\nFlo,2 - Extremely\n", code=1)


def test_what_is_doubtful_gives_no_figure(run, analyse):
    assert (
        "4 cells" in run("analyse", CASES / "letter_skips_width_check.csv", "--map", "A=expert", code=1).err
    )
    assert "--kind B:C=rating:" in run("analyse", CASES / "word_ratings.csv", code=1).err
    above = analyse("above_100.csv", code=1)
    assert ([each["n"] for each in above["questions"]], "--kind B=number" in above["notes"][0]) == (
        [0, 5],
        True,
    )
    assert analyse("above_100.csv", "--kind", "B=count", code=1)["questions"][0]["n"] == 3
    assert [each["cell"] for each in analyse("line_breaks_address.csv", code=1)["problems"]] == ["F5"]
    assert analyse("codes_inflate_alpha.csv")["tiers"][0]["alpha"] is None
    named = analyse("codes_inflate_alpha.csv", "--answers", "s1:s3")
    assert named["tiers"][0]["alpha"] == pytest.approx(-0.158, abs=5e-4)
    assert [each["n"] for each in analyse("merged_answer.xlsx")["questions"]] == [5, 5]


@pytest.mark.parametrize(
    ("values", "last"),
    [(("2012", "2010"), 10), (("1.3.2026", "20.2.2026"), 10), (("before", "after"), 30), (("12", "6"), 10)],
)
def test_rounds_of_any_values(analyse, values, last):
    table = f"expert,when,gate\nAda,{values[0]},10\nAda,{values[1]},30\n"
    found = analyse(table, "--map", "when=round")
    assert (found["round"], figures(found)) == (2, (1, [last]))


def test_leaving_out_in_a_partial_round_does_not_outlast_it(lock):
    head = "expert,Sticks,Dark\n"
    lock.ingest(f"{head}Ada,10,20\n", "--map", "B=t.gate", "--map", "C=t.lamp")
    lock.next_round("--question", "t.gate")
    lock.ingest(f"{head}Ada,11,21\n", "--skip", "C"), lock.ingest(f"{head}Ada,12,22\n")
    lock.next_round()
    lock.ingest(f"{head}Ada,13,23\n")
    assert lock.figures == (1, [13, 23])


def test_the_choice_of_rows_lasts_for_its_round(lock):
    table = "expert,real,gate\nAda,yes,10\nBo,no,90\n"
    assert "No row has" in lock.ingest(table, "--where", "real=maybe", code=1)
    lock.ingest(table, "--where", "real=yes"), lock.ingest(f"{table}Cy,yes,30\n")
    assert lock.figures == (2, [20])
    lock.ingest(table, "--where", "real=*")
    assert lock.figures[0] == 3


def test_a_cell_of_a_further_sheet_keeps_its_address(lock):
    book = Workbook()
    for name, gate in (("Ada", 10), ("Bo", "lots")):
        sheet = book.create_sheet(name)
        for row in (["question", "value"], ["lamp", 20], ["gate", gate]):
            sheet.append(row)
    book.save(path := Path("sheets.xlsx").resolve())
    assert "--sheets experts" in lock.ingest(path, code=1)
    assert "Bo!B3" in lock.ingest(path, "--sheets", "experts", code=1)
    assert lock.figures == (2, [10, 20])


def test_the_ice_sheet_files_give_their_published_figures(analyse, reference):
    folder = reference / "panels" / "ice-sheets"
    layout = ("--where", "agg=F", "--map", "Sheet=question", "--map", "Elicitation=round")
    found = analyse(folder / "ice.csv", *layout, "--pooling", "linear")
    pools = {
        each["id"]: [round(part["pooled"], 1) for part in each["parts"].values()]
        for each in found["questions"]
    }
    assert pools == {"GIS": [0.6, 2.5, 15.8], "WAIS": [-0.3, 1.6, 19.4], "EAIS": [-1.5, 0.3, 7.6]}
    (level,) = analyse(folder / "sea_level.csv", "--anonymous", code=1)["questions"]
    ends = [level["parts"][each]["pooled"] for each in ("q05", "q95")]
    assert (level["n"], [*map(round, ends), round(level["pool"]["mean"])]) == (72, [37, 232, 105])


def test_doubtful_layouts_are_asked_about(run, analyse):
    assert "first row" in run("analyse", file("10,20\n30,40\n"), "--anonymous", code=1).err
    events = (CASES / "redcap_named_events.csv").read_text()
    assert "--map B=round" in run("analyse", file(events.replace("first", "frist", 1)), code=1).err
    assert figures(analyse(events.replace("y_arm_1,1", "y_arm_2,1"))) == (5, [24, 22])
    blocks = analyse("a,b,a,b\n10,20,30,40\n20,30,40,50\n", "--anonymous", "--blocks", "questions")
    assert figures(blocks) == (2, [15, 25, 35, 45])


def test_a_name_in_another_form_and_a_bare_number_are_asked_about(lock, run):
    run("invite", "lock", "--roster", CASES / "roster.csv")
    said = lock.ingest('email,name,gate\ncy.instance@home.example,,10\n,"Example, Ada",20\n', code=1)
    assert (said.count("=same"), lock.panel) == (2, 3)
    lock.ingest("id,gate\n1,10\n2,20\n")
    assert "all=new" in lock.ingest("id,gate\n1,70\n2,80\n", code=1)
    assert lock.figures == (2, [15])


@pytest.mark.parametrize("suffix", ["ods", "xls"])
def test_merged_cells_in_other_formats(analyse, office, suffix):
    names, answer = office(suffix, CASES / "merged_names.xlsx", CASES / "merged_answer.xlsx")
    assert figures(analyse(names)) == PLAIN
    assert [each["n"] for each in analyse(answer)["questions"]] == [5, 5]


def test_a_kind_holds_for_the_questions_that_it_suits(lock):
    head = "expert,question,value\n"
    assert "does not take" in lock.ingest(f"{head}Ada,gate,10\n", "--kind", "value=rating", code=1)
    lock.ingest(f"{head}Ada,gate,10\nAda,urgent,d\n", "--kind", "value=rating:a,b,c,d,e")
    lock.ingest(f"{head}Bo,gate,20\n")
    assert lock.figures == (2, [15, 4])
