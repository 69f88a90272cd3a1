"""An invented questionnaire that uses every key, and a picture for it."""

import io

from PIL import Image

from elicit.yamlfile import parse_document

EVERY_KEY = """
format: 1
language: en-GB
languages:
  fr: {name: Québécois, direction: left-to-right, texts: {"a > b; c": "=d"}, phrases: {"Yes": Ouais}}
title: T
organiser: An institute
contact: someone@example.org
credit: C
consent: "Two\\nlines"
background: {role: {label: Role, choices: [A, B]}, ship: {label: Ship}}
system:
  title: S
  text: Text
  pictures: [{file: a.png, caption: From above}]
papers: [a.pdf, {title: Plan, file: plan.pdf}, {title: Rules, link: "https://example.org/a?b=1;c"}]
instructions: I
example: {premise: P, text: T, reasoning: R, answer: 7.5}
practice:
  bridge:
    {text: T, premise: P, explanation: E, kind: quantity, unit: m, minimum: 0, maximum: 9000,
     answer: 1.125, tolerance: 0.30000000000000004, reasoning: R}
  days: {text: T, premise: P, out_of: 10, answer: 3}
out_of: 1000
show_anchors: true
show_own_result: true
workshop: true
collected_elsewhere: true
ids_are_inputs: true
contexts: {day: Day, night: Night, 1: One, late: Late}
tiers:
  first:
    title: First
    background: B
    premise: P
    papers: b.pdf
    contexts: [day, night]
    conditions: {1: If so, late: ""}
    ask: [b, a, c, d, 1-2]
    questions:
      a:
        {text: T, title: A, explanation: E, premise: P, out_of: 10, only: [day, night], same: {night: day},
         feeds: {day/1: [x.a, x.b], day/late: nothing}, compare_with: x.c, at_most: second.a@1, anchor: {day/1: 1.125},
         true_value: 2, papers: [c.pdf]}
      b: {text: T, kind: quantiles, unit: h, minimum: 1e-25, maximum: 2.5, scale: log, percentiles: [2.5, 50, 97.5]}
      c: {text: T, kind: shares, options: {x: "One; or two", y: a = b}, feeds: {x: x.d}}
      d:
        {text: T, kind: rating, points: {1: Never, 2: null, 3: "Yes; always"}, values: {1: 0, 2: 1e-6, 3: 1},
         consensus: {at_least: 2, share: 0.5, declined: counted}}
      1-2: {text: T, kind: interval, coverage: 80, feeds: [x.e, x.f]}
      chips: {text: T, kind: histogram, unit: K, bins: [-1.5, 0, 1000, 2e6], chips: 10}
      unasked: {text: T}
  second: {conditions: {1: "Worded; in another = way"}, questions: {a: {text: T}}}
  listed:
    items: {8-2: "One; or two", b: a = b}
    index: a * 2
    questions: {a: {text: T, kind: quantity, unit: h, weight_by: first.d@day/1}}
  third: {ask: [], questions: {a: {text: T}}}
not_asked: [x.g, x.h]
reused: [x.i]
adjustments:
  one: {reason: R, contexts: [day/1], scale: [x.a], gate: x, target: 0.9}
  two: {reason: R, scale: {x.i: x.a}, gate: x, ratio: first.a, of: y}
  three: {reason: R, scale: x.a, total: 1}
analysis:
  {pooling: median, point: median, metric: ratio, level: PLL, dropouts: omit, flags: {gap: 5},
   stopping: {alpha: 0.5, movement: 0.1, level_change: 0.2, rounds: 4}}
"""


def every_key():
    return parse_document(EVERY_KEY, "all", "questionnaire").data


def picture(colour="red", kind="PNG"):
    Image.new("RGB", (60, 40), colour).save(stream := io.BytesIO(), kind)
    return stream.getvalue()
