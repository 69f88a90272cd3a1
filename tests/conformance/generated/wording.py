"""The files of a generated study. The seed chooses among ways to ask for the same beliefs."""

from dataclasses import dataclass, field

import numpy as np
from scipy.special import logit

from tests.conformance.generated.studies import BRANCHES, THREE, USUAL_BRANCHES, pick

# By the model's unit: units to ask in, each with how many of it make one of the model's.
UNITS = {
    "per year": {"per year": 1, "leaks per day": 1 / 365, "per hour": 1 / 8760},
    "per hour": {"per hour": 1, "failures per year": 8760},
    "years": {"years": 1, "days": 365, "hours": 8760},
    "people": {"people": 1},
}
EXPOSURES = {"per year": {"site-years": 1, "days": 1 / 365}, "per hour": {"hours": 1, "years": 8760}}


@dataclass
class Question:
    id: str
    factor: float  # from the model's number to what the expert types
    parts: list
    after: tuple = ()  # further entries, the same for every expert
    keys: dict = field(default_factory=dict)

    @property
    def out_of(self):
        if "bins" in self.keys:
            return ""
        return self.keys.get("out_of", "" if self.keys else 100)

    def entries(self, numbers):
        return [*(f"{each * self.factor:.11e}" for each in numbers), *self.after]


def _own(item, value):
    if not item.sigma:
        return float(value * (100 if item.unit == "%" else 1))
    family, mu = ("logit_normal", logit(value)) if item.is_chance else ("lognormal", np.log(value))
    return f"{family}(mu={mu}, sigma={item.sigma})"


def _entry(item, key, value):
    return {key: value, "source": "expert" if item.shape else "statistics", "confidence": item.confidence}


def model_of(study):
    inputs, per = study.inputs, {"per": "shift"} if study.shifts[0] else {}
    parameters = {
        name: _entry(item, "value", _own(item, item.value)) | {"unit": item.unit}
        for name, item in inputs.items()
        if item.unit
    }
    a = {shift: _own(item, item.value) for shift in study.shifts for item in [inputs[study.node("a", shift)]]}
    b = _own(inputs["g.b"], inputs["g.b"].value)
    if study.b_has_formula:
        parameters |= {"wear": {"value": 0.1, "unit": "per year"}, "between": {"value": 1, "unit": "years"}}
        b = "wear * between / 2"
    three = ["a", "g.b", "c"]
    tree = {
        "top": {"at_least": 2, "of": three} if study.gate == "two" else {study.gate: three},
        "nodes": {
            "a": _entry(inputs[study.node("a", study.shifts[0])], "probability", a if per else a[""]),
            "c": {"probability": "share / 100" if "share" in inputs else "1 - exp(-failures * mission_time)"},
        },
    }
    if study.adjusted:
        tree["gates"] = {"pair": {"or": ["a", "g.b" if "b" in study.adjusted else "c"], "top_event": True}}
    fork = {
        name.rpartition(".")[2]: {"probability": value, "scenario": name.rpartition(".")[2]}
        for name, value in zip(BRANCHES, USUAL_BRANCHES, strict=True)
    }
    if study.fork == "remainder":
        fork["fatal"]["probability"] = "remainder"
    model = {
        "format": 1,
        "parameters": parameters,
        "fault_trees": {"f": tree | per, "g": {"nodes": {"b": _entry(inputs["g.b"], "probability", b)}}},
        "event_trees": {
            "e": {
                "frequency": "leaks" if "leaks" in inputs else "1 / gap",
                "branches": {
                    "ok": {"unless": "f", "scenario": "small"},
                    "bad": {"when": "f", "branches": fork},
                },
            }
            | per
        },
        "scenarios": {"small": {"deaths": 0}, "large": {"deaths": 0.1}, "fatal": {"deaths": "people"}},
        "metrics": {"PLL": {"unit": "per year", "sum": "deaths"}},
    }
    if study.option:
        change = {"set": {"between": 0.25}} if study.option == "quarterly" else {"scale": {"f.a": 0.5}}
        model["options"] = {study.option: change | {"costs": ["work"]}}
        model["costs"] = {"work": {"annual": 2000}}
        model["appraisal"] = {
            "metric": "PLL",
            "years": 20,
            "discount_rate": 0,
            "currency": "EUR",
            "limit": 3e6,
        }
    return model | ({"contexts": {"shift": list(study.shifts)}} if per else {})


