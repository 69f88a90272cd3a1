# The plant, this model and every figure in it are invented. Use the structure, and replace the figures.
# Try it: elicit risk evaluate cold-store
format: 1
title: Ammonia leaks at a cold store (invented)
description: |
  A leak in the machinery room of an ammonia refrigeration plant is either isolated, or forms a cloud outside.
  The cloud may rise clear, or reach the loading bay or the nearest houses. The plant and all figures are invented.

contexts:
  shift: [day, night]
  size: [hole, rupture]

confidence: {expert: medium, design: high}

# The source "expert" marks what the panel is asked for. Such a value is a placeholder until the panel has answered.
# The source "design" marks what a real study would take from the plant's own documents and calculations.
parameters:
  leaks: {label: Leaks in the machinery room, unit: per plant-year, value: 0.25, source: expert}
  share_of_leaks:
    label: Share of the leaks that start in this shift
    per: shift
    value: {day: 0.6, night: 0.4}
    source: design
    status: invented
  valve_failures: {label: Hidden failures of the shut-off valve, unit: per valve-year, value: 0.06, source: expert}
  test_interval: {label: Time between tests of the valve, unit: years, value: 1, source: design, status: invented}
  ammonia_released:
    label: Ammonia released if the leak is not isolated
    unit: kg
    per: size
    value: {hole: 300, rupture: 1500}
    source: expert
  people_in_bay:
    label: People in the loading bay
    unit: people
    per: shift
    value: {day: 12, night: 3}
    source: expert
  caught: {label: Share of the people in the bay who do not get clear, value: 0.15, source: expert}
  lethality:
    label: Share of those caught in the cloud who die
    per: size
    value: {hole: 0.02, rupture: 0.2}
    source: design
    status: invented
  deaths_in_houses:
    label: Deaths if the cloud reaches the houses
    unit: people
    per: size
    value: {hole: 0.001, rupture: 0.1}
    source: design
    status: invented
  days_closed: {label: Time until the store works again after a cloud, unit: days, value: 14, source: expert}

fault_trees:
  isolation:
    label: Isolation
    per: shift
    top: {label: The leak is not isolated, and: [automatic, by_hand]}
    gates:
      automatic: {label: The automatic shut-off fails, or: [undetected, valve]}
    nodes:
      undetected: {label: The detectors give no signal, source: expert, probability: 0.08}
      # A failure stays hidden until the next test, which is half an interval away on average.
      valve:
        label: The shut-off valve does not close
        probability: 1 - exp(-valve_failures * test_interval / 2)
      by_hand: {label: Nobody closes the valve by hand, source: expert, probability: {day: 0.1, night: 0.5}}

event_trees:
  leak:
    label: Leak
    per: shift
    frequency: leaks * share_of_leaks
    # No branch here takes the remainder. The panel's shares feed all three.
    branches:
      seepage: {label: Seepage, probability: 0.8, source: expert, scenario: repair}
      hole: {label: Hole, probability: 0.16, source: expert, context: hole, then: response}
      rupture: {label: Rupture, probability: 0.04, source: expert, context: rupture, then: response}
    forks:
      response:
        isolated: {label: Isolated, unless: isolation, scenario: isolated}
        not_isolated: {label: Not isolated, when: isolation, then: cloud}
      # Three separate questions feed this fork. Their pooled values are scaled to add up to 1.
      cloud:
        rises: {label: The cloud rises clear, probability: 0.6, source: expert, scenario: clear}
        bay: {label: The cloud reaches the loading bay, probability: 0.25, source: expert, scenario: bay}
        houses: {label: The cloud reaches the houses, probability: 0.15, source: expert, scenario: houses}

scenarios:
  repair: {label: A routine repair, deaths: 0, kilograms: 1, days: 0}
  isolated: {label: The leak is isolated, deaths: 0, kilograms: 20, days: 0.5}
  clear: {label: The cloud reaches nobody, deaths: 0, kilograms: ammonia_released, days: days_closed}
  bay:
    label: The cloud reaches the loading bay
    deaths: people_in_bay * caught * lethality
    kilograms: ammonia_released
    days: days_closed
  houses:
    label: The cloud reaches the houses
    deaths: deaths_in_houses
    kilograms: ammonia_released
    days: days_closed

metrics:
  PLL: {label: Potential loss of life, unit: per plant-year, sum: deaths}
  release: {label: Ammonia released, unit: kg per plant-year, sum: kilograms}
  downtime: {label: Time out of operation, unit: days per plant-year, sum: days}

# Try it: elicit risk compare cold-store
appraisal: {metric: PLL, years: 20, discount_rate: 0.04, currency: EUR}
costs:
  more_tests: {annual: 600}
  remote_control: {initial: 8000, annual: 200}
options:
  quarterly_tests: {label: Test the shut-off valve four times a year, set: {test_interval: 0.25}, costs: [more_tests]}
  remote_stop:
    label: Let the technician on call close the valve from home
    scale: {isolation.by_hand@night: 0.3}
    costs: [remote_control]

# Try it: elicit risk records cold-store
# A record with a weight also updates the levels. The others are only compared with the model.
records:
  leak_log:
    label: Leaks in the company's six plants
    of: leaks
    events: 9
    exposure: 48
    source: Maintenance log
    status: invented
    weight: 0.5
    reason: The plants are alike, but four of them are newer than this one
  night_drills:
    label: Leaks that were not isolated in night drills
    of: isolation@night
    events: 4
    cases: 30
    source: Drill log
    status: invented
    weight: 1
    reason: The drills are unannounced, and every one is logged
  handbook:
    label: The detectors give no signal
    of: isolation.undetected@day
    value: 0.05
    source: A supplier's handbook
    status: invented
