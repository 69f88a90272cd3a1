"""The experts: how far each has come, their messages, and what is held about one of them."""

from collections.abc import Mapping, Sequence

from elicit.languages import for_later, phrase
from elicit.report import formatting
from elicit.report.table import Table, build_table, numbers, words
from elicit.workflow.experts.invite import Member
from elicit.workflow.intake.answering import OwnAnswer, OwnData
from elicit.workflow.rounds.messages import Delivery

# The stored words that an expert finds among their own data: channels, kinds of letter and their states.
_STORED = (
    for_later("form"),
    for_later("workbook"),
    for_later("table"),
    for_later("phone"),
    for_later("facilitator"),
    for_later("invitation"),
    for_later("reminder"),
    for_later("follow-up"),
    for_later("sent"),
    for_later("failed"),
    for_later("unsure"),
)


def panel_table(panel: Sequence[Member], *, named: bool) -> Table:
    """Unless it is `named`, the table holds nothing that tells who an expert is."""
    return build_table(
        "Panel",
        words("Expert", (each.pseudonym for each in panel)),
        words("Name", (each.name or each.email for each in panel)) if named else None,
        words("In the source", (each.code for each in panel), drop_when_empty=True) if named else None,
        words("Role", (each.role for each in panel)) if named else None,
        words("Progress", (each.progress for each in panel)),
        numbers("Answered", (f"{each.done} of {each.asked}" if each.asked else None for each in panel)),
        words("Consent", ("yes" if each.consented else "not yet" for each in panel)),
        words("Last active (UTC)", (formatting.minute(each.last_active) for each in panel)),
        words("Tiers", (", ".join(each.tiers) or "All" for each in panel))
        if named and any(each.tiers for each in panel)
        else None,
        words("Language", (each.language for each in panel), drop_when_empty=True) if named else None,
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
    not_held, not_given = phrase("Not held"), phrase("Not given")
    items = [
        (phrase("Pseudonym"), held.pseudonym),
        (phrase("Name"), held.name or not_held),
        (phrase("Address"), held.email or not_held),
        (
            phrase("Consent"),
            phrase("Given on {time} UTC", time=formatting.minute(held.consented))
            if held.consented
            else not_given,
        ),
        *[(phrase("Consent to a workshop's screen"), phrase("Given") if held.workshop_consent else not_given)]
        * (held.workshop_consent is not None),
        *[(phrase("Language"), held.language)] * bool(held.language),
        *[(phrase("Last active"), f"{formatting.minute(held.last_active)} UTC")]
        * (held.last_active is not None),
        *(
            (phrase("Tiers asked from round {round}", round=number), ", ".join(tiers) or phrase("All"))
            for number, tiers in held.tiers.items()
        ),
        *(
            (
                phrase("Letter of {time} UTC", time=formatting.minute(each.time)),
                f"{phrase(each.purpose)}: {phrase(each.state)}",
            )
            for each in held.letters
        ),
        *(
            (phrase("Round {round} handed in", round=number), f"{formatting.minute(time)} UTC")
            for number, time in held.submitted.items()
        ),
        *held.background.items(),
        *((phrase("An entry that could not be read"), each) for each in held.unreadable),
        *((phrase("A comment beside such an entry"), each) for each in held.unread_comments),
        *((phrase("A request of a follow-up"), each) for each in held.requests),
        *((phrase("A reply to a follow-up"), each) for each in held.replies),
        *((phrase("A comment as it is shown to others"), each) for each in held.released_comments),
        *(("A note of the facilitators", each) for each in held.notes),
    ]
    return build_table(
        phrase("Personal data"),
        words(phrase("Item"), (item for item, _ in items)),
        words(phrase("Held"), (text for _, text in items)),
    )


def own_answer_table(answers: Sequence[OwnAnswer]) -> Table:
    """Every answer that an expert gave, also those that were changed later."""
    return build_table(
        phrase("Answers"),
        numbers(phrase("Round"), (each.round for each in answers)),
        words(phrase("Question"), (each.question for each in answers)),
        words(phrase("Answer"), (each.in_words for each in answers)),
        words(phrase("Comment"), (each.comment for each in answers), drop_when_empty=True),
        words(phrase("By"), (phrase(each.channel) for each in answers)),
        words(phrase("Time (UTC)"), (formatting.minute(each.time) for each in answers)),
    )
