"""The experts: how far each has come, their messages, and what is held about one of them."""

from collections.abc import Mapping, Sequence

from elicit.report import formatting
from elicit.report.table import Table, build_table, numbers, words
from elicit.workflow.experts.invite import Member
from elicit.workflow.intake.answering import OwnAnswer, OwnData
from elicit.workflow.rounds.messages import Delivery


def panel_table(panel: Sequence[Member], *, named: bool) -> Table:
    """Unless it is `named`, the table holds nothing that tells who an expert is."""
    return build_table(
        "Panel",
        words("Expert", (each.pseudonym for each in panel)),
        words("Name", (each.name or each.email for each in panel)) if named else None,
        words("Role", (each.role for each in panel)) if named else None,
        words("Progress", (each.progress for each in panel)),
        numbers("Answered", (f"{each.done} of {each.asked}" if each.asked else None for each in panel)),
        words("Consent", ("yes" if each.consented else "not yet" for each in panel)),
        words("Last active (UTC)", (formatting.minute(each.last_active) for each in panel)),
        words("Tiers", (", ".join(each.tiers) or "All" for each in panel))
        if named and any(each.tiers for each in panel)
        else None,
        numbers(
            "Answered in other tiers", (each.other_answers or None for each in panel), drop_when_empty=True
        ),
    )


def role_table(roles: Mapping[str, int]) -> Table:
    return build_table("Roles", words("Role", roles), numbers("Experts", roles.values()))


def delivery_table(sent: Sequence[Delivery]) -> Table:
    return build_table(
        "Messages",
        words("Expert", (each.expert for each in sent)),
        words("Message", (each.purpose for each in sent)),
        words("State", (each.state for each in sent)),
        words("Why", (each.detail for each in sent), drop_when_empty=True),
    )


def own_data_table(held: OwnData) -> Table:
    """All that is held about an expert, apart from the answers."""
    items = [
        ("Pseudonym", held.pseudonym),
        ("Name", held.name or "Not held"),
        ("Address", held.email or "Not held"),
        ("Consent", f"Given on {formatting.minute(held.consented)} UTC" if held.consented else "Not given"),
        *[("Consent to a workshop's screen", "Given" if held.workshop_consent else "Not given")]
        * (held.workshop_consent is not None),
        *[("Last active", f"{formatting.minute(held.last_active)} UTC")] * (held.last_active is not None),
        *(
            (f"Tiers asked from round {number}", ", ".join(tiers) or "All")
            for number, tiers in held.tiers.items()
        ),
        *(
            (f"Letter of {formatting.minute(each.time)} UTC", f"{each.purpose}: {each.state}")
            for each in held.letters
        ),
        *held.background.items(),
        *(("An entry that could not be read", each) for each in held.unreadable),
        *(("A reply to a follow-up", each) for each in held.replies),
    ]
    return build_table(
        "Personal data",
        words("Item", (item for item, _ in items)),
        words("Held", (text for _, text in items)),
    )


def own_answer_table(answers: Sequence[OwnAnswer]) -> Table:
    """Every answer that an expert gave, also those that were changed later."""
    return build_table(
        "Answers",
        numbers("Round", (each.round for each in answers)),
        words("Question", (each.question for each in answers)),
        words("Answer", (each.in_words for each in answers)),
        words("Comment", (each.comment for each in answers), drop_when_empty=True),
        words("By", (each.channel for each in answers)),
        words("Time (UTC)", (formatting.minute(each.time) for each in answers)),
    )
