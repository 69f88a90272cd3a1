"""Invented studies for the report's tests, and ways to read a report. All answers are simulated."""

import base64
import io
import re
import zipfile
from html import unescape

import numpy as np

from elicit.analysis.levels.quantify import Run
from elicit.authoring.reading.study_files import read_source
from elicit.files.roster import Person
from elicit.workflow.results import quantify
from elicit.workflow.results.report_data import report_data
from tests.support import Desk, write_study

FEW = Run(0, 200, 100)
STICKS, UNSEEN = "t.sticks", "t.unseen"
QUESTIONNAIRE = """
format: 1
title: A tank farm (invented)
system: {title: The farm, text: "Four tanks of petrol stand beside a road.\\nLoading is not covered."}
tiers:
  t:
    title: Leaks
    premise: Picture 100 leaks.
    questions:
      sticks: {title: Valve sticks, text: "In how many does the valve stick?", feeds: valve.sticks}
      unseen: {title: Leak unseen, text: "How many go unseen?", feeds: valve.unseen}
"""
# PLL is 0.01 x sticks x unseen x (0.9 x 1 + 0.1 x 30).
MODEL = """
format: 1
fault_trees:
  valve:
    top: {and: [sticks, unseen]}
    nodes:
      sticks: {probability: 0.2, source: expert}
      unseen: {probability: 0.5, source: expert}
event_trees:
  leak:
    frequency: 0.01
    branches:
      stopped: {unless: valve, scenario: none}
      runs:
        when: valve
        branches:
          pool: {probability: 0.9, source: statistics, scenario: fire}
          cloud: {probability: remainder, scenario: blast}
scenarios: {none: {deaths: 0}, fire: {deaths: 1}, blast: {deaths: 30}}
metrics: {PLL: {label: Potential loss of life, unit: deaths per site-year, sum: deaths}}
societal_risk: {fatalities: deaths, intolerable: 2e-3, negligible: 1e-5}
appraisal: {metric: PLL, years: 10, discount_rate: 0, currency: EUR, limit: 1e6}
costs: {cheap: 100, close: 19000}
options:
  spare: {label: A spare valve, scale: {valve.sticks: 0.5}, costs: [cheap, close]}
"""
# The last expert is far from the others.
ANSWERS = np.array([[14, 16, 18, 20, 20, 22, 24, 26, 97], [42, 44, 48, 50, 50, 52, 56, 58, 71]]).T / 100


def tank(caller, folder, questionnaire=QUESTIONNAIRE, model=MODEL, answers=ANSWERS, name="study"):
    people = [*[Person()] * (len(ANSWERS) - 1), Person("Zebulon Quackenbush", "zq@example.org")]
    desk = Desk(caller, read_source(write_study(folder, questionnaire, model)), people, name, simulated=True)
    desk.load(answers)
    return desk


def data_of(desk, run=FEW):
    return report_data(desk.caller, desk.do(quantify.current, run=run))


def html_text(html):
    """With the words in its drawings."""
    pictures = (base64.b64decode(each).decode() for each in re.findall(r'svg\+xml;base64,([^"]+)', html))
    return " ".join(unescape(re.sub("<[^>]+>", " ", html + "".join(pictures))).split())


def word_xml(content):
    """Every part of the file but its pictures."""
    with zipfile.ZipFile(io.BytesIO(content)) as file:
        return "".join(
            file.read(name).decode() for name in file.namelist() if name.endswith((".xml", ".rels"))
        )
