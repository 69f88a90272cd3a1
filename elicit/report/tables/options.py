"""Risk control options under uncertainty. The overall interval gives the verdicts, where there is one."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING

from elicit.errors import counted, in_a_sentence
from elicit.report.formatting import NONE, figure, in_full, method, percent, plain, span
from elicit.report.table import FilledColumn, Table, build_table, numbers, words

if TYPE_CHECKING:  # `elicit risk` shows these too, and must start quickly
    from elicit.analysis.levels.decisive import DecisiveQuestion
    from elicit.analysis.levels.options import OptionOutlook
    from elicit.risk import Appraisal, Comparison, OptionSimulation, UncertainAppraisal, UncertainOption

_FIXED = "does not vary"


def outlook_tables(outlook: "OptionOutlook", *, ids: bool = False) -> list[Table]:
    """Those of a study's four tables that have rows."""
    tables = [
        *option_tables(outlook.comparison, outlook.uncertainty, ids=ids),
        decisive_table(outlook, ids=ids),
    ]
    return [each for each in tables if each.rows]


def option_tables(
    comparison: "Comparison", methods: "Sequence[OptionSimulation]", *, ids: bool = False
) -> list[Table]:
    return [
        *(build(comparison, deciding(methods), ids=ids) for build in (verdict_table, gcaf_table)),
        reduction_table(comparison, sorted(methods, key=lambda each: each.method != "overall"), ids=ids),
    ]


def deciding(methods: "Sequence[OptionSimulation]") -> "Sequence[OptionSimulation]":
    """The overall draws alone, if there are any. The other methods answer narrower questions."""
    return [each for each in methods if each.method == "overall"] or methods


def reduction_table(
    comparison: "Comparison", methods: "Sequence[OptionSimulation]", *, ids: bool = False
) -> Table:
    names, metric = list(comparison.options), comparison.metric

    def interval(found: "UncertainOption | None") -> str:
        return (
            NONE
            if found is None
            else span(found.reduction.p05, found.reduction.p95)
            if found.varies
            else _FIXED
        )

    def without(name: str) -> str:
        return ", ".join(
            _share(found.share_without_reduction) + f" by {each.method}" * (each.method != "overall")
            for each in deciding(methods)
            if (found := each.options.get(name)) and found.share_without_reduction
        )

    notes = [f"{plain(each.method)}: {' '.join(each.notes)}" for each in methods if each.notes]
    unit = comparison.unit and f" The unit is {comparison.unit}."
    return build_table(
        f"Reduction of {metric}, with 90 % intervals",
        words("Option", (_option(comparison, name, ids) for name in names)),
        numbers("Reduction", (figure(comparison.options[name].reductions[metric]) for name in names)),
        *(
            numbers(method(each.method), (interval(each.options.get(name)) for name in names))
            for each in methods
        ),
        words("Draws with no reduction", map(without, names), drop_when_empty=True),
        note=" ".join([f"Each draw is evaluated with and without the option.{unit}", *notes]),
    )


def gcaf_table(
    comparison: "Comparison", methods: "Sequence[OptionSimulation]", *, ids: bool = False
) -> Table:
    def interval(option: "UncertainOption", cost: "UncertainAppraisal") -> str:
        low, high = cost.gcaf.p05, cost.gcaf.p95
        if math.isinf(low):
            return "averts none"
        if not option.varies:
            return _FIXED
        return f"{figure(low / scale)} or more" if math.isinf(high) else span(low / scale, high / scale)

    scale = _scale(comparison)
    return build_table(
        f"{_gcaf_heading(comparison)}, with 90 % intervals",
        *_measures(comparison, ids),
        *_by_method(comparison, methods, interval),
        note="GCAF is the gross cost of averting a fatality. The costs are taken as certain. An interval "
        "has no upper end if the option averts nothing in 5 % of the draws or more.",
    )


def verdict_table(
    comparison: "Comparison", methods: "Sequence[OptionSimulation]", *, ids: bool = False
) -> Table:
    """It has no rows if there is no limit."""
    title = "Share of the draws in which the GCAF is below the limit"
    if comparison.limit is None:
        return build_table(title)
    return build_table(
        title,
        *_measures(comparison, ids),
        *_by_method(
            comparison,
            methods,
            lambda _, cost: _FIXED if cost.share_effective is None else _share(cost.share_effective),
        ),
        words("Verdict", (_verdict(methods, name, index, cost) for name, index, cost in _costs(comparison))),
        note=f"The limit is {_limit(comparison)} for each fatality averted. A draw in which the option "
        "averts nothing, or adds risk, counts as above the limit. A verdict is open, which means "
        "uncertain, if more than 5 % of the draws contradict it.",
    )


