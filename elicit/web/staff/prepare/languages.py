"""A study's languages: what each lacks, and the sheet by which a facilitator adds or changes one."""

import streamlit as st

from elicit.report.tables.briefing import language_table
from elicit.web import widgets
from elicit.web.staff.context import PageContext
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
        saved, warnings = translations.add_language(caller, study, content, name)
        widgets.notify(f"{saved.name} is saved.")
        st.session_state[f"language warnings:{study}"] = warnings

    if file is not None:
        widgets.act(lambda: add(file.name, file.getvalue()), "")
    widgets.text("\n".join(st.session_state.pop(f"language warnings:{study}", [])), "doubt")
    if code in known and known[code].added:
        with st.expander("Remove this translation"):
            widgets.text(
                "This removes the study's own words in this language. Download the sheet first, to keep them."
            )
            if st.button("Remove the translation"):
                widgets.act(
                    lambda: translations.remove_language(caller, study, code), "The translation is removed."
                )
