"""What each command prints, in words and as JSON, along the life of one study with simulated answers."""

import io
import re
import shlex
import sys
from pathlib import Path
from unittest.mock import ANY

import pytest

from elicit.bundled import data_folder
from tests.cli.command_page import commands
from tests.panels import briefed_folder
from tests.support import (
    ALARM,
    DAY,
    KINDS,
    KINDS_MODEL,
    POWER,
    Book,
    kinds_answers,
    write_study,
)

approx = pytest.approx
WHY = "--reason 'Because [bold]'"
TESTED_ELSEWHERE = {
    "compare",
    "decide reuse",
    "demo",
    "options",
    "records",
    "risk records",
    "serve",
}  # in test_spine.py, analysis/test_options.py, workflow/results, risk/records and in the browser's tests


def lines_of(text):
    """The printed lines, with one space between the cells of a table, and with what is random or dated masked."""
    text = re.sub(r"\d{4}-\d\d-\d\d( \d\d:\d\d(:\d\d)?)?", "DATE", text)
    text = re.sub(r"(\?\w+=)\w+", r"\1TOKEN", text).replace(str(Path.cwd()), ".").replace("\\", "/")
    return [" ".join(line.split()) for line in text.splitlines()]


def part_of(found, expected):
    """`found` without the keys that `expected` does not name. Lists keep their length."""
    if isinstance(found, dict) and isinstance(expected, dict):
        return {key: part_of(found[key], expected[key]) for key in expected if key in found}
    if isinstance(found, list) and isinstance(expected, list) and len(found) == len(expected):
        return list(map(part_of, found, expected))
    return lines_of(found)[0] if isinstance(found, str) and found else found


class Terminal:
    """Runs commands in one of the two forms, and compares what they print."""

    def __init__(self, run, as_json):
        self.run, self.as_json, self.ran = run, as_json, set()

    def prints(self, command, /, *lines, code=0, **facts):
        """In words the command prints these whole `lines`, in this order. As JSON it gives these `facts`."""
        arguments = shlex.split(command)
        self.ran |= {arguments[0], " ".join(arguments[:2])}
        assert lines, command
        if self.as_json and facts:
            assert part_of(self.run(*arguments, "--json", code=code).json, facts) == facts, command
        else:
            printed = lines_of(self.run(*arguments, code=code).out)
            assert [line for line in printed if line in lines] == list(lines), "\n".join([command, *printed])


def accounts(prints, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.StringIO("correct horse battery\n" * 2))
    link = "http://127.0.0.1:8501/?setup=TOKEN"
    prints("user setup", link, link=link)
    prints("user add fay --role analyst", "Added the analyst fay.", user="fay", role="analyst")
    prints("user password fay", "The password is set.", user="fay")
    prints("user list", "User Role", "fay analyst", users=[{"name": "fay", "role": "analyst"}])
    prints("user remove fay", "Removed fay.", user="fay")


def first_round(prints):
    """Gives the pseudonyms. The last expert is far from the others, and has one unreadable entry."""
    prints("init starter", "Edit the questionnaire, then run: elicit check starter", questions=5)
    prints(
        "check starter",
        "No faults: 5 questions in 2 tiers, and a model with 7 nodes and 2 parameters.",
        questions=5,
        tiers=2,
        nodes=7,
        faults=[],
    )
    prints(
        "study add starter",
        "Added starter, with 5 questions. Next: elicit invite starter --count 10",
        study="starter",
        has_model=True,
    )
    prints("study preview starter --out look.xlsx", "Wrote look.xlsx.")  # it has no --json
    prints(
        "invite starter --count 6",
        "Each link is personal. Send it to its expert alone.",
        experts=[{"link": "http://127.0.0.1:8501/?t=TOKEN", "new": True}] * 6,
    )
    prints("round open starter", "Round 1 is open. It asks 5 questions.", round=1, asked=5, carried=0)
    prints(
        "workbooks starter --out out",
        "Wrote 6 workbooks to out. Each is named after its expert's pseudonym.",
        files=[ANY] * 6,
    )
    files = sorted(Path("out").iterdir())
    panel = [re.search(r"E-\w{6}", file.name)[0] for file in files]
    for name, file, alarm, day in zip(panel, files, (2, 4, 5, 6, 8, 95), (*[10] * 5, "5-10"), strict=True):
        Book(file.read_bytes()).fill({ALARM: alarm, DAY: day, POWER: 20}).save(f"in/{name}.xlsx")
    problem = '"5-10" is a range. Enter one number from 0 to 100.'
    prints(
        "ingest starter in",
        f"Problem: Flood gate!B13: {problem}",
        "17 answers stored. Files refused: 0. Problems: 1.",
        code=1,
        stored=17,
        problems=[{"sheet": "Flood gate", "cell": "B13", "message": problem}],
    )
    prints(
        "problems list starter",
        f"1 {panel[5]} Caretaker comes too late (Working hours) Flood gate!B13: {problem}",
        problems=[{"number": 1, "expert": panel[5], "question": DAY, "entries": ["5-10"], "settled": False}],
    )
    prints(f"problems settle starter 1 --value 7,5 {WHY}", "Problem 1 is settled.", problem=1)
    Path("comment.csv").write_text(f"expert,question,value,comment\n{panel[5]},{ALARM},95,Ours is old\n")
    prints(
        "ingest starter comment.csv", f"comment.csv: 0 answers stored for {panel[5]}.", stored=0, problems=[]
    )
    return panel


