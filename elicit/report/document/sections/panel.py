"""Who was asked, and who answered in each round."""

from elicit.errors import counted
from elicit.report.charts.ranges import bar_chart
from elicit.report.document import facts
from elicit.report.document.content import Figure, Section, captioned, finding, paragraph, section
from elicit.report.tables import briefing, own_results, panel, rounds
from elicit.workflow.results.report_data import ReportData

_MOST_BARS = 12


def build(data: ReportData) -> Section:
    made = data.quantification
    listed = counted(data.invited, "simulated expert" if made.simulated else "expert")
    roles = sorted(data.roles.items(), key=lambda each: -each[1])
    drawn = 1 < len(roles) <= _MOST_BARS
    caption = "The roles of the experts who answered."
    response = [
        ("Listed", data.invited),
        *((f"Replied in round {each.number}", each.experts) for each in data.rounds),
    ]
    bars = roles if drawn else response
    return section(
        "Panel and response",
        finding(f"The study lists {listed}.", facts.who_answered(data), data.rounds[-1].verdict),
        Figure(
            caption if drawn else "The experts who are listed, and those who replied.",
            bar_chart([(label, count, str(count)) for label, count in bars], "Experts"),
        ),
        None if drawn else captioned(caption, panel.role_table(data.roles)),
        captioned("The rounds.", rounds.round_table(data.rounds)),
        paragraph(
            "Movement is the average change in the panel's means, among those who answered a question both times."
            * (len(data.rounds) > 1)
        ),
        paragraph(
            "Some experts were given only the tiers that they know. An answer that an expert gave in another tier "
            "counts too, unless it was excluded." * bool(data.experts_by_tier)
        ),
        captioned(
            f"The experts by tier, in round {made.round}.", briefing.given_tier_table(data.experts_by_tier)
        ),
        captioned(
            "The experts' scores in Cooke's classical model, with no names.",
            own_results.anonymous_score_table(data.scores),
        ),
        key="panel",
    )
