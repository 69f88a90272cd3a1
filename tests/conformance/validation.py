"""Writes the evaluator's part of docs/validation.md: `python -m tests.conformance.validation`."""

from collections import defaultdict
from pathlib import Path

from elicit import risk
from tests.conformance.published import lashfire, machinery_space, safedor

PAGE = Path(__file__).resolve().parents[2] / "docs" / "validation.md"
START, END = "<!-- evaluator: start -->\n", "<!-- evaluator: end -->\n"


def table(*rows):
    header, *body = (f"| {' | '.join(map(str, row))} |" for row in rows)
    return "\n".join([header, f"|{' --- |' * len(rows[0])}", *body])


def beside(published, computed):
    return f"{published:.4g}", f"{computed:.4g}", f"{computed / published - 1:+.1%}"


def marked_inputs(models):
    found = defaultdict(list)
    for name, model in models.items():
        for part in (*model.parameters.values(), *model.nodes.values()):
            if part.status:
                found[name, part.status, part.note].append(part.kind)
    rows = [
        (name, ", ".join(f"`{kind}`" for kind in dict.fromkeys(kinds)), len(kinds), status, note)
        for (name, status, note), kinds in found.items()
    ]
    return table(("Model", "Input", "Values", "Status", "How"), *rows)


def lashfire_section():
    models = {name: risk.load_model(name) for name in lashfire.LEVELS}
    levels, events, keys = [], [], []
    for ship, model in models.items():
        result = risk.evaluate(model)
        levels += [
            (ship, name, *beside(value, result.metrics[name]))
            for name, value in lashfire.LEVELS[ship].items()
        ]
        for name, value in lashfire.TOP_EVENTS[ship].items():
            found = 100 * result.top_events[name]
            events.append(
                (ship, f"`{name}`", f"{100 * value:.1f}", f"{found:.2f}", f"{found - 100 * value:+.2f}")
            )
        effects = {effect.kind: effect for effect in risk.sensitivity(model).nodes}
        published = lashfire.KEY_NODES[ship]
        missed = [f"`{kind}` ({effects[kind].change:+.2%})" for kind in published if not effects[kind].key]
        others = [f"`{kind}`" for kind, effect in effects.items() if effect.key and kind not in published]
        keys.append(
            (
                ship,
                len(published),
                len(published) - len(missed),
                ", ".join(missed) or "none",
                ", ".join(others) or "none",
            )
        )
    apart = [row for row in events if abs(float(row[-1])) > 0.15]
    close = len(events) - len(apart)
    pll = risk.simulate(models["lashfire-ropax"], trials=20_000, seed=1).metrics["PLL"]
    low, high = lashfire.INTERVAL
    interval = [("5", *beside(low, pll.p05)), ("95", *beside(high, pll.p95))]
    return f"""## LASH FIRE

{models["lashfire-ropax"].credit}

{table(("Model", "Level", "Published", "Computed", "Difference"), *levels)}

The publications do not give every input. We worked some inputs out from the published results, and we chose the
types of the gates to match those results. The agreement is therefore not wholly independent evidence.
[Inferred and fitted inputs](#inferred-and-fitted-inputs) lists them all. The main fitted inputs are the two that
say how often the ship is evacuated, and how often that happens at sea. The Ro-Pax PLL is nearly proportional to the
first of them, `evacuation.needed`.

### Key nodes

A key node changes the PLL by more than 1 % when its value is multiplied by 0.9 in every context. The two fitted
nodes of the evacuation are not in the published report, so they are left out of this count.

{table(("Model", "Published", "Found", "Missed", "Others found"), *keys)}

### Uncertainty of the Ro-Pax PLL

{table(("Percentile", "Published", "Computed", "Difference"), *interval)}

These figures come from 20,000 trials of the `confidence` method, with seed 1. In that method, a larger k gives a
node a narrower distribution. The paper gives k = 251 for values from statistics, and k = 51 for values from experts. We
had to assume the rest, so the match shows only that our result is plausible. These are the assumptions:

- k is 51 for values from previous studies and from calculation.
- Every node is drawn independently in every context, even where contexts have the same value.
- Nodes at 0 or 1, the two fitted nodes, the fire frequencies and the consequences are fixed.
- The ignition shares are drawn and not scaled back to a sum of 1, so they also vary the fire frequency.

### Top events

{close} of {len(events)} top events are within 0.15 percentage points of the published value. The other two
are the vehicle carrier's late decisions, which do not follow from its published nodes. We do not know why, and we
have adjusted nothing.

{table(("Model", "Top event", "Published, in per cent", "Computed", "Points"), *apart)}

### Inferred and fitted inputs

{marked_inputs(models)}
"""