def review(prints, panel):
    expert = panel[5]
    prints(f"comments release starter {expert} {ALARM} --text Old", "The comment is released.", released=True)
    prints(
        "comments list starter",
        f"{expert} {ALARM} 95 Ours is old Old",
        comments=[{"expert": expert, "question": ALARM, "text": "Ours is old", "released": "Old"}],
    )
    prints(f"comments retract starter {expert} {ALARM}", "The comment is no longer shown.", released=False)
    prints(
        f"follow-up open starter {expert} --question {ALARM}",
        "Follow-up 1 is open. Tell the expert: elicit mail starter follow-up",
        follow_up=1,
    )
    prints(
        f"follow-up waive starter {panel[0]}",
        "The flag is dealt with, and the answer stands.",
        outcome="not needed",
    )
    prints(
        "mail starter follow-up",
        "Wrote 1 draft to drafts. Open each in your mail program, and send it.",
        files=[f"drafts/follow-up-round-1-{expert}.eml"],
    )
    prints("follow-up reply starter 1 --value 5", "Follow-up 1: changed.", follow_up=1, outcome="changed")
    prints(
        "follow-up list starter",
        f"1 1 {expert} Alarm fails changed 95 5",
        f"2 1 {panel[0]} All answers not needed",
        follow_ups=[
            {"question": ALARM, "before": "95", "after": "5"},
            {"question": None, "outcome": "not needed"},
        ],
    )
    prints(f"exclusion add starter {expert} {WHY}", "Exclusion 1 is in force.", exclusion=1)
    prints("exclusion undo starter 1 --reason Mistake", "Exclusion 1 is undone.", exclusion=1)
    prints(
        "exclusion list starter",
        f"1 {expert} All answers Because [bold] Mistake",
        exclusions=[{"expert": expert, "reason": "Because [bold]", "undone": True, "undo_reason": "Mistake"}],
    )


def decisions(prints, panel):
    Path("weights.csv").write_text("expert,weight\n" + "".join(f"{name},1\n" for name in panel))
    for matter, subject, choice, remark in [
        (
            "weights",
            "",
            "weights.csv",
            ' The decision on the weights has no effect, because the answers are pooled by "mean", and not by '
            '"weighted".',
        ),
        ("pooling", "", "weighted", ""),
        ("override", POWER, "0.3", ""),
        (
            "evidence",
            DAY,
            "",
            f" The decision on the evidence for {DAY} has no effect, because no question that it names depends on it.",
        ),
        ("fit", ALARM, "beta", ""),
        ("lean", "", "0.2", ""),
    ]:
        prints(
            f"decide {matter} starter {subject} {choice} {WHY}",
            f"The decision is recorded.{remark}",
            matter=matter,
            subject=subject,
        )
    prints(f"decide undo starter pooling {WHY}", "The decision is taken back.", matter="pooling")
    prints(
        "decide list starter",
        "DATE command line Weights given for 6 experts Because [bold] "
        'No effect: the answers are pooled by "mean", and not by "weighted"',
        "DATE command line Pooling weighted Because [bold] no",
        f"DATE command line Override {POWER} 0.3 Because [bold] yes",
        "DATE command line Pooling taken back Because [bold] no",
        decisions=[{"in_force": each} for each in (True, False, True, True, True, True, False)],
    )
    prints(f"decide comments starter {WHY}", "The decision is recorded.", matter="comments")


