"""Ticking the model's inputs to ask about, in the order of how much they matter."""

import math
from collections.abc import Callable

import pandas as pd
import streamlit as st

from elicit.analysis.inputs.formulas import all_inputs
from elicit.authoring.editing import asking
from elicit.authoring.editing.asking import Candidate
from elicit.authoring.editing.content import QUESTIONNAIRE, Content, Place
from elicit.errors import counted, some
from elicit.report.tables.drafts import asked_table, span
from elicit.risk.analyses.importances import KEY_CHANGE
from elicit.web import widgets
from elicit.web.staff.editor.fields import Editor, fingerprint
from elicit.workflow.results.reuse import inputs_reused

_TICKS: dict[str, Callable[[Candidate], bool]] = {
    "Marked for experts": lambda each: each.for_experts,
    "Over 1 %": lambda each: abs(each.change) > KEY_CHANGE,
    "None": lambda each: False,
}


def show(editor: Editor) -> None:
    content, model = editor.content, editor.checked.model
    if model is None:
        widgets.empty("The inputs are listed here once the model has no faults.")
        return
    levels = asking.levels_of(model)
    usual = content.get((*QUESTIONNAIRE, "analysis", "level"))
    widgets.text(
        "Tick the inputs that the panel should estimate. Those that move the result most come first."
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        level = st.selectbox("Result", levels, levels.index(usual) if usual in levels else 0, width=200)
        ticks = st.segmented_control(
            "Start with these ticked", list(_TICKS), default=next(iter(_TICKS)), required=True
        )
    ranking = editor.space.cached(
        "ranking", f"{level} {content.text()}", lambda: asking.rank_inputs(model, level)
    )
    fed, left_out = (
        asking.already_fed(content),
        {name.partition("@")[0] for name in content.names(asking.NOT_ASKED)},
    )
    open_ = [each for each in ranking.candidates if each.kind not in fed]
    taken = inputs_reused(editor.space.caller, editor.draft.name) if not editor.draft.is_new else set()
    reused = asking.left_to_earlier(content, model, taken)
    lacking = {part.kind for name, part in all_inputs(model).items() if name not in reused}
    if covered := [each.kind for each in open_ if each.kind not in lacking]:
        widgets.text(f"These are left to an earlier study, and so are not ticked: {some(covered)}.", "quiet")
        left_out.update(covered)
    if open_:
        first = [_TICKS[ticks](each) and each.kind not in left_out for each in open_]
        kinds = [each.kind for each, tick in zip(open_, _ticked(open_, first), strict=True) if tick]
        if st.button(
            f"Draft questions for {counted(len(kinds), 'input')}",
            type="primary",
            disabled=not kinds,
            key="draft-questions",
        ):
            notes: list[str] = []

            def add(draft: Content) -> Place:
                place, found = asking.add_drafted(draft, model, kinds, taken)
                notes.extend(found)
                return place

            def run() -> None:
                editor.space.change(add, "Drafted questions")
                editor.space.notes = ["These are drafts. Reword each as you would ask a colleague.", *notes]
                widgets.go("part", "questions")

            widgets.act(run, "")
    else:
        widgets.empty("Every input of the model has a question.")
    editor.several(
        asking.NOT_ASKED,
        "Marked for experts, but deliberately not asked",
        {each.kind: f"{each.label} ({each.kind})" for each in open_ if each.for_experts},
        placeholder="None",
        help="The results then use the model's own value, and it is not marked as a placeholder.",
    )
    editor.several(
        asking.REUSED,
        "Left to an earlier study",
        {name: name for name in (*content.names(asking.REUSED), *(each.kind for each in open_))},
        placeholder="None",
        help='They need no question. They are placeholders until you take their values under "Method".',
    )
    with editor.view:
        st.header("How much each matters")
        widgets.text(
            "The effect is how far the result moves if that input alone is 10 % lower, in all its "
            "contexts. It follows from the model's own values. Ask first about the inputs that have a "
            "large effect and little data."
        )
        if ranking.assumed:
            widgets.text(
                f"These have no value yet: {some(ranking.assumed)}. To rank the inputs, 0.1 is assumed for "
                "a probability or a rate, and 1 for anything else. So the order is only a rough guide.",
                "doubt",
            )
        if asked := [each for each in ranking.candidates if each.kind in fed]:
            st.header("Asked already")
            widgets.table(asked_table(asked))


def _ticked(candidates: list[Candidate], first: list[bool]) -> list[bool]:
    effects = [abs(each.change) * 100 for each in candidates]
    frame = pd.DataFrame(
        {
            "Ask": first,
            "Input": [each.label for each in candidates],
            "In": [each.tree or "Parameters" for each in candidates],
            "Effect": effects,
            "Value": [span(each.values) for each in candidates],
            "Source": [each.source for each in candidates],
        }
    )
    most = max((each for each in effects if not math.isnan(each)), default=0) or 1
    edited = st.data_editor(
        frame,
        column_config={
            "Ask": st.column_config.CheckboxColumn(width=62),
            "Input": st.column_config.TextColumn(width=220),
            "In": st.column_config.TextColumn(width=100),
            "Effect": st.column_config.ProgressColumn(
                format="%.1f %%", min_value=0, max_value=most, width=130
            ),
        },
        disabled=list(frame.columns[1:]),
        hide_index=True,
        height="content" if len(frame) < 13 else 460,
        placeholder="",
        key=f"ticks:{fingerprint((first, [each.kind for each in candidates]))}",
    )
    return [bool(each) for each in edited["Ask"]]
