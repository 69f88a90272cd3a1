"""Writing tiers and questions, beside what experts will see of them."""

from dataclasses import replace
from functools import partial

import streamlit as st

from elicit.authoring.editing import questions, typed
from elicit.authoring.editing.content import MODEL, QUESTIONNAIRE, TIERS, Content, Place
from elicit.authoring.editing.described import about_at
from elicit.authoring.editing.places import Part
from elicit.errors import counted
from elicit.study.advice import wording_advice
from elicit.study.assignment import Assignment
from elicit.study.duration import minutes_to_answer, time_to_answer
from elicit.study.wording import NOTHING
from elicit.web import widgets
from elicit.web.expert import fields, sheets
from elicit.web.staff.editor import grids, items, kind_fields, model_choices, outline, plain_fields
from elicit.web.staff.editor.fields import Editor, fingerprint
from elicit.web.staff.editor.grids import Column
from elicit.workflow.core.branches import branches_in

_NOTHING = "Nothing: the model does not use the answer"


def show(editor: Editor) -> None:
    chosen = outline.choose(editor, Part.QUESTIONS, questions.outline(editor.content))
    if chosen is None:
        widgets.text(
            "Questions are grouped in tiers. A tier is a stage in the chain of events, such as detection, "
            "and is one page for the experts. Start by adding a tier."
        )
    with st.container(horizontal=True):
        if chosen:
            with editor.adding("Question"):
                text = st.text_input(
                    "The question", placeholder="Such as: In how many of them is the leak not detected?"
                )
                kinds = kind_fields.titles()
                kind = st.selectbox("Kind of answer", list(kinds), format_func=kinds.__getitem__)
                wording = {"text": typed.read_text(text)} | ({} if kind == "frequency" else {"kind": kind})
                editor.add(partial(questions.add_question, tier=chosen[:3], wording=wording), text)
        with editor.adding("Tier"):
            title = st.text_input("Title of the tier", placeholder="Such as: Detection")
            premise = st.text_input("Premise", placeholder="Such as: Imagine 100 large leaks.")
            editor.add(partial(questions.add_tier, title=title, premise=premise), title)
        if chosen:
            _buttons(editor, chosen)
    if chosen:
        (_tier if len(chosen) == 3 else _question)(editor, chosen)
        with editor.view:
            _expert_view(editor, chosen)


def _buttons(editor: Editor, place: Place) -> None:
    content = editor.content
    order = list(content.entries(TIERS)) if len(place) == 3 else questions.asked_in(content, place[:3])
    for label, steps, end in (("Up", -1, order[:1]), ("Down", 1, order[-1:])):
        move = partial(questions.move, place=place, steps=steps)
        stays = place[-1] in end or place[-1] not in order
        editor.button(label, place, move, icon=f"arrow_{label.lower()}ward", disabled=stays)
    if len(place) > 3:
        editor.button("Copy", place, partial(questions.duplicate, place=place), icon="content_copy")
    editor.button("Remove", place, partial(questions.remove, place=place), icon="delete")


def _contexts(content: Content) -> dict[str, str]:
    return {name: str(label) for name, label in content.entries((*QUESTIONNAIRE, "contexts")).items()}


def _title_and_name(editor: Editor, place: Place, label: str) -> None:
    titled, named = st.columns([2, 1])
    with titled:
        editor.text((*place, "title"), label)
    with named:
        editor.name(
            place,
            questions.rename,
            "Tables of answers use this name. It cannot change once a round has asked the question.",
        )


def _tier(editor: Editor, tier: Place) -> None:
    _title_and_name(editor, tier, "Title")
    editor.text((*tier, "background"), lines=3, placeholder="What experts should know about this stage")
    editor.text(
        (*tier, "premise"),
        lines=2,
        placeholder="Such as: Imagine 100 large leaks.",
    )
    items.show(editor, tier)
    plain_fields.others(editor, tier)
    if not (contexts := _contexts(editor.content)) and not editor.content.get((*tier, "contexts")):
        return
    editor.several(
        (*tier, "contexts"), "Each question is asked in these contexts", contexts, placeholder="None"
    )
    place = (*tier, "conditions")
    editor.several(
        place,
        "And again under each of these conditions",
        contexts,
        lambda content, names: content.put(
            place, {name: content.get((*place, name), "") for name in names} or None
        ),
        placeholder="None",
        help=about_at(editor.content, place).help,
    )
    for name in editor.content.entries(place):
        label = widgets.literal(f"Premise for: {contexts.get(name, name)}")
        editor.text((*place, name), label, read=lambda text: typed.read_text(text) or "", lines=2)


