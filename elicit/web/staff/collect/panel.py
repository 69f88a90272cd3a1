"""The panel: who has come how far, inviting, messages, and one expert's link and data."""

from dataclasses import replace
from functools import partial

import streamlit as st

from elicit.errors import Channel, ElicitError
from elicit.files.roster import Person, read_roster
from elicit.report.printouts.panel import merge_printout
from elicit.report.table import Table
from elicit.report.tables.panel import delivery_table, own_answer_table, panel_table
from elicit.web import widgets
from elicit.web.staff.collect.tiers import tier_section
from elicit.web.staff.context import PageContext, go
from elicit.web.staff.prepare.languages import choose_language
from elicit.web.staff.prepare.letters import letter_preview
from elicit.web.staff.prepare.mentions import show_mentions_ahead
from elicit.web.staff.prepare.study import report_erasure
from elicit.web.staff.seen import seen
from elicit.workflow.experts import invite
from elicit.workflow.experts.languages import set_language
from elicit.workflow.experts.merge import merge_experts, preview_merge
from elicit.workflow.intake import answering
from elicit.workflow.retention import erase
from elicit.workflow.review.exposure import exposure_warning
from elicit.workflow.rounds import letters, messages
from elicit.workflow.rounds.handing_out import zipped
from elicit.workflow.rounds.messages import Purpose
from elicit.workflow.rounds.tiers import study_tiers


def page(context: PageContext) -> None:
    panel = invite.members(context.caller, context.study, widgets.own_address())
    if context.info.finished:
        widgets.empty("The study is finished. Its contacts and links are erased.")
        return
    if not panel:
        widgets.empty("Nobody is invited yet. Each expert gets a random pseudonym and a personal link.")
        _invite(context)
        return
    progress, inviting, writing, one = st.tabs(["Progress", "Invite", "Messages", "One expert"])
    with progress:
        # Facilitators share their screens.
        named = st.toggle("Show names")
        widgets.table(panel_table(panel, named=named))
    with inviting:
        _invite(context)
        _just_invited(context, panel)
    with writing:
        if context.info.open:
            purpose = st.radio(
                "Message",
                [Purpose.INVITATION, Purpose.REMINDER],
                format_func=str.capitalize,
                captions=["To everyone who is asked.", "To those who have not finished."],
                horizontal=True,
            )
            if purpose is Purpose.REMINDER and all(each.submitted or each.left_out for each in panel):
                widgets.empty("Everyone has finished.")
            else:
                message_buttons(context, purpose)
                with st.expander("Read the letter"):
                    letter_preview(context, messages.letter_kind(purpose, context.info.rounds))
                    st.button('Edit it under "Briefing"', on_click=go, args=("briefing",))
        else:
            widgets.empty('Invitations and reminders need an open round. Open one under "Rounds".')
        if sent := messages.deliveries(context.caller, context.study):
            widgets.table(delivery_table(sent))
    with one:
        if chosen := st.selectbox(
            "Expert", [each.pseudonym for each in panel], None, placeholder="Choose a pseudonym"
        ):
            _expert(context, next(each for each in panel if each.pseudonym == chosen), panel)


def message_buttons(
    context: PageContext, purpose: Purpose, only: tuple[str, ...] = (), scope: str = ""
) -> None:
    caller, study, base = context.caller, context.study, widgets.own_address()
    sends = messages.can_send()
    advice = (
        "If you send again, only the experts who have not had this message get it."
        if sends and not only
        else "Open each draft in your mail program, and send it."
    )
    widgets.text(f"Each message has its expert's own link and workbook. {advice}", "quiet")
    try:
        kind = messages.letter_kind(purpose, context.info.rounds)
        notes = letters.preview_letter(caller, study, kind).notes
    except ElicitError as refusal:
        widgets.error(refusal.on(Channel.APP))
        return
    widgets.text("\n".join(notes), "doubt")

    def send() -> None:
        with st.spinner("Sending"):
            sent = messages.send(caller, study, purpose, only, base)
        for each in sent:
            if each.state in (messages.FAILED, messages.UNSURE):
                widgets.notify(f"{each.expert}: {each.detail}", good=False)
        states = [each.state for each in sent]
        widgets.notify(
            f"Sent: {states.count(messages.SENT)}. Skipped, as sent before or with no address: "
            f"{states.count(messages.SKIPPED)}."
        )

    with st.container(horizontal=True):
        widgets.download(
            f"{purpose.capitalize()} draft{'' if only else 's'}{' for this expert' if scope else ''}",
            f"{purpose}-drafts.zip",
            lambda: zipped(messages.drafts(caller, study, purpose, only, base)),
            primary=not sends,
        )
        if sends and st.button(
            "Send by mail", type="primary", icon=":material/send:", key=f"send-{purpose}-{only}{scope}"
        ):
            widgets.act(send, "")