def decisive_table(outlook: "OptionOutlook", *, ids: bool = False) -> Table:
    comparison, rows = outlook.comparison, outlook.questions
    costs = {(name, cost.cost): cost for name, _, cost in _costs(comparison)}

    def asked(row: "DecisiveQuestion", value: float | None) -> str:
        return NONE if value is None else figure(value * (row.out_of or 1)) + row.suffix

    return build_table(
        "Questions that could change a verdict",
        words("Option", (_option(comparison, row.option, ids) for row in rows)),
        words("Measure", (measure_name(costs[row.option, row.cost]) for row in rows)),
        words("Question", (row.question if ids else row.label for row in rows)),
        numbers("Share of the variance", (_share(row.share) for row in rows)),
        numbers("Pooled value", (asked(row, row.pooled) for row in rows)),
        numbers("Verdict changes at", (asked(row, row.tipping) for row in rows)),
        note="The share is the question's part of the variance of the option's risk reduction. The last "
        "column gives the value at which the question alone would change the verdict, if that lies "
        "within the experts' spread. A question with no such value could change it together with "
        "others.",
    )


def option_finding(
    comparison: "Comparison", methods: "Sequence[OptionSimulation]", questions: Sequence[str] | None = None
) -> str:
    """The finding in a few sentences. `questions` are those that could change a verdict, in a study."""
    costs, methods = list(_costs(comparison)), deciding(methods)
    if comparison.limit is None or not costs:
        lacks = "no limit for the cost of averting a fatality" if costs else "no costs for its options"
        return f"The model gives {lacks}, so there is no verdict on them."
    below = sum(bool(cost.effective) for _, _, cost in costs)
    are_open = sum(bool(_open_by(methods, name, index)) for name, index, _ in costs)
    text = f"Below the limit of {_limit(comparison)}: {below} of {counted(len(costs), 'measure')}."
    if are_open:
        text += f" The verdict is open for {are_open}."
    elif all(_is_tested(methods, name) for name, _, _ in costs):
        text += " Each verdict holds in at least 95 % of the draws."
    if questions:
        text += f" New answers to {counted(len(questions), 'question')} could change a verdict."
    elif questions is not None:
        text += " No question was found that could change a verdict."
    return text


def _costs(comparison: "Comparison") -> "Iterator[tuple[str, int, Appraisal]]":
    for name, option in comparison.options.items():
        yield from ((name, index, cost) for index, cost in enumerate(option.appraisals))


def _option(comparison: "Comparison", name: str, ids: bool) -> str:
    return name if ids else comparison.options[name].label


def measure_name(cost: "Appraisal") -> str:
    return plain(cost.cost) if cost.label == cost.cost else cost.label


def _scale(comparison: "Comparison") -> float:
    """Millions keep three intervals narrow enough to stand side by side."""
    return 1e6 if any(cost.gcaf >= 1e6 for _, _, cost in _costs(comparison)) else 1


def _gcaf_heading(comparison: "Comparison") -> str:
    unit = comparison.currency
    if _scale(comparison) > 1:
        unit = f"million {unit}" if unit else "millions"
    return f"GCAF in {unit}" if unit else "GCAF"


def _measures(comparison: "Comparison", ids: bool) -> list[FilledColumn]:
    costs, scale = list(_costs(comparison)), _scale(comparison)
    return [
        words("Option", (_option(comparison, name, ids) for name, _, _ in costs)),
        words("Measure", (measure_name(cost) for _, _, cost in costs)),
        numbers(_gcaf_heading(comparison), (figure(cost.gcaf / scale) for _, _, cost in costs)),
    ]


def _by_method(
    comparison: "Comparison",
    methods: "Sequence[OptionSimulation]",
    cell: "Callable[[UncertainOption, UncertainAppraisal], str]",
) -> list[FilledColumn]:
    return [
        numbers(
            method(each.method),
            (
                cell(option, option.appraisals[index]) if (option := each.options.get(name)) else None
                for name, index, _ in _costs(comparison)
            ),
        )
        for each in methods
    ]


def _open_by(methods: "Sequence[OptionSimulation]", name: str, index: int) -> list[str]:
    return [
        each.method for each in methods if name in each.options and each.options[name].appraisals[index].open
    ]


def _is_tested(methods: "Sequence[OptionSimulation]", name: str) -> bool:
    return any(name in each.options and each.options[name].varies for each in methods)


def _verdict(methods: "Sequence[OptionSimulation]", name: str, index: int, cost: "Appraisal") -> str:
    side = (
        "Below the limit" if cost.effective else "Averts none" if math.isnan(cost.gcaf) else "Above the limit"
    )
    if open_by := _open_by(methods, name, index):
        return f"{side}, but open" + f" by {in_a_sentence(open_by)}" * (len(methods) > 1)
    return f"{side}, firmly" if _is_tested(methods, name) else side


def _limit(comparison: "Comparison") -> str:
    return f"{in_full(comparison.limit or 0)} {comparison.currency}".strip()


def _share(share: float) -> str:
    return "< 0.1 %" if 0 < share < 0.0005 else "> 99.9 %" if 0.9995 <= share < 1 - 1e-12 else percent(share)