def results(prints):
    # The answers are 2, 4, 5, 6, 8 and 5 for the alarm, and 7.5 and five times 10 for the caretaker.
    pump = 1 - (1 - 0.3 * 0.1) * 0.992
    gate = 0.05 * (1 - 0.95 * (1 - 0.575 / 6)) + 0.15 * (1 - 0.95 * 0.7)
    loss = approx(gate * (5000 * (1 - pump) + 2e6 * pump))
    prints("round close starter", "Round 1 is closed.", round=1, problems=0)
    prints(
        "analyse starter",
        "Round 1 has answers from 6 experts.",
        "Question Out of Round Answers Declined Q1 Median Q3 Mean Share of variance Evidence Distribution",
        f"{ALARM} 100 1 6 0 4.25 5 5.75 5 97.5 % caution beta",
        "pump.breakdown 1000 1 0 0 - - - - - insufficient -",
        "Flood gate All 0.686 0.28 to 0.96 0.75",
        "No answer and no expert is flagged.",
        experts=6,
        questions=[
            {"id": ALARM, "mean": approx(0.05), "q1": approx(0.0425)},
            *({"n": n} for n in (6, 0, 6, 0)),
        ],
        tiers=[{"alpha": approx(24 / 35)}, {"alpha": None}],
        flags=[],
    )
    prints(
        "impact starter",
        "Share of the variance of loss",
        f"{ALARM} 97.5 %",
        f"{DAY} 2.5 %",
        level="loss",
        questions=[{"id": ALARM, "share": approx(0.975, abs=5e-4)}, {"id": DAY}],
    )
    prints(
        "impact starter --nodes",
        "gate.caretaker_late Flood gate: Caretaker comes too late expert -8.2 % yes",
        "pump.generator_fails Pump: Generator does not start statistics -6.5 % no",
        nodes=[{"kind": "gate.caretaker_late", "change": approx(-0.0819, abs=5e-5)}, *[{"key": True}] * 4],
    )
    for command in ("freeze starter a --trials 50 --panels 50", "show starter a"):
        prints(
            f"quantification {command}",
            "a: round 1, 6 experts, pooled by mean.",
            "Doubts that could change a decision",
            "Safety level This study 90 % interval Unit Rests on Model's own values Change",
            "Level Value By class (confidence) By distribution (spread) By who was asked (panel)",
            "Mean (used) 4,600",
            "Median 4,620",
            name="a",
            levels=[{"name": "loss", "value": loss}],
            uncertainty=[
                {"method": "confidence", "trials": 50},
                {"trials": 50},
                {"method": "panel", "trials": 6},
                {"method": "overall", "trials": 50},
            ],
        )
    prints(
        "quantification confirm starter a",
        "a is confirmed: the stored answers give the same figures.",
        confirmed=True,
        differences=[],
    )
    prints(
        "quantification list starter",
        "a DATE 1 Mean loss 4,600 rests on placeholders",
        quantifications=[{"name": "a", "levels": [{"value": loss}]}],
    )
    prints(
        "quantification compare starter a a",
        "Expected damage 4,600 4,600 0 %",
        levels=[{"first": loss, "second": loss}],
        nodes=[],
    )
    prints(
        "export starter --quantification a --out a.xlsx",
        "Wrote a.xlsx: 7 nodes, 3 from the panel, 0 adjusted and 1 overridden. It holds 2 placeholders.",
        file="a.xlsx",
        override=[POWER],
        metrics={"loss": loss},
    )
    prints(
        "draw starter --quantification a --tree pump --out pump.svg",
        "pump.svg: Fault tree “Pump”: The pump fails",
        figures=[{"file": "pump.svg", "trees": ["pump"]}],
    )
    marks = ("Set by the analyst", "Placeholder: no expert has set it")
    assert all(mark in Path("pump.svg").read_text(encoding="utf-8") for mark in marks)
    prints("report starter --quantification a --out a.html", "Wrote a.html.", file="a.html")
    assert "Expected damage (loss) is 4,600 EUR per year, and very likely" in Path("a.html").read_text(
        encoding="utf-8"
    )