def safedor_section():
    model = risk.load_model("safedor-ropax")
    parts = {name: part.metrics for name, part in risk.risk_profile(model).by_event_tree.items()}
    parts["total"] = risk.evaluate(model).metrics
    trees = [
        (name, *beside(pll, parts[name]["PLL"]), *beside(individual, parts[name]["IR"]))
        for name, (pll, individual) in safedor.TREES.items()
    ]
    variant = risk.load_model("safedor-ropax", variant="reconciled")
    described, reconciled = risk.compare(model), risk.compare(variant)
    options = []
    for name, published in safedor.GCAF.items():
        option = reconciled.options[name]
        cost = option.appraisals[0 if name.startswith("RCO1") else -4]
        levels = (f"{each.options[name].results['PLL']:.4f}" for each in (reconciled, described))
        options.append(
            (
                name,
                safedor.OPTIONS[name],
                *levels,
                f"{cost.npv:,.0f}",
                f"{published[0]:,}",
                f"{cost.gcaf:,.0f}",
            )
        )
    return f"""## SAFEDOR RoPax

{model.credit}

{table(("Tree", "PLL published", "Computed", "Difference", "IR published", "Computed", "Difference"), *trees)}

IR is the individual risk. If the risk control options are modelled as the study describes them, the results differ
from the study's own tables. The model's variant `reconciled` does give those tables. Its base PLL is
{reconciled.base["PLL"]:.4f}. We found this variant by working back from the tables, and the model file explains its
three changes.

The study gives the GCAF, which is the gross cost of averting a fatality, for several costs of each option. The table
shows the first cost of each option, in USD. The tests check all {sum(map(len, safedor.GCAF.values()))}.
For RCO1 the study rounds the risk reduction to one decimal before
dividing, and `elicit` does not.

{table(("Option", "PLL published", "Reconciled", "As described", "Cost", "GCAF published", "Reconciled"), *options)}

The study states a discount rate of 5 %, but its present values follow from 8 %, so the model uses 8 %. We also
inferred the years of training, the exchange rate and the exposures for individual risk from its results. In some forks,
one branch takes the probability that the other branches leave. These inputs are inferred too:

{marked_inputs({"safedor-ropax": model})}

The study prints no figures for its F-N curve. Our curve lies above the line of intolerable risk at N = 396, 450 and
561. The study places the risk below that line, in the region where it must be as low as reasonably practicable.
"""


def machinery_section():
    model = risk.load_model("machinery-space")
    simulated = risk.simulate(model, trials=100_000, seed=1).metrics
    rows = []
    for name, published in machinery_space.RESULTS.items():
        found = simulated[name].mean, simulated[name].p05, simulated[name].p95
        pairs = zip(published, found, strict=True)
        shown = ("{:.3g} ({:.3g} to {:.3g})".format(*values) for values in (published, found))
        rows.append((f"`{name}`", *shown, ", ".join(f"{ours / theirs - 1:+.1%}" for theirs, ours in pairs)))
    return f"""## Machinery space

{model.credit}

The table gives each mean with its 5th and 95th percentiles, from 100,000 trials with seed 1. Nothing was fitted. The
study's two averages over minor incidents are left out, since it does not say which cases they cover.

{table(("Metric", "Published", "Computed", "Differences"), *rows)}

{marked_inputs({"machinery-space": model})}
"""


def section():
    return "\n".join([lashfire_section(), safedor_section(), machinery_section()])


def with_section(page):
    before, _, rest = page.partition(START)
    return before + START + section() + END + rest.partition(END)[2]


if __name__ == "__main__":
    PAGE.write_text(with_section(PAGE.read_text(encoding="utf-8")), encoding="utf-8")