def _question(editor: Editor, place: Place) -> None:
    content = editor.content
    premises = (content.get((*place[:3], "premise")), *content.entries((*place[:3], "conditions")).values())
    inherited = next(filter(None, premises), "")
    editor.text((*place, "text"), "Question", lines=2)
    editor.text(
        (*place, "premise"),
        lines=2,
        placeholder=f"As in its tier: {inherited}" if inherited else "The cases that experts should imagine",
    )
    editor.choice(
        (*place, "kind"),
        "",
        kind_fields.titles(),
        lambda draft, kind: questions.set_kind(draft, place, kind),
        current=content.get((*place, "kind"), "frequency"),
    )
    kind_fields.show(editor, place, rare=False)
    if content.get(MODEL) is not None:
        _feeds(editor, place)
    editor.text((*place, "explanation"), lines=2, placeholder="Explain its terms, with an example.")
    _title_and_name(editor, place, "Title, for lists and reports")
    with st.expander("More: its tier, its contexts, checks and known values"):
        _more(editor, place)


def _feeds(editor: Editor, question: Place) -> None:
    content, place = editor.content, (*question, "feeds")
    by_option = questions.feeds_by_option(content, question)
    tier = content.entries(question[:3])
    inputs = model_choices.inputs(
        editor, in_each_context=not (tier.get("contexts") or tier.get("conditions"))
    )
    options = {NOTHING: _NOTHING, **inputs}
    if not by_option and not isinstance(content.get(place), dict):
        editor.several(
            place,
            "",
            options,
            lambda draft, chosen: questions.set_feeds(draft, place, chosen),
            placeholder="Choose an input of the model",
        )
        return
    if not content.entries(place):
        editor.tick(
            place,
            "It feeds nothing: the model does not use the answers",
            lambda draft, on: draft.put(place, NOTHING if on else None),
            current=content.names(place) == [NOTHING],
        )
    labels = content.entries((*question, "options")) if by_option else {}
    for key in dict.fromkeys([*labels, *content.entries(place)]):
        editor.several(
            (*place, key),
            widgets.literal(f"Feeds, for: {labels.get(key, key)}"),
            inputs if by_option else options,
            partial(questions.set_feeds_of_one, place=(*place, key)),
            placeholder="Nothing",
        )


def _more(editor: Editor, place: Place) -> None:
    content, tier = editor.content, place[:3]
    editor.choice(
        place,
        "Tier",
        {name: content.label((*TIERS, name)) for name in content.entries(TIERS)},
        lambda draft, name: questions.move_to_tier(draft, place, name),
        current=tier[-1],
    )
    editor.tick(
        place,
        "Ask this question",
        lambda draft, on: questions.set_asked(draft, place, asked=on),
        current=place[-1] in questions.asked_in(content, tier),
    )
    labels = _contexts(content)
    own = {
        name: labels.get(name, name)
        for key in ("contexts", "conditions")
        for name in content.names((*tier, key))
    }
    if own or content.get((*place, "only")) or content.get((*place, "same")):
        editor.several((*place, "only"), "", own, placeholder="All the tier's contexts")
        widgets.text(about_at(content, (*place, "same")).help, "quiet")
        choices = list(dict.fromkeys([*own, *content.entries((*place, "same")).values()]))
        columns = [Column("Takes the answer of", choices=choices)]
        grids.entries(editor, (*place, "same"), columns, heading="Context", name_of=str, names=list(own))
    kind_fields.show(editor, place, rare=True)
    plain_fields.others(editor, place)


def _expert_view(editor: Editor, place: Place) -> None:
    st.header("What experts see")
    questionnaire, name = editor.checked.questionnaire, questions.id_of(place)
    ids = [
        each
        for each in (questionnaire.questions if questionnaire else ())
        if f"{each.partition('@')[0]}.".startswith(f"{name}.")
    ]
    if not (questionnaire and ids):
        widgets.text("A question appears here once it is asked and has no faults.", "quiet")
        return
    [tier] = questionnaire.asking(frozenset(ids))
    for advice in wording_advice(replace(questionnaire, tiers=(tier,))):
        widgets.text(str(advice) if len(place) == 3 else advice.message, "doubt")
    forks = branches_in(questionnaire, editor.checked.model)
    assignment = Assignment(questionnaire, (tier,), "PREVIEW", 1, pictures=editor.checked.files, forks=forks)
    sheet = fields.sheet(f"draft:{fingerprint(tier)}")
    if len(place) == 3:
        sheets.tier_page(assignment, tier, sheet, lambda: None)
    else:
        sheets.questions(assignment, [tier], sheet, lambda: None)
    minutes = counted(minutes_to_answer([tier] if len(place) == 3 else tier.questions), "minute")
    widgets.text(
        f"You can try an answer here, which is not stored. This takes an expert about {minutes}. "
        f"{time_to_answer(questionnaire)}",
        "quiet",
    )
