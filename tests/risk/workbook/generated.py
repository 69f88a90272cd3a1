"""Random models that use every key of the format, with names and numbers that spreadsheets like to change."""

import json
import random

from elicit import risk
from tests.risk.models import RandomModel

WORDS = [
    "TRUE",
    "no",
    "Absent",
    "Remainder",
    "when",
    "E5",
    "SEPT2",
    "a_x0041_b",
    "b_x1_c",
    "é",
    "pump",
    "Name",
    "sum",
]
BRANCHES = ["1", "1-2", "007", "1e5", "TRUE", "yes", "Yes", "10-12-2024", "when", "top"]
TEXTS = [
    *[
        "1",
        "TRUE",
        "=x",
        "1-2",
        "+1",
        "@a",
        "1/10",
        "5%",
        "0,5",
        "007",
        "'a",
        '"a"',
        '"a ',
        " a",
        "a ",
        "a;b",
        "a, b",
    ],
    *[
        "a\nb",
        "a\tb",
        "a  b",
        "(none)",
        "#1",
        "a > b",
        "#N/A",
        "_x000D_",
        "\\",
        "yes",
        "(removed)",
        "火",
        "a\x07",
    ],
]
LABELS = [text for text in TEXTS if text.isprintable() and text == text.strip() and text != "_x000D_"]


