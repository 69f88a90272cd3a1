"""Small invented models for the tests, and an independent way to solve them."""

import itertools
import json
import math
import random

from elicit import risk

PLANT = """\
format: 1
title: Plant
contexts:
  shift: [day, night]
confidence: {expert: low, statistics: high}
parameters:
  rate: 0.02
  staff: {per: shift, value: {day: 10, night: 2}}
fault_trees:
  supply:
    nodes:
      power: {probability: 0.05, source: statistics}
  alarm:
    per: shift
    top: {or: [sensor, unheard, supply.power]}
    nodes:
      sensor: {probability: 0.1, source: expert}
      unheard: {probability: {day: absent, night: 0.3}, source: expert}
  pump:
    top: {or: [motor, supply.power]}
    nodes:
      motor: {probability: 0.2, source: expert}
event_trees:
  leak:
    per: shift
    frequency: rate / 2
    branches:
      noticed: {unless: alarm, scenario: minor}
      missed:
        when: alarm
        branches:
          pumped: {unless: pump, scenario: minor}
          flooded:
            when: pump
            branches:
              slow: {probability: 0.6, scenario: minor}
              fast: {probability: 0.3, scenario: major}
              sudden: {probability: remainder, scenario: worst}
scenarios:
  minor: {deaths: 0, cost: 100}
  major: {deaths: 0.1 * staff, cost: 5000}
  worst: {deaths: staff, cost: 9000}
metrics:
  PLL: {sum: deaths, unit: a year}
  loss: {sum: cost}
"""


def plant(*edits, extra=""):
    """The plant, with pairs of old and new text swapped."""
    text = PLANT
    for old, new in zip(edits[::2], edits[1::2], strict=True):
        assert text.count(old) == 1, old
        text = text.replace(old, new)
    return risk.parse_model(text + extra, "plant.yaml")


def from_data(**sections):
    return risk.parse_model(json.dumps({"format": 1, **sections}))


def one_tree(gates, nodes, **sections):
    return from_data(fault_trees={"tree": {"plain_names": True, "gates": gates, "nodes": nodes}}, **sections)


class RandomModel:
    """Gates of every type over shared events, a group of exclusive causes, and an event tree on top."""

    def __init__(self, seed):
        self.chance = chance = random.Random(seed)
        self.free = {
            f"e{index}": chance.choice([0, 1, *(chance.random() for _ in range(12))])
            for index in range(chance.randint(2, 8))
        }
        self.causes = {f"c{index}": chance.random() / 3 for index in range(chance.choice([0, 2, 3]))}
        self.gates = {"causes": {"sum": list(self.causes)}} if self.causes else {}
        names = [*self.free, *self.causes, *self.gates]
        for index in range(chance.randint(1, 9)):
            operator = chance.choice(["and", "or", "and", "or", "not", "xor", "nand", "nor", "of"])
            count = {"not": 1, "xor": 2}.get(operator) or chance.randint(1, min(4, len(names)))
            inputs = chance.sample(names, count)
            self.gates[f"g{index}"] = {operator: inputs} | (
                {"at_least": chance.randint(1, count)} if operator == "of" else {}
            )
            # Using some events only once makes independent modules among the shared parts.
            names = [name for name in names if name not in inputs or len(names) < 5 or chance.random() < 0.6]
            names.append(f"g{index}")
        self.branches = self.fork(3)
        trees = {"start": {"frequency": 2, "branches": self.branches}}
        self.model = one_tree(self.gates, self.free | self.causes, event_trees=trees)

    def fork(self, depth):
        chance = self.chance
        event = chance.choice([*self.gates, *self.free])
        forms = [
            [{"when": event}, {"unless": event}],
            [{"probability": "remainder"}, {"unless": event}],
            [
                {"probability": chance.random() / 2},
                {"probability": "remainder"},
                {"probability": chance.random() / 2},
            ],
            [*({"when": cause} for cause in self.causes), {"probability": "remainder"}],
        ]
        return {
            f"b{index}": branch
            | ({"branches": self.fork(depth - 1)} if depth and chance.random() < 0.6 else {})
            for index, branch in enumerate(chance.choice(forms))
        }

    def enumerated(self, values=None):
        """Every gate's and sequence's probability, by adding up all states of the events."""
        chances = self.free | self.causes | (values or {})
        totals = {}
        for states, cause in itertools.product(
            itertools.product([False, True], repeat=len(self.free)), [*self.causes, None]
        ):
            state = dict(zip(self.free, states, strict=True))
            weight = math.prod(
                chances[name] if occurs else 1 - chances[name] for name, occurs in state.items()
            )
            weight *= chances[cause] if cause else 1 - sum(chances[name] for name in self.causes)
            state |= {name: name == cause for name in self.causes}
            for name, gate in self.gates.items():
                operator, inputs = next(iter(gate.items()))
                count = sum(state[other] for other in inputs)
                rules = {"and": count == len(inputs), "nand": count < len(inputs), "xor": count == 1}
                rules |= {"not": not count, "nor": not count, "of": count >= gate.get("at_least", 0)}
                state[name] = rules.get(operator, count > 0)
                totals[name] = totals.get(name, 0) + weight * state[name]
            self.follow(self.branches, "start", weight, state, totals)
        return totals

    def follow(self, branches, path, weight, state, totals):
        shares = {
            name: state[branch["when"]]
            if "when" in branch
            else not state[branch["unless"]]
            if "unless" in branch
            else branch["probability"]
            for name, branch in branches.items()
        }
        rest = 1 - sum(share for share in shares.values() if share != "remainder")
        for name, branch in branches.items():
            reached = weight * (rest if shares[name] == "remainder" else shares[name])
            if "branches" in branch:
                self.follow(branch["branches"], f"{path}.{name}", reached, state, totals)
            else:
                totals[f"{path}.{name}"] = totals.get(f"{path}.{name}", 0) + reached
