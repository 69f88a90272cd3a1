"""Two facilitators do things in a seeded random order, and neither the past nor a saved text changes unseen.

The test keeps its own account of what each answer is about, and works each round's result out by hand from that.
"""

import random
from dataclasses import asdict, dataclass, field, replace
from statistics import mean

import pytest

from elicit.analysis.levels.quantify import QUICK
from elicit.authoring.reading.study_files import read_source
from elicit.study.briefing.letters import LetterKind
from elicit.workflow.core.versions import ChangedSinceError
from elicit.workflow.results import quantify
from elicit.workflow.retention.erase import withdraw
from elicit.workflow.review.exclusions import exclude, undo_exclusion
from elicit.workflow.rounds import letters, rounds
from elicit.workflow.studies import briefing, translations
from elicit.workflow.studies.studies import files_of, update_and_review
from tests.suite import scaled
from tests.support import Desk, write_study
from tests.workflow.studies.changing import at, edit, put, rename, results, retyped, uploaded, workbook
from tests.workflow.studies.test_two_facilitators import filled

NODES, OWN_VALUE, EXPERTS = range(6), 0.01, 12
QUESTIONNAIRE = """
format: 1
title: Title
organiser: Organiser
credit: Credit
tiers:
  t:
    title: Tier
    premise: Picture 100.
    questions:
""" + "".join(f"      q{each}: {{text: How many of kind {each}, feeds: f.n{each}}}\n" for each in range(4))
# Each node has its own weight in the level, so answers that go to another node show there.
MODEL = f"""
format: 1
fault_trees:
  f:
    top: {{or: [{", ".join(f"n{each}" for each in NODES)}]}}
    nodes: {{{", ".join(f"n{each}: {{probability: {OWN_VALUE}, label: Node {each}}}" for each in NODES)}}}
metrics:
  level: {{formula: {" + ".join(f"{3**each} * f.n{each}" for each in NODES)}}}
"""


@dataclass(eq=False)
class Wording:
    """One question in one wording. `node` is what its answers are about."""

    node: int
    excluded: dict = field(
        default_factory=dict
    )  # by the exclusion's number: an expert, a round and an answer


