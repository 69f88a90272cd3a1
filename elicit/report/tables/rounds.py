"""The panel from round to round."""

from collections.abc import Sequence

from elicit.analysis.answers.trends import RoundLevel, RoundTrend
from elicit.analysis.levels.by_round import HERDING, spanning
from elicit.analysis.levels.intervals import HOLDS_AGREED
from elicit.report import formatting
from elicit.report.table import Table, build_table, numbers, words


def round_table(rounds: Sequence[RoundTrend]) -> Table:
    return build_table(
        "Rounds",
        numbers("Round", (each.number for each in rounds)),
        words("Opened", (formatting.day(each.opened) for each in rounds)),
        words(
            "Deadline",
            (str(each.deadline) if each.deadline else None for each in rounds),
            drop_when_empty=True,
        ),
        words("Closed", (formatting.day(each.closed) if each.closed else "still open" for each in rounds)),
        numbers("Questions", (each.asked for each in rounds)),
        numbers("Experts", (each.experts for each in rounds)),
        numbers("Not asked", (each.not_asked or None for each in rounds), drop_when_empty=True),
        numbers("Dropped out", (each.dropped_out for each in rounds)),
        numbers("Answers carried", (each.carried or None for each in rounds), drop_when_empty=True),
        numbers("Movement, of 100", (formatting.out_of_100(each.movement) for each in rounds)),
    )


def round_level_table(levels: Sequence[RoundLevel]) -> Table:
    """The safety levels as each round left them, under today's model and decisions."""
    rows = sorted(levels, key=lambda each: ([one.name for one in levels].index(each.name), each.round))
    before = {(each.name, each.round + 1): each.value for each in levels}
    spans = [
        f"Over the first and the last round, the panel interval of {name} spans {formatting.span(*ends)}."
        for name, ends in spanning(levels).items()
    ]
    return build_table(
        "Safety levels round by round",
        words("Level", (each.name for each in rows)),
        numbers("Round", (each.round for each in rows)),
        numbers("Value", (formatting.figure(each.value) for each in rows)),
        numbers(
            "Change",
            (formatting.change(before.get((each.name, each.round)), each.value) for each in rows),
            drop_when_empty=True,
        ),
        numbers(
            "90 % interval",
            (formatting.span(*each.overall or (None, None)) for each in rows),
            drop_when_empty=True,
        ),
        numbers(
            formatting.method("panel"),
            (formatting.span(each.low, each.high) for each in rows),
            drop_when_empty=True,
        ),
        numbers("Placeholders", (each.placeholders or None for each in rows), drop_when_empty=True),
        numbers("Consensus values", (each.agreed or None for each in rows), drop_when_empty=True),
        note=" ".join([HERDING, *spans] * bool(spans) + [HOLDS_AGREED] * any(each.agreed for each in rows)),
    )


def alpha_table(rounds: Sequence[RoundTrend]) -> Table:
    """The alpha of each tier in each round."""
    tiers = rounds[-1].alphas if rounds else {}
    return build_table(
        "Agreement",
        words("Alpha", tiers),
        *(
            numbers(f"Round {each.number}", (formatting.alpha(each.alphas.get(tier)) for tier in tiers))
            for each in rounds
        ),
    )
