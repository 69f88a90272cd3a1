"""Advice on a questionnaire's wording, and the time that it takes."""

import streamlit as st

from elicit.report.tables.advice import advice_table, time_table
from elicit.study.advice import wording_advice
from elicit.study.duration import time_to_answer
from elicit.study.questionnaire import Questionnaire
from elicit.web import widgets


def show_advice(questionnaire: Questionnaire) -> None:
    st.header("Wording")
    if advice := wording_advice(questionnaire):
        widgets.table(advice_table(advice))
    else:
        widgets.text(
            "The checks found no question that asks for a probability or a percentage, asks two things, "
            "has a double negative or does not say which cases to imagine. They do not find everything, so "
            "let a colleague try the questions."
        )
    st.header("Time to answer")
    widgets.text(time_to_answer(questionnaire))
    widgets.table(time_table(questionnaire))