def workshop(prints):
    prints(
        f"decide consensus starter {ALARM} 7,5 {WHY}",
        "The consensus is recorded: 7.5 out of 100.",
        matter="consensus",
        agreed={"values": [0.075], "used": True, "reasoning": "Because [bold]"},
    )
    prints(f"decide undo starter consensus {ALARM} {WHY}", "The decision is taken back.", subject=ALARM)


def second_round(prints, panel):
    prints(
        "round open starter --by-impact",
        "Round 2 is open. It asks 1 question, and carries 4 forward.",
        round=2,
        asked=1,
        carried=4,
    )
    prints(
        "round cancel starter",
        "Round 2 is cancelled. The next round will have its number.",
        round=2,
    )
    prints(
        "round open starter --by-impact",
        "Round 2 is open. It asks 1 question, and carries 4 forward.",
        round=2,
    )
    prints("round close starter", "Round 2 is closed.", round=2)
    prints("round reopen starter", "Round 2 is open again.", round=2)
    prints(
        "round list starter",
        "1 DATE DATE 5 6 0 - -",
        "2 DATE still open 1 0 6 6 -",
        "Flood gate 0.686 0.686",
        "Level Round Value Change By who was asked (panel) Placeholders",
        "The stopping rule is not met: nobody has replied in this round.",
        rounds=[{"experts": 6, "stop": True}, {"closed": None, "dropped_out": 6}],
    )
    prints(
        "experts starter",
        *(f"{name} not started 0 of 1 yes DATE" for name in panel),
        experts=[{"pseudonym": name, "progress": "not started"} for name in panel],
    )


def the_end(prints, panel):
    expert, link = panel[5], "http://127.0.0.1:8501/?t=TOKEN"
    prints(f"expert link starter {expert} --renew", link, pseudonym=expert, link=link)
    prints(f"expert contact starter {expert} --name Al", "The contact is saved.", pseudonym=expert)
    prints(
        f"expert merge starter {expert} {panel[0]} --dry-run",
        "Where both answered, the later answer counts.",
        into=panel[0],
        dry_run=True,
    )
    prints(f"expert language starter {expert} English", "The language is set to en.", language="en")
    prints(
        f"expert data starter {expert}",
        "Name Al",
        "An entry that could not be read 5-10",
        "1 Alarm fails 95 out of 100 workbook DATE",
        "1 Alarm fails 5 out of 100 Ours is old phone DATE",
        name="Al",
        unreadable=["5-10"],
    )
    draft = f"./drafts/follow-up-round-1-{expert}.eml"
    prints(
        f"expert withdraw starter {expert} --yes",
        "The expert's data is erased.",
        "These quantifications used the expert's answers, and are now marked: a.",
        f"draft: {draft}",
        scrubbed=True,
        marked=["a"],
        leftovers=[{"kind": "workbook"}, {"place": draft}],
    )
    title = "Flooding of a basement archive"
    prints(
        "study status starter",
        f"{title}: round 2 is open.",
        "5 experts invited, 0 started, 0 finished.",
        invited=5,
        tasks=[{"area": "study"}, {"area": "panel"}],
    )
    prints(
        "study list",
        f"starter {title} 5 round 2 is open",
        studies=[{"study": "starter", "rounds": 2, "open": True}],
    )
    prints(
        "study update starter starter",
        "Nothing differs from the study as it is.",
        study="starter",
        questions=5,
    )
    prints(
        "study finish starter --yes",
        "Finished starter. Its personal data is erased.",
        scrubbed=True,
        marked=[],
    )
    prints(
        "study leftovers starter",
        f"draft: {draft}",
        leftovers=[*[{"kind": "workbook"}] * 6, {"kind": "draft"}],
    )
    prints("study mentions starter --keep-rest", "No doubtful match is left.", mentions=[], erased=0)
    prints(
        "quantification rename starter a final",
        "The quantification is renamed. Earlier exports, reports and backups still have the old name.",
        name="final",
    )
    prints("scrub", "The database's files hold no trace of erased data.", scrubbed=True)
    prints("study workbook starter --out s.xlsx", "Wrote s.xlsx.", study="starter", files=["s.xlsx"])
    prints("study archive starter --out a.zip", "Wrote a.zip.", study="starter", file="a.zip")
    prints("study load a.zip --db c.sqlite", "Loaded starter.", study="starter", rounds=2)
    prints(
        "study add starter --name spare",
        "Added spare, with 5 questions. Next: elicit invite spare --count 10",
    )
    prints("study delete spare --yes", "Deleted spare.", study="spare", scrubbed=True)
    prints(
        "backup b.sqlite",
        "Wrote b.sqlite. It holds personal data, but not the secret behind the links.",
        file="b.sqlite",
    )
    prints(
        "restore b.sqlite --db d.sqlite",
        "Restored b.sqlite into ./d.sqlite. Experts' links work again once it has the old secret. "
        "Repeat any withdrawal or finish that came after the backup.",
        db="./d.sqlite",
    )