class Team:
    def __init__(self, desk, chance):
        self.desk, self.chance, self.serial = desk, chance, 0
        self.callers = [replace(desk.caller, name=name) for name in ("fay", "gus")]
        self.tree, self.names = "f", {each: f"n{each}" for each in NODES}
        self.asked = {f"t.q{each}": Wording(each) for each in range(4)}
        self.panel, self.rounds, self.frozen, self.last_asked = list(range(EXPERTS)), [], [], {}
        self.texts = self.stored_texts()
        self.copies = {}  # by facilitator and kind: what they have open, and the texts as they were then
        self.answer_round(dict(self.asked))

    def new(self, stem):
        self.serial += 1
        return f"{stem}{self.serial}"

    def free_node(self):
        return self.chance.choice(sorted({*NODES} - {each.node for each in self.asked.values()}))

    def feeds(self, question, node):
        return put(at(question, "feeds"), f"{self.tree}.{self.names[node]}")

    def expected(self):
        found = {}
        for number, held in enumerate(self.rounds, 1):
            values = dict.fromkeys(NODES, OWN_VALUE)
            for wording, answers in held.values():
                out = {
                    (expert, value) for expert, since, value in wording.excluded.values() if since <= number
                }
                counts = [answers[each] for each in self.panel if (each, answers[each]) not in out]
                values[wording.node] = mean(counts) if len(counts) >= 5 else OWN_VALUE
            found[number] = sum(3**node * value for node, value in values.items())
        return found

    def stored_texts(self):
        file = self.desk.do(files_of)[0].file
        swedish = file.languages["sv"].texts if "sv" in file.languages else {}
        return {
            **asdict(self.desk.do(letters.letter_wording, LetterKind.REMINDER).template),
            **{key: getattr(file, key) for key in ("organiser", "contact", "credit")},
            **{key: swedish.get(key, "") for key in ("Title", "Tier")},
        }

    # Each step gives the review, if it has one.

    def reword(self, caller):
        question = self.chance.choice(list(self.asked))
        node = self.chance.choice([self.free_node(), self.asked[question].node])
        self.asked[question] = Wording(node)
        changes = put(at(question, "text"), self.new("How many of sort ")), self.feeds(question, node)
        return edit(self.desk, *changes, caller=caller, by_files=self.chance.random() < 0.5)

    def mend(self, caller):
        question, node = self.chance.choice(list(self.asked)), self.free_node()
        if any(wording.node == node for held in self.rounds for wording, _ in held.values()):
            return None
        self.asked[question].node = node
        return edit(self.desk, self.feeds(question, node), caller=caller)

    def replace_question(self, caller):
        old, new, node = self.chance.choice(list(self.asked)), self.new("t.new"), self.free_node()
        del self.asked[old]
        self.asked[new] = Wording(node)
        added = put(at(new), {"text": self.new("How many of type ")})
        return edit(self.desk, put(at(old), None), added, self.feeds(new, node), caller=caller)

    def rename(self, caller):
        place, node, name = ("model", "fault_trees", self.tree), self.chance.choice(NODES), self.new("name")
        if self.chance.random() < 0.3:
            self.tree = name
        else:
            place, self.names[node] = (*place, "nodes", self.names[node]), name
        return edit(self.desk, rename(place, name), caller=caller, by_files=self.chance.random() < 0.5)

    def next_round(self, caller):
        last = self.rounds[-1]
        again = {
            name: each
            for name, each in self.asked.items()
            if last.get(name, [None])[0] is not each or self.chance.random() < 0.7
        }
        if again:
            rounds.open_round(caller, self.desk.study, list(again))
            self.answer_round(again)

    def answer_round(self, again):
        last, held = self.rounds[-1] if self.rounds else {}, {}
        for name, wording in self.asked.items():
            before = last[name][1] if last.get(name, [None])[0] is wording else {}
            changes = [
                each for each in self.panel if not before or (name in again and self.chance.random() < 0.3)
            ]
            held[name] = wording, before | {each: self.chance.uniform(0.1, 0.9) for each in changes}
        self.rounds.append(held)
        self.desk.experts, everyone = [self.desk.experts[each] for each in self.panel], self.desk.experts
        self.desk.load(
            [[held[name][1][each] for name in again] for each in self.panel], again, len(self.rounds)
        )
        self.desk.experts = everyone
        self.desk.do(rounds.close_round)
        self.last_asked |= dict.fromkeys(again, len(self.rounds))

    def exclude(self, caller):
        name, expert = self.chance.choice(list(self.rounds[-1])), self.chance.choice(self.panel)
        wording, answers = self.rounds[-1][name]
        if all((each[0], each[2]) != (expert, answers[expert]) for each in wording.excluded.values()):
            number = exclude(caller, self.desk.study, self.desk.experts[expert], name, "A reason")
            wording.excluded[number] = expert, self.last_asked[name], answers[expert]

    def undo(self, caller):
        for wording, _ in self.rounds[-1].values():
            for number in list(wording.excluded)[:1]:
                undo_exclusion(caller, self.desk.study, number, "A reason")
                del wording.excluded[number]
                return

    def withdraw(self, caller):
        if len(self.panel) > 8:
            expert = self.panel.pop(self.chance.randrange(len(self.panel)))
            withdraw(caller, self.desk.study, self.desk.experts[expert])
            self.frozen = []
            for wording in {wording for held in self.rounds for wording, _ in held.values()}:
                wording.excluded = {key: each for key, each in wording.excluded.items() if each[0] != expert}

    def freeze(self, caller):
        self.frozen.append(quantify.freeze(caller, self.desk.study, self.new("frozen"), run=QUICK).name)

    def write(self, caller):
        """Open a form or download a file, or else change a text in one that was opened earlier, and save it."""
        kind, study = self.chance.choice(["letter", "organiser", "sheet", "workbook"]), self.desk.study
        opened, seen = self.copies.pop((caller.name, kind), None) or (self.open(kind), dict(self.texts))
        for other in self.callers:
            if other is not caller and (other.name, kind) not in self.copies:
                self.copies[other.name, kind] = self.open(kind), dict(self.texts)
        keys = {
            "letter": ["subject", "text"],
            "organiser": ["organiser", "contact"],
            "sheet": ["Title", "Tier"],
        }
        key = self.chance.choice(keys.get(kind, ["organiser", "credit"]))
        text, review, shown = self.new("Words ") + " {link}" * (key == "text"), None, []
        try:
            if kind == "letter":
                mine = replace(opened, **{key: text})
                letters.edit_letter(caller, study, LetterKind.REMINDER, mine, seen=asdict(opened))
            elif kind == "organiser":
                briefing.set_organiser(caller, study, **opened | {key: text}, seen=opened)
            elif kind == "sheet":
                translations.add_language(caller, study, *filled(opened, {key: text}))
            else:
                review = update_and_review(
                    caller, study, uploaded(self.desk, retyped(opened, (seen[key], text)))
                )[1]
        except ChangedSinceError as refusal:
            shown = [each.theirs for each in refusal.clashes]
        assert shown == [self.texts[key]] * (self.texts[key] != seen[key])
        self.texts |= {} if shown else {key: text}
        return review

    def open(self, kind):
        if kind == "letter":
            return self.desk.do(letters.letter_wording, LetterKind.REMINDER).template
        if kind == "organiser":
            return {key: self.texts[key] for key in ("organiser", "contact")}
        return self.desk.do(translations.language_sheet, "sv") if kind == "sheet" else workbook(self.desk)


STEPS = {"reword": 3, "mend": 3, "replace_question": 2, "rename": 3, "next_round": 3, "exclude": 3}
STEPS |= {"undo": 1, "withdraw": 1, "freeze": 1, "write": 6}


@pytest.mark.parametrize("seed", range(scaled(2)))
def test_nothing_changes_unseen(caller, tmp_path, seed):
    chance = random.Random(seed)
    desk = Desk(caller, read_source(write_study(tmp_path / "study", QUESTIONNAIRE, MODEL)), EXPERTS)
    team, steps = Team(desk, chance), [name for name, count in STEPS.items() for _ in range(count)]
    before = results(desk)
    for step in chance.sample(steps, len(steps)):
        review, now = getattr(team, step)(chance.choice(team.callers)), results(desk)
        assert now == pytest.approx(team.expected()), step
        if step not in ("exclude", "undo", "withdraw"):
            named = {each.round: each.after for each in review.levels} if review else {}
            assert {number: now[number] for number in before} == pytest.approx(before | named), step
        assert team.stored_texts() == team.texts, step
        before = now
    assert [desk.do(quantify.confirm, name) for name in team.frozen] == [[]] * len(team.frozen)
