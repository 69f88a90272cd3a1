"""The evaluator's results. `digits` is the number of significant digits of each figure."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from elicit.report import formatting
from elicit.report.formatting import DIGITS
from elicit.report.table import FilledColumn, Table, build_table, numbers, words

if TYPE_CHECKING:  # `elicit risk` must start quickly
    from elicit.risk import Evaluation, Model, Simulation
    from elicit.risk.analyses.cases import CaseResults
    from elicit.risk.analyses.importances import Importance, Sensitivity
    from elicit.risk.analyses.options import Comparison
    from elicit.risk.analyses.profiles import Contribution, Profile


def _figures(heading: str, values: Iterable[float | None], digits: int) -> FilledColumn:
    return numbers(heading, (formatting.figure(value, digits) for value in values), drop_when_empty=True)


def model_table(titles: Mapping[str, str]) -> Table:
    return build_table("Bundled models", words("Name", titles), words("Title", titles.values()))


def gate_table(title: str, model: "Model", values: Mapping[str, float], digits: int = DIGITS) -> Table:
    meanings = ("" if model.gates[name].label == name else model.gates[name].label for name in values)
    return build_table(
        title,
        words("Name", values),
        words("Meaning", meanings, drop_when_empty=True),
        _figures("Probability", values.values(), digits),
    )


def sequence_table(result: "Evaluation", profile: "Profile", digits: int = DIGITS) -> Table:
    return build_table(
        "Sequences",
        words("Sequence", result.sequences),
        _figures("Probability", result.sequences.values(), digits),
        _figures("Frequency", (profile.by_sequence[name].frequency for name in result.sequences), digits),
    )


def phase_tables(model: "Model", result: "Evaluation", digits: int = DIGITS) -> list[Table]:
    """For each alignment, the results with a column for each phase."""
    names = [*result.metrics, *result.top_events, *result.sequences]
    return [
        build_table(
            f"Phases of {alignment}",
            words("Name", ["Share of the time", *names]),
            *(
                _figures(
                    phase,
                    [
                        model.alignments[alignment][phase],
                        *each.metrics.values(),
                        *each.top_events.values(),
                        *each.sequences.values(),
                    ],
                    digits,
                )
                for phase, each in phases.items()
            ),
        )
        for alignment, phases in result.phases.items()
    ]


def contribution_shares(
    parts: "Mapping[str, Contribution]", level: str, labels: Mapping[str, str]
) -> list[tuple[str, float]]:
    """The label and the share of each part that adds to a level, with the largest first.

    There are no shares if a part is negative, or if the total is 0 or infinite.
    """
    amounts = {key: each.metrics.get(level, 0) for key, each in parts.items()}
    total = sum(amounts.values())
    if not 0 < total < math.inf or min(amounts.values()) < 0:
        return []
    shares = (
        (labels.get(key) or formatting.plain(key) or "(none)", amount / total)
        for key, amount in amounts.items()
        if amount
    )
    return sorted(shares, key=lambda each: -each[1])


def contribution_table(
    split_by: str,
    parts: "Mapping[str, Contribution]",
    labels: Mapping[str, str] | None = None,
    digits: int = DIGITS,
    *,
    shares: bool = True,
) -> Table:
    """What each context, scenario or event tree adds to each level. With no `labels`, they go by their ids."""
    columns = []
    for metric in next(iter(parts.values())).metrics if parts else ():
        amounts = [each.metrics[metric] for each in parts.values()]
        columns.append(_figures(metric, amounts, digits))
        if shares and (total := sum(amounts)):
            columns.append(
                numbers(f"Share of {metric}", (formatting.percent(each / total) for each in amounts))
            )
    names = (key if labels is None else labels.get(key) or formatting.plain(key) for key in parts)
    return build_table(
        f"By {split_by.lower()}",
        words(split_by, (name or "(none)" for name in names)),
        _figures("Frequency", (each.frequency for each in parts.values()), digits),
        *columns,
    )


def fn_table(profile: "Profile", digits: int = DIGITS) -> Table:
    curve, band = profile.fn_curve, {each.fatalities: each for each in profile.fn_band}
    ends = [band.get(each.fatalities) for each in curve]
    return build_table(
        "F-N curve",
        _figures("Fatalities (N)", (each.fatalities for each in curve), digits),
        _figures("Frequency of N or more", (each.frequency for each in curve), digits),
        _figures("5 %", (each.low if each else None for each in ends), digits) if band else None,
        _figures("95 %", (each.high if each else None for each in ends), digits) if band else None,
        _figures("Intolerable above", (each.intolerable for each in curve), digits),
        _figures("Negligible below", (each.negligible for each in curve), digits),
        words("Region", (each.region for each in curve), drop_when_empty=True),
    )


def individual_risk_table(profile: "Profile", digits: int = DIGITS) -> Table:
    groups = profile.individual_risk.values()
    return build_table(
        "Individual risk",
        words("Group", (each.label for each in groups)),
        _figures("Exposure", (each.exposure for each in groups), digits),
        _figures("Risk", (each.risk for each in groups), digits),
        _figures("Intolerable above", (each.intolerable for each in groups), digits),
        words("Region", (each.region for each in groups), drop_when_empty=True),
    )


def power_mean_table(profile: "Profile", digits: int = DIGITS) -> Table:
    return build_table(
        "Power-mean index",
        _figures("Power", profile.power_means, digits),
        _figures("Index", profile.power_means.values(), digits),
    )


def simulation_tables(result: "Simulation", digits: int = DIGITS) -> list[Table]:
    """The top events, then the safety levels or, if the model has none, the sequences."""
    outcomes = {"Safety levels": result.metrics} if result.metrics else {"Sequences": result.sequences}

    def caution(name: str) -> str:
        own = result.outside.get(name)
        return (
            ""
            if own is None
            else f"Its own value, {formatting.figure(own, digits)}, lies outside this interval."
        )

    return [
        build_table(
            title,
            words("Name", summaries),
            _figures("Mean", (each.mean for each in summaries.values()), digits),
            _figures("SD", (each.sd for each in summaries.values()), digits),
            _figures("5 %", (each.p05 for each in summaries.values()), digits),
            _figures("Median", (each.p50 for each in summaries.values()), digits),
            _figures("95 %", (each.p95 for each in summaries.values()), digits),
            words("Caution", map(caution, summaries), drop_when_empty=True),
        )
        for title, summaries in {"Top events": result.top_events, **outcomes}.items()
    ]


def sensitivity_tables(scaled: "Sensitivity", most: int, digits: int = DIGITS) -> list[Table]:
    """The `most` largest effects among the nodes, the fitted nodes and the parameters."""
    groups = {
        "Node": scaled.nodes[:most],
        "Fitted node": scaled.fitted[:most],
        "Parameter": scaled.parameters[:most],
    }
    return [
        build_table(
            f"{name}s times {scaled.factor:g}, in every context at once",
            words(name, (each.kind for each in effects)),
            words("Meaning", (each.label for each in effects), drop_when_empty=True),
            _figures(scaled.output, (each.value for each in effects), digits),
            numbers(
                "Change",
                (formatting.signed_percent(each.change, 2) for each in effects),
                drop_when_empty=True,
            ),
            words("Key input", ("yes" if each.key else "" for each in effects), drop_when_empty=True),
        )
        for name, effects in groups.items()
    ]


def importance_table(measures: "Sequence[Importance]", digits: int = DIGITS) -> Table:
    return build_table(
        "Importance",
        words("Node", (each.node for each in measures)),
        _figures("Probability", (each.probability for each in measures), digits),
        _figures("Birnbaum", (each.birnbaum for each in measures), digits),
        _figures("Achievement worth", (each.achievement_worth for each in measures), digits),
        _figures("Reduction worth", (each.reduction_worth for each in measures), digits),
        _figures("Fussell-Vesely", (each.fussell_vesely for each in measures), digits),
        note="Fussell-Vesely is the share of the result that would disappear if the node never occurred.",
    )


def correlation_table(correlations: Mapping[str, float], output: str, most: int) -> Table:
    names = list(correlations)[:most]
    return build_table(
        f"Rank correlation with {output}",
        words("Input", names),
        numbers("Spearman", (formatting.correlation(correlations[name]) for name in names)),
    )


def option_table(result: "Comparison", level: str, digits: int = DIGITS, *, ids: bool = False) -> Table:
    """A level with no control option, and with each."""
    options = result.options.values()
    names = (name if ids else each.label or name for name, each in result.options.items())
    reductions = (formatting.percent(each.relative_reductions.get(level)) for each in options)
    return build_table(
        "Risk control options",
        words("Option", ["(none)", *names]),
        words("Meaning", ["", *(each.label for each in options)], drop_when_empty=True) if ids else None,
        _figures(level, [result.base.get(level), *(each.results.get(level) for each in options)], digits),
        numbers("Reduction", [None, *reductions], drop_when_empty=True),
        _figures(
            f"{result.metric} averted over the service life",
            [None, *(each.averted for each in options)],
            digits,
        ),
    )


def cost_table(result: "Comparison", *, ids: bool = False) -> Table:
    """The costs of the control options, and what each pays to avert a fatality."""
    options = result.options.items()
    names = [name if ids else each.label or name for name, each in options for _ in each.appraisals]
    costs = [cost for _, each in options for cost in each.appraisals]
    return build_table(
        "Costs",
        words("Option", names),
        words("Measure", (each.label or each.cost for each in costs)),
        numbers("NPV", (formatting.in_full(each.npv) for each in costs), drop_when_empty=True),
        numbers("GCAF", (formatting.in_full(each.gcaf) for each in costs), drop_when_empty=True),
        numbers("NCAF", (formatting.in_full(each.ncaf) for each in costs), drop_when_empty=True),
        words(
            "Below the limit", (formatting.yes_or_no(each.effective) for each in costs), drop_when_empty=True
        ),
        note="NPV is the present value of the cost. GCAF and NCAF are the gross and the net cost of averting "
        f"a fatality.{result.currency and f' All are in {result.currency}.'}",
    )


def case_table(model: "Model", result: "CaseResults", digits: int = DIGITS) -> Table:
    """A row for each case, then their mean and any total."""
    summaries = {"Mean": result.means, **({"Total": result.totals} if result.totals else {})}
    rows = [*result.cases.values(), *summaries.values()]
    counts = [formatting.in_full(result.counts[name]) for name in result.cases]
    return build_table(
        model.title,
        words("Case", [*result.cases, *summaries]),
        numbers("Count", [*counts, *[""] * len(summaries)]),
        *(_figures(name, (row.get(name) for row in rows), digits) for name in result.means),
    )
