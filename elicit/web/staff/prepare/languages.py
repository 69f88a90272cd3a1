"""A study's languages: what each lacks, and the sheet by which a facilitator adds or changes one."""

from functools import partial

import streamlit as st

from elicit.languages import explain
from elicit.report.tables.briefing import language_table
from elicit.web import widgets
from elicit.web.staff.context import PageContext
from elicit.web.staff.editor.fields import fingerprint
from elicit.web.staff.seen import seen
from elicit.workflow.core.versions import ChangedSinceError
from elicit.workflow.studies import translations

_NEW = ""


def choose_language(context: PageContext, label: str, key: str, chosen: str = "") -> str:
    """The code of one of the study's languages."""
    names = translations.language_names(context.caller, context.study)
    index = list(names).index(chosen) if chosen in names else 0
    return st.selectbox(label, list(names), index, names.__getitem__, key=f"{key}:{context.study}")


def language_section(context: PageContext) -> None:
    caller, study = context.caller, context.study
    known = {each.code: each for each in translations.study_languages(caller, study)}
    widgets.text("Each expert chooses one of these in the form. Their answers are pooled together.")
    widgets.table(language_table(list(known.values())))
    st.header("Translate the study, change a phrase or add a language")
    code = st.selectbox(
        "Sheet for",
        [*known, _NEW],
        format_func=lambda each: known[each].name if each else "Another language",
        key=f"sheet-language:{study}",
    )
    code = code or st.text_input("Its code", placeholder="Such as sv, ar or pt-BR", max_chars=30)
    if code:
        with widgets.guarded():
            code = translations.sheet_code(caller, study, code)
            widgets.download(
                "Download the sheet",
                f"language-{code}.xlsx",
                lambda: translations.language_sheet(caller, study, code),
            )
    file = st.file_uploader(
        "Upload the filled sheet", key=widgets.fresh("language-sheet"), max_upload_size=25
    )

    def add(name: str, content: bytes) -> None:
        try:
            saved, warnings = translations.add_language(caller, study, content, name)
        except ChangedSinceError as refusal:
            widgets.error(explain(refusal))
            # The key stands for what is shown, so a press replaces nothing that has changed after that.
            if not st.button("Replace them with the sheet's", key=f"replace:{fingerprint(refusal.clashes)}"):
                return
            saved, warnings = translations.add_language(caller, study, content, name, replacing=True)
        widgets.notify(f"{saved.name} is saved.")
        st.session_state[f"language warnings:{study}"] = warnings
        widgets.start_afresh()

    if file is not None:
        with widgets.guarded():
            add(file.name, file.getvalue())
    widgets.text("\n".join(st.session_state.pop(f"language warnings:{study}", [])), "doubt")
    if code in known and known[code].added:
        with st.expander("Remove this translation"):
            widgets.text(
                "This removes the study's own words in this language. Download the sheet first, to keep them."
            )
            opened = seen(f"language:{study}:{code}", translations.own_words(caller, study, code))
            if st.button("Remove the translation", key=opened.key("remove")):
                opened.save(
                    partial(translations.remove_language, caller, study, code), "The translation is removed."
                )
