"""A study with every kind of question, and three rounds of simulated answers."""

from elicit.authoring.reading.study_files import read_source
from elicit.workflow.rounds import rounds
from elicit.workflow.studies.studies import add_study
from tests.support import KINDS, KINDS_MODEL, Desk, kinds_answers, write_study

MORE = """\
      leaks: {text: "How many leaks?", kind: rate, unit: tank-years, out_of: 1000, feeds: nothing}
      depth: {text: "How deep is the pool?", kind: quantity, unit: m, feeds: nothing}
      late: {text: "How many are found late?", kind: interval, feeds: nothing}
      width: {text: "How wide is the hole?", kind: interval, unit: mm, feeds: nothing}
      often: {text: "How often is it checked?", kind: rating, points: {1: Never, 5: Always}, feeds: nothing}
      rare: {text: "How many burst?", out_of: 30, premise: Picture 30 leaks., feeds: nothing}
      tiny: {text: "How many explode?", feeds: nothing}
"""
AGAIN = ["t.ignites", "t.size", "t.leaks"]


def typed(expert):
    return kinds_answers(expert) | {
        "t.leaks": [[0, 0.5, 1, 70, 1500, 2, 3][expert]],
        "t.depth": [[-2.125, 0, 0.5, 1, "1234.5", "2.1250", 1e-7][expert]],
        "t.late": [0, 1 + expert, 0.5, 80],
        "t.width": [0.1, 4 + expert, 1, 50 + expert],
        "t.often": [1 + expert % 5],
        "t.rare": [1 + expert],
        "t.tiny": [[0, 1, 0.5, 0.01, 1, 0.2, 0.3][expert]],
    }


def source_in(folder, analysis=""):
    return read_source(write_study(folder, f"{KINDS}{MORE}{analysis}", KINDS_MODEL))


def answered(caller, source):
    """Round 2 asks three questions again, and round 3 asks all. Some experts decline, and some do not reply."""
    desk = Desk(caller, source, 7)
    for expert in range(6):
        rows = "".join(
            f"{desk.experts[expert]};{name};{part.id};{'n/a' if (expert, name) == (1, 't.late') else entry}\n"
            for name, entries in typed(expert).items()
            if (expert, name) not in ((2, "t.size"), (3, "t.tiny"))
            for part, entry in zip(desk.questions[name].parts, entries, strict=True)
        )
        report = desk.hand_in(
            f"expert;question;part;value\n{rows.replace('-2.125', '-2.1250')}", "a.csv", consent="Form"
        )
        assert not report.problems
    desk.do(rounds.close_round), desk.do(rounds.open_round, AGAIN)
    desk.answer(0, "t.ignites", 1, number=2), desk.answer(2, "t.size", 1, 1, 98, number=2)
    desk.answer(1, "t.leaks", "n/a", number=2), desk.answer(3, "t.ignites", 13, number=2)
    desk.answer(4, "t.leaks", number=2, comment="A simulated comment")
    desk.answer(5, "t.ignites", 9, number=2), desk.answer(5, "t.ignites", "", number=2)
    desk.do(rounds.close_round), desk.do(rounds.open_round)
    desk.answer(6, "t.ignites", 0.5, number=3), desk.answer(0, "t.rare", 7, number=3)
    return desk


def new_study(caller, source, name="new"):
    add_study(caller, source, name)
    rounds.open_round(caller, name)
    return name
