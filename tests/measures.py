"""An invented study with rates, quantities, intervals, ratings and pairs of questions."""

from elicit.authoring.reading.study_files import read_source
from tests.support import write_study

MEASURES = """
format: 1
title: Leaks at a depot (invented)
tiers:
  leak:
    title: The depot's leaks
    questions:
      all: {text: "How many leaks are there in all?", kind: rate, out_of: 100, unit: depot-years}
      large:
        text: '=How many "large" leaks are there?'
        kind: rate
        out_of: 1000
        unit: depot-years
        at_most: all
      deaths: {text: "How many people die in an explosion?", kind: quantity, unit: people, minimum: 0}
      missed:
        premise: Picture 1,000 leaks.
        text: How many are not noticed?
        kind: interval
        out_of: 1000
      repair: {text: "How long is the repair?", kind: interval, unit: hours, scale: log, maximum: 500, coverage: 80}
      cold: {text: "How cold does it get?", kind: interval, unit: degrees}
  review:
    questions:
      drills:
        text: How often are drills held?
        kind: rating
        points: {1: Never, 2: "Rarely, if ever", 3: "Sometimes?", 4: Often, 5: Always}
      trend: {text: "Is it getting better?", kind: rating, points: {-3: Much worse, 3: Much better}}
      fires: {text: "How many leaks catch fire?", kind: rate, out_of: 10000, unit: depot-years, at_most: leak.large}
      burn:
        premise: Picture 100 leaks.
        text: How many burn before anybody notices them?
        at_most: leak.missed
"""


def study_of(folder, text=MEASURES, model=None):
    return read_source(write_study(folder, text, model))