def other_studies(prints, run):
    """For what the starter lacks: seed questions and an adjustment."""
    adjustment = "adjustments: {half: {reason: A test, scale: [fire.valve], total: 0.5}}"
    run("study", "add", write_study("kinds", KINDS + adjustment, KINDS_MODEL))
    prints(
        f"decide adjustment kinds half --target 0.4 {WHY}",
        "The decision is recorded.",
        matter="adjustment",
        subject="half",
    )
    prints(
        "audit kinds",
        "DATE command line added the study",
        "DATE command line decided on adjustment half",
        events=[
            {"actor": "command line", "action": "added the study"},
            {"action": "decided on adjustment half"},
        ],
    )
    run("invite", "kinds", "--count", 2), run("round", "open", "kinds")
    for expert, file in enumerate(run("workbooks", "kinds", "--out", "seeds", "--json").json["files"]):
        Book(Path(file).read_bytes()).fill(kinds_answers(expert)).save(file)
    run("ingest", "kinds", "seeds")
    prints(
        "cards kinds",
        "Wrote 2 cards to cards.html. Print it from a browser. Give each card to its expert alone.",
        file="cards.html",
        cards=2,
    )
    prints(
        "score kinds",
        "Expert Calibration Information Weight",
        "equal 0.363 0.0461",
        "best_expert 0.363 0.0905",
        experts=[{"seeds": 2}] * 2,
        pools={"equal": {"calibration": approx(0.363, abs=5e-4), "information": approx(0.0461, abs=5e-5)}},
    )


def briefing(prints, run):
    study = "briefed"
    run("study", "add", briefed_folder(study))
    prints(
        f"study organiser {study} --name 'The [bold] Office'",
        "Organiser: The [bold] Office",
        "Contact: Fay Lund, fay@example.org",
        organiser="The [bold] Office",
    )
    prints(
        f"invite {study} --name Al --email al@example.org --tier deck",
        "Each link is personal. Send it to its expert alone.",
        experts=[{"name": "Al", "new": True}],
    )
    expert = run("experts", study, "--json").json["experts"][0]["pseudonym"]
    prints(f"expert tiers {study} {expert}", "The expert is asked these tiers: deck.", tiers=["deck"])
    run("round", "open", study, "--deadline", "2999-01-02")
    prints(f"round deadline {study}", "The deadline is 2 January 2999.", deadline="DATE")
    prints(f"round deadline {study} --remove", "The round has no deadline.", deadline=None)
    assert "not a date" in run("round", "deadline", study, "03/04/2999", code=1).err
    Path("new.pdf").write_bytes(b"%PDF-1.4")
    prints(f"paper add {study} new.pdf --title New --for deck.fire", "Added New.", place="deck.fire")
    prints(f"paper remove {study} ship.pdf", "The paper is removed.", removed=1)
    assert "starts with https" in run("paper", "add", study, "javascript:alert(1)", code=1).err
    prints(f"paper list {study} --out pdfs", "Deck: Fire New new.pdf 0.1", papers=[ANY] * 4)
    assert Path("pdfs/new.pdf").read_bytes() == b"%PDF-1.4"
    prints(f"practice save {study} --text Many? --answer 0,5", "The practice question p1 is saved.", id="p1")
    prints(f"practice remove {study} length", "The practice question is removed.", id="length")
    prints(
        f"practice list {study}",
        "p1 Many? 0.5 out of 100 Within 0.1",
        practice=[{"id": "weekday"}, {"answer": 0.5}],
    )
    prints(
        f"language sheet {study} sv --out sv.xlsx",
        f"Wrote sv.xlsx. Fill it in, then run: elicit language add {study} sv.xlsx",
        file="sv.xlsx",
    )
    prints(f"language add {study} sv.xlsx", "Svenska is saved.", name="Svenska", added=True)
    prints(f"language list {study}", "Français fr 0 21 0 0", languages=[ANY] * 5)
    prints(f"language remove {study} sv", "The translation is removed.", language="sv")
    run("letter", "show", study, "reminder", "--out", "letter.txt")
    Path("letter.txt").write_text(Path("letter.txt").read_text().replace("Dear", "Hello"))
    prints(f"letter edit {study} reminder --text letter.txt", "The letter is saved.", edited=True)
    prints(
        f"letter show {study} reminder",
        "Subject: Reminder: Fires on a ferry",
        "Hello Alex Example,",
        subject="Reminder: Fires on a ferry",
        language="en",
    )


