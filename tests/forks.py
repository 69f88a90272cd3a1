"""A study that asks about the three branches of one fork: in two tiers, as two kinds, and out of two numbers."""

from tests.measures import study_of
from tests.support import Desk

SELF, CREW, BRIGADE = "early.self", "early.crew", "late.brigade"

QUESTIONNAIRE = """
format: 1
title: Fires
tiers:
  early:
    title: Early
    premise: Picture the fires.
    questions:
      self: {text: "How many go out by themselves?", feeds: fire.self}
      crew: {text: "How many does the crew put out?", kind: range, out_of: 1000, feeds: fire.crew}
  late:
    title: Late
    premise: Picture the fires.
    questions:
      brigade: {text: "How many does the brigade put out?", feeds: fire.brigade}
"""
MODEL = """
format: 1
event_trees:
  fire:
    frequency: 0.1
    branches:
      self: {probability: 0.5, source: expert, scenario: none}
      crew: {probability: 0.2, source: expert, scenario: none}
      brigade: {probability: 0.2, source: expert, scenario: none}
      spreads: {probability: remainder, scenario: fatal}
scenarios:
  none: {deaths: 0}
  fatal: {deaths: 2}
metrics:
  PLL: {unit: per year, sum: deaths}
"""


def fork_desk(caller, folder, questionnaire=QUESTIONNAIRE, experts=1):
    return Desk(caller, study_of(folder / "fires", questionnaire, MODEL), experts)
