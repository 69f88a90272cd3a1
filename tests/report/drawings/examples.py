"""Invented models that are hard to draw."""

import json
import random

from elicit import risk

LABELS = [
    "Pump fails",
    "The emergency fire pump does not start on demand because the batteries were never charged " * 3,
    "Donaudampfschifffahrtsgesellschaftskapitänsmützenbefestigung",
    "WWWWWWWWWWWWWWWWWWWWWWWWMMMMMMMMMMMMMM@@@@@@",
    "Отказ системы пожаротушения в машинном отделении ЖЩЮШ жщюш",
    "Αστοχία του συστήματος πυρόσβεσης στο μηχανοστάσιο ΨΩΦ",
    "機関室の固定式消火設備が作動しないため火災が拡大する",
    "فشل نظام إطفاء الحريق في غرفة المحركات",
    "כשל במערכת כיבוי האש בחדר המכונות",
    "Hệ thống chữa cháy không hoạt động 🔥🔥 → ∞",
    '<script>alert(1)</script> & "x" ]]> \x0b\u202e',
]


def model_of(**content):
    return risk.parse_model(json.dumps({"format": 1, **content}, ensure_ascii=False))


def every_gate():
    gates = {
        "vote": {"label": "Two pumps fail", "at_least": 2, "of": ["a", "b", "c"]},
        "either": {"xor": ["d", "e"]},
        "works": {"not": "f"},
        "not_both": {"nand": ["a", "g"]},
        "neither": {"nor": ["h", "winter"]},
        "added": {"sum": ["i", "j"]},
        "both": {"and": ["vote", "not_both", "neither", "spare"]},
    }
    return model_of(
        fault_trees={
            "plant": {
                "top": {"or": ["both", "either", "works", "added", "vote"]},
                "gates": gates,
                "nodes": {name: {"probability": 0.1, "source": "expert"} for name in "abcdefghij"},
                "house_events": {"winter": {"state": False}},
            },
            "spare": {"top": {"or": ["one"]}, "nodes": {"one": 0.5}},
        }
    )


def random_fault_tree(seed, size=25):
    """Some gates are wide, and some share gates and events."""
    rng, gates, nodes = random.Random(seed), {}, {}
    unused = []
    for number in range(size):
        inputs = [unused.pop() for _ in range(min(len(unused), rng.randint(0, 3)))]
        inputs += (
            rng.sample(sorted({*gates, *nodes} - {*inputs}), 1) if number > 5 and rng.random() < 0.2 else []
        )
        for _ in range(rng.choice([2, 2, 3, 8, 15])):
            inputs.append(name := f"n{len(nodes)}")
            nodes[name] = {"label": f"{name} {rng.choice(LABELS)}", "probability": rng.random() / 1000}
            nodes[name]["source"] = rng.choice(["expert", "statistics"])
        rule = rng.choice([{"or": inputs}, {"and": inputs}, {"at_least": 2, "of": inputs}])
        gates[f"g{number}"] = {"label": f"g{number} {rng.choice(LABELS)}", **rule}
        unused.append(f"g{number}")
    top = {"label": f"top {rng.choice(LABELS)}", "or": unused}
    return model_of(fault_trees={"plant": {"top": top, "gates": gates, "nodes": nodes}})


def random_event_tree(seed, depth=9):
    """Forks on plain probabilities, and on fault trees that share a cause."""
    rng = random.Random(seed)

    def fork(level):
        if rng.random() < 0.5:
            branches = {"works": {"unless": f"t{level}"}, "fails": {"when": f"t{level}"}}
        else:
            count = 30 if level == 0 and seed % 2 else rng.randint(1, 3)
            branches = {
                f"b{n}": {"probability": rng.random() / count, "source": "expert"} for n in range(count)
            }
            branches["rest"] = {"probability": "remainder"}
        for branch in branches.values():
            branch["label"] = rng.choice(LABELS)
            goes_on = level < depth and (branch is [*branches.values()][-1] or rng.random() < 0.15)
            branch |= {"branches": fork(level + 1)} if goes_on else {"scenario": f"s{rng.randrange(4)}"}
        return branches

    trees = {
        f"t{level}": {
            "label": rng.choice(LABELS),
            "top": {"or": ["own", "supply.power"]},
            "nodes": {"own": 0.2},
        }
        for level in range(depth + 1)
    }
    return model_of(
        fault_trees={"supply": {"nodes": {"power": 0.1}}, **trees},
        event_trees={"leak": {"label": rng.choice(LABELS), "frequency": 0.02, "branches": fork(0)}},
        scenarios={f"s{n}": {"label": rng.choice(LABELS), "loss": 123 * 1000**n} for n in range(4)},
        metrics={"risk": {"label": rng.choice(LABELS), "sum": "loss"}},
    )