def _invite(context: PageContext) -> None:
    def add(people: list[Person]) -> None:
        invited, notes = invite.invite_panel(context.caller, context.study, people, tiers)
        for note in notes:
            widgets.notify(note, good=False)
        new = sum(each.new for each in invited)
        st.session_state["just-invited"] = invited[0].pseudonym if len(invited) == 1 else None
        if tiers and new < len(people):
            widgets.notify(
                'Experts who were invited before keep their tiers. You can change their tiers under "One expert".'
            )
        widgets.notify(
            f"Invited: {new}.{f' Invited before: {len(people) - new}.' if new < len(people) else ''}"
        )

    def from_roster(name: str, content: bytes) -> None:
        people, notes = read_roster(content, name)
        add(people)
        for note in notes:
            widgets.notify(note)

    how = st.radio(
        "Invite",
        ["From a list", "One person", "Without names"],
        horizontal=True,
        label_visibility="collapsed",
    )
    with st.form(widgets.fresh("invite")):
        if how == "From a list":
            file = st.file_uploader(
                "A spreadsheet or CSV with the columns name, email, role and language", max_upload_size=25
            )
            action = partial(from_roster, file.name, file.getvalue()) if file else None
        elif how == "One person":
            person = Person(
                *(
                    st.text_input(label, autocomplete="off").strip()
                    for label in ("Name", "E-mail address", "Role")
                )
            )
            language = choose_language(context, "Language", "invite-language")
            action = (
                partial(add, [replace(person, language=language)]) if person.name or person.email else None
            )
        else:
            count = st.selectbox("How many experts", range(1, 101), 9)
            action = partial(add, [Person()] * count)
        titles = study_tiers(context.caller, context.study)
        tiers = st.multiselect(
            "Only these tiers", list(titles), format_func=titles.__getitem__, placeholder="All tiers"
        )
        if st.form_submit_button("Invite", type="primary"):
            if action is None:
                widgets.error("There is nobody to invite yet. Fill in the field above.")
            else:
                widgets.act(action, "")


def _just_invited(context: PageContext, panel: list[invite.Member]) -> None:
    for member in panel:
        if member.pseudonym == st.session_state.get("just-invited") and member.link:
            widgets.text(f"The expert whom you have just invited is {member.pseudonym}.", "strong")
            if context.info.open and not member.left_out:
                message_buttons(context, Purpose.INVITATION, (member.pseudonym,), "new")


def _merge(context: PageContext, expert: str, panel: list[invite.Member]) -> None:
    others = [each.pseudonym for each in panel if each.pseudonym != expert]
    into = st.selectbox(
        "The same person as", others, None, placeholder="Choose a pseudonym", key=f"into-{expert}"
    )
    if not into:
        return
    with widgets.guarded():
        for part in merge_printout(preview_merge(context.caller, context.study, expert, into), dry_run=True):
            if isinstance(part, Table):
                widgets.table(part, personal=True)
            else:
                widgets.text(str(part))
        widgets.text("A merge cannot be undone.", "quiet")
        if st.button("Merge the two experts"):
            widgets.act(
                lambda: merge_experts(context.caller, context.study, expert, into), f"{expert} is now {into}."
            )


def _expert(context: PageContext, member: invite.Member, panel: list[invite.Member]) -> None:
    caller, study, expert = context.caller, context.study, member.pseudonym
    with st.expander("Personal link"):
        if member.link:
            st.code(member.link, language=None, wrap_lines=True)
        else:
            widgets.text("The link is revoked.")
        with st.container(horizontal=True):
            if st.button("Make a new link"):
                widgets.act(
                    lambda: invite.replace_link(caller, study, expert, renew=True),
                    "The old link no longer works.",
                )
            if member.link and st.button("Revoke the link"):
                widgets.act(
                    lambda: invite.replace_link(caller, study, expert, renew=False),
                    "The link no longer works.",
                )
        if member.link and context.info.open and not member.left_out:
            message_buttons(context, Purpose.INVITATION, (expert,))
    with st.expander("Tiers"):
        tier_section(context, expert)
    with st.expander("Language"), st.form(f"language-{expert}", border=False):
        code = choose_language(
            context, "For the form, the workbook and the letters", f"reads-{expert}", member.language
        )
        if st.form_submit_button("Set the language"):
            widgets.act(lambda: set_language(caller, study, expert, code), "The language is set.")
    with st.expander("Name and address"), st.form(f"contact-{expert}", border=False):
        opened = seen(f"contact:{study}:{expert}", {"name": member.name, "address": member.email})
        name = st.text_input("Name", opened.shown["name"], key=opened.key("name"))
        email = st.text_input("E-mail address", opened.shown["address"], key=opened.key("address"))
        if st.form_submit_button("Save"):
            opened.save(
                partial(invite.set_contact, caller, study, expert, name, email), "The contact is saved."
            )
    with st.expander("Every answer, with its changes"):
        widgets.table(own_answer_table(answering.expert_data(caller, study, expert).answers), personal=True)
    with st.expander("Merge with another expert"):
        _merge(context, expert, panel)
    with st.expander("Withdraw"):
        widgets.text(
            "This erases the expert, with all their answers and comments. To leave an expert out of the "
            'results but keep the answers, exclude the expert under "Flags" instead.'
        )
        if warning := exposure_warning(caller, study, expert):
            st.warning(warning)
        if sure := st.checkbox("The expert has asked to withdraw", key=f"sure-{expert}"):
            show_mentions_ahead(context, expert)
        if st.button("Erase this expert", disabled=not sure):
            widgets.act(
                lambda: report_erasure(erase.withdraw(caller, study, expert)), "The expert's data is erased."
            )