class Generator:
    def __init__(self, seed):
        self.chance = chance = random.Random(seed)
        self.logic = RandomModel(seed)
        self.first, self.second = chance.sample(TEXTS, 2)
        values = chance.sample(BRANCHES, 5)
        self.contexts = {self.first: values[:2], self.second: values[2:]}
        self.sources = {
            text: chance.choice(["low", "medium", "high", "none"]) for text in chance.sample(TEXTS, 3)
        }
        self.scenarios = chance.sample(TEXTS, 3)
        self.share, self.rate, self.deaths, self.cost, self.tier = chance.sample(WORDS, 5)

    def some(self, **keys):
        return {key: value for key, value in keys.items() if self.chance.random() < 0.6}

    def label(self):
        return self.some(label=self.chance.choice(LABELS))

    def number(self):
        value = self.chance.random() / 3
        return self.chance.choice([value, value, round(value, 3), repr(value), value * 1e-12, 0])

    def table(self, make, dimensions, gaps=False):
        dimensions = self.chance.sample(dimensions, len(dimensions))
        if not dimensions or self.chance.random() < 0.4:
            return make()
        keys = list(self.contexts[dimensions[0]])
        if self.chance.random() < 0.5:
            keys[self.chance.randrange(len(keys))] = "else"
        elif gaps:
            keys.pop()
        return {key: self.table(make, dimensions[1:], gaps) for key in keys}

    def origin(self, per):
        pick = self.chance.choice
        return self.label() | self.some(
            source=self.table(lambda: pick([*self.sources, "", None]), per),
            status=self.table(lambda: pick([*TEXTS, 1, True]), per, gaps=True),
            note=self.table(lambda: pick([*LABELS, ""]), per),
        )

    def node(self, per, *more):
        pick = self.chance.choice
        if self.chance.random() < 0.2:
            return self.number()
        extras = self.some(
            confidence=self.table(lambda: pick(["low", "high", "none", ""]), per),
            draw=self.table(lambda: pick(TEXTS), per),
        )
        if self.chance.random() < 0.3:
            return {
                "probability": self.table(self.number, per),
                "distribution": "beta(alpha=2, beta=9)",
            } | extras
        forms = [
            self.share,
            f"{self.share} / 2",
            "uniform(minimum=0, maximum=0.125)",
            "1 - exp(-1e-6 * mission_time)",
        ]
        return {"probability": self.table(lambda: pick([self.number(), pick([*forms, *more])]), per)} | (
            extras | self.origin(per)
        )

    def fault_trees(self):
        chance, per = self.chance, self.chance.sample(list(self.contexts), 2)
        gates = {
            name: gate | self.label() | self.some(top_event=True) for name, gate in self.logic.gates.items()
        }
        depth = chance.choice([1, 2, 20])
        chain = {f"step{index}": {"or": [f"step{index + 1}", "e0"]} for index in range(depth)}
        model, count = chance.choice([("beta-factor", 1), ("MGL", 2), ("alpha-factor", 3), ("phi-factor", 2)])
        members = chance.choice([["m1", "m2", "FALSE"], {"m1": "", "m2": "=x", "FALSE": "1-2"}])
        group = {"model": model, "members": members, "probability": self.table(self.number, per)}
        factors = [self.table(lambda: 0.01 + float(self.number()), per) for _ in range(count)]
        return {
            "plain": {"plain_names": True, "gates": gates, "nodes": self.logic.free | self.logic.causes}
            | self.some(top={"or": ["e0", "e1"]}),
            self.tier: {
                "per": per,
                "top": {"or": ["step0", "common", "maybe"]} | self.label(),
                "gates": chain
                | {
                    f"step{depth}": {"and": ["a", "switch"]},
                    "common": {"at_least": 2, "of": list(members)},
                    self.tier: {"nor": [f"{self.tier}.a", "e1"], "top_event": True},
                },
                "nodes": {"a": self.node(per), "maybe": self.node(per, "absent")},
                "house_events": {"switch": chance.choice([True, {"state": False, "label": "1"}])},
                "common_causes": {"group": group | {"factors": factors} | self.origin(per)},
            }
            | self.label(),
            "parts": {"shares": True, "top": {"sum": ["x", "y"]}, "nodes": {"x": 0.7, "y": self.node([])}},
        }

    def fork(self, depth, per, part=None):
        chance, names = self.chance, self.chance.sample(BRANCHES, 3)
        event = chance.choice(["e0", "g0", self.tier if len(per) == 2 else "e1"])
        by_chance = [{"probability": self.table(self.number, per)} | self.origin([]) for _ in range(2)]
        conditions = chance.choice(
            [
                [{"when": event}, {"unless": event}],
                [by_chance[0] | self.some(confidence="low"), {"probability": "remainder"}, by_chance[1]],
                [{"probability": self.share}, {"probability": "remainder"}],
            ]
        )
        return {
            name: each | self.onward(depth, per, part) for name, each in zip(names, conditions, strict=False)
        }

    def onward(self, depth, per, part):
        chance, kind = self.chance, self.chance.random()
        end = {"scenario": chance.choice(self.scenarios)} | self.some(
            sequence=chance.choice(BRANCHES), factor=0.5
        )
        if depth and kind < 0.4:
            return {"branches": self.fork(depth - 1, per, part)} | self.some(
                fork=chance.choice(TEXTS), assumes=1
            )
        if depth and kind < 0.55:
            return {
                "free_fork": True,
                "branches": {"both": {"when": "e0", "probability": 0.25} | end, "none": end},
            }
        return {"then": part} if part and kind < 0.7 else end

    def event_trees(self):
        per, part = list(self.contexts), self.chance.choice(TEXTS)
        both = {"per": per, "frequency": self.table(self.number, per), "forks": {part: self.fork(1, [])}}
        onward = {"on": {"probability": 0.5, "then": part, "context": self.contexts[self.first][0]}}
        rest = {"rest": {"probability": "remainder", "branches": self.fork(2, per, part)}}
        return {
            "storm": both | {"branches": onward | rest} | self.label(),
            "start": {"frequency": f"{self.rate} * parts", "branches": self.fork(2, [])}
            | self.some(when="e1", factor="2 - 1", assumes="gt(2, 1)", fork="=x", free_fork=False),
            "free": {"frequency": 1, "plain_names": True, "free_fork": True}
            | {"branches": {"only": {"scenario": self.scenarios[0], "sequence": "own-name"}}},
        }

    def data(self):
        chance, (option, cost, variant, people) = self.chance, self.chance.sample(TEXTS, 4)
        phases = {
            "a": {"time_fraction": 1 / 3, "house_events": {f"{self.tier}.switch": False}} | self.label()
        }
        phases[chance.choice(TEXTS)] = {"time_fraction": 2 / 3, "house_events": {f"{self.tier}.switch": True}}
        trees = {"fault_trees": self.fault_trees(), "event_trees": self.event_trees()}
        return trees | {
            "format": 1,
            "title": chance.choice(LABELS),
            "contexts": self.contexts,
            "confidence": self.sources,
            "parameters": {
                self.share: self.number(),
                "classed": {"value": 2, "confidence": "low"},
                self.rate: {"value": "triangular(minimum=1, mode=2, maximum=4)", "unit": "1/year"}
                | self.origin([]),
                "by.context": {"per": self.first, "value": self.table(self.number, [self.first])},
                "whole": 123456789012345678,
            },
            "scenarios": {
                name: {self.deaths: self.number(), self.cost: chance.choice([f"2 * {self.rate}", "1-2", 7])}
                | self.label()
                | self.some(Scenario=1, unused="whole")
                for name in self.scenarios
            },
            "metrics": {
                "PLL": {"sum": self.deaths, "unit": "per year"} | self.label() | self.some(reference=1 / 7),
                "loss": {"sum": f"{self.cost} + 1"},
                "ratio": {"formula": "PLL + e0 * whole"},
            },
            "appraisal": {"metric": "PLL", "years": 20, "discount_rate": 0.035}
            | self.some(currency="€", benefits="loss", limit=3e6, label="1"),
            "costs": {
                cost: {"initial": 1 / 3, "annual": 2, "periodic": 5, "years": [7, 14], "exchange_rate": 1.125}
                | self.label(),
                "short": 5,
            },
            "options": {
                option: {
                    "set": {self.share: 0.1},
                    "scale": {"e0": "1 / 2", self.rate: 0.5},
                    "costs": [cost, "short"],
                },
                "other": {"branches": {"storm.on": 0.25}, "frequency": {"start": self.number()}}
                | self.label(),
                "idle": {},
            },
            "records": {
                "log": {"of": "e0", "events": 0, "cases": 12, "weight": 0.5, "reason": "1-2"} | self.label(),
                "storms": {"of": "storm.on", "events": 3, "cases": 9, "source": "=x", "status": "inferred"},
                "starts": {"of": self.rate, "events": 2, "exposure": 1 / 3, "note": "TRUE"},
                "earlier": {"of": "e0", "value": 1 / 7},
            },
            "variants": {
                variant: {
                    "title": chance.choice(LABELS),
                    "parameters": {
                        self.rate: 3,
                        "by.context": {"value": {self.contexts[self.first][0]: 0.125, "else": 1}},
                    },
                    "costs": {"short": {"annual": 1}, cost: {"years": [3], "exchange_rate": None}},
                    "options": {"idle": None},
                },
                **({"same": {}} if chance.random() < 0.2 else {}),
            },
            **self.some(
                description="a\nb",
                credit="=x",
                notes=["1", "TRUE"],
                mission_time=1000 / 3,
                alignments={chance.choice(TEXTS): {"phases": phases} | self.label()},
                societal_risk={"fatalities": self.deaths}
                | self.some(distribution="poisson", intolerable=0.01, negligible=1e-4, slope=-1.5, label="a"),
                individual_risk={
                    "metric": "PLL",
                    "groups": {people: {"exposure": 1 / 6} | self.some(intolerable=1e-3, label="1-2")},
                }
                | self.some(negligible=1e-6, label="b"),
                power_mean={"scenarios": self.scenarios[:2], "powers": [1, 1.125, 10]} | self.label(),
            ),
        }


def generated_model(seed):
    return risk.parse_model(json.dumps(Generator(seed).data(), ensure_ascii=False))