def evaluator(prints):
    pump = 1 - (1 - 0.2 * 0.1) * 0.992
    prints(
        "risk models",
        "starter Flooding of a basement archive (invented)",
        models={"starter": "Flooding of a basement archive (invented)"},
    )
    prints(
        "risk evaluate starter",
        "Expected damage (loss) 3,337 EUR per year",
        metrics={"loss": approx(3337.3116)},
        top_events={"pump": approx(pump)},
    )
    prints(
        "risk simulate starter --trials 50",
        "Flooding of a basement archive (invented): 50 trials of 7 inputs by confidence, seed 0",
        "Safety levels",
        trials=50,
        drawn=7,
    )
    prints(
        "risk sensitivity starter --trials 50 --top 1",
        "loss is 3,337. A key input moves it by more than 1 %.",
        "gate.caretaker_late Caretaker comes too late 3,064 -8.19 % yes",
        output="loss",
        base=approx(3337.3116),
    )
    prints(
        "risk draw starter --tree gate --out trees",
        "Wrote 1 sheet.",
        figures=[{"trees": ["gate@day", "gate@night"]}],
    )
    prints("risk cut-sets starter --output pump", "There are 2 minimal cut sets.", order=None, left_out={})
    prints(
        "risk compare safedor-ropax --option RCO1_25",
        "(none) 0.2216 - -",
        "RCO1_25 1.1 safety and security centre 9,682,085 9,326,888 no",
        metric="PLL",
        currency="USD",
        base={"PLL": approx(0.2216, abs=5e-5)},
    )
    cases = shlex.quote(str(data_folder("questionnaires", "fire-zone", "cases.csv")))
    prints(
        f"risk cases fire-zone {cases}",
        "large_store 2 0.005614",
        "Mean 0.00212",
        "Total 0.01696",
        counts={"large_store": 2},
        totals={"PLL": approx(0.01696, abs=5e-6)},
    )
    prints("risk nodes starter --out nodes.csv", "Wrote 7 nodes to nodes.csv.", file="nodes.csv", nodes=7)
    prints(
        "risk template --out t.xlsx",
        "Wrote t.xlsx. Change it, then run: elicit risk evaluate t.xlsx",
        file="t.xlsx",
    )
    prints("risk convert starter --out model.yaml", "Wrote model.yaml.", file="model.yaml", notes=[])


@pytest.mark.slow
@pytest.mark.parametrize("as_json", [False, True], ids=["words", "json"])
def test_what_each_command_prints(run, monkeypatch, as_json):
    terminal = Terminal(run, as_json)
    prints = terminal.prints
    accounts(prints, monkeypatch)
    panel = first_round(prints)
    review(prints, panel)
    decisions(prints, panel)
    results(prints)
    workshop(prints)
    second_round(prints, panel)
    the_end(prints, panel)
    other_studies(prints, run)
    briefing(prints, run)
    evaluator(prints)
    assert {name for name, _ in commands()} - terminal.ran == TESTED_ELSEWHERE