def _question(random, name, item):
    out_of, kind = pick(random, [100, 1000, 100_000]), item.shape
    if item.is_chance:
        factor, keys = out_of, {"out_of": out_of}
        kind = "frequency" if kind == "number" else kind
    elif kind == "number" and item.unit in EXPOSURES and random.random() < 0.5:
        unit, factor = pick(random, list(EXPOSURES[item.unit].items()))
        kind, factor, keys = "rate", factor * out_of, {"unit": unit, "out_of": out_of}
    else:
        unit, factor = pick(random, list(UNITS[item.unit].items()))
        kind, keys = "quantity" if kind == "number" else kind, {"unit": unit, "minimum": 0}
    keys |= {"scale": "log"} if item.logarithmic else {}
    if kind == "histogram":
        keys |= {"kind": kind, "bins": [float(each * factor) for each in item.edges]}
        return Question(name, 1, [f"bin{each}" for each in range(1, len(item.edges))], keys=keys)
    if kind == "quantiles" and item.levels == THREE and random.random() < 0.4 and not item.agreed:
        return Question(
            name, factor, ["low", "best", "high", "confidence"], ("90",), keys | {"kind": "interval"}
        )
    parts = {"range": ["low", "best", "high"], "quantiles": [f"p{100 * each:.0f}" for each in item.levels]}
    keys |= {"percentiles": [round(100 * each) for each in item.levels]} if kind == "quantiles" else {}
    return Question(name, factor, parts.get(kind, [""]), keys=keys | {"kind": kind})


def questionnaire_of(study, seed):
    """The questionnaire, and each asked input's question."""
    random, questions, tiers = np.random.default_rng([3, seed]), {}, {"t": {}, "s": {}}

    for name in random.permutation([name for name, each in study.inputs.items() if each.shape]).tolist():
        plain, at, shift = name.partition("@")
        short, tier = plain.rpartition(".")[2], "s" if shift else "t"
        if name in BRANCHES and study.fork == "shares":
            options = random.permutation(BRANCHES).tolist()
            questions[name] = Question("t.size", 100, [short])
            tiers["t"]["size"] = {
                "text": "How large are they?",
                "kind": "shares",
                "options": {each[6:]: each[6:].title() for each in options},
                "feeds": {each[6:]: each for each in options},
            }
            continue
        sibling = next((each for other, each in questions.items() if other.partition("@")[0] == plain), None)
        found = sibling or _question(random, "", study.inputs[name])
        questions[name] = Question(**{**vars(found), "id": f"{tier}.{short}{at}{shift}"})
        tiers[tier][short] = {"text": f"How much for {short}?", "feeds": plain, **found.keys}
    contexts = [each for each in study.shifts if each]
    questionnaire = {
        "format": 1,
        "title": "Generated",
        "analysis": {"pooling": study.pooling} | ({"point": study.point} if study.point else {}),
        "tiers": {
            name: {"premise": "Imagine the cases.", "questions": asked}
            | ({"contexts": contexts} if name == "s" else {})
            for name, asked in tiers.items()
            if asked
        },
    }
    if contexts:
        questionnaire["contexts"] = {each: each.title() for each in contexts}
    if study.adjusted:
        scaled = [{"a": "f.a", "b": "g.b", "c": "f.c"}[each] for each in study.adjusted]
        known = {"reason": "Records", "scale": scaled, "gate": "f.pair", "target": study.target}
        questionnaire["adjustments"] = {"known": known | ({"contexts": contexts} if contexts else {})}
    return questionnaire, questions
