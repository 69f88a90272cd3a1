# The risk model that the answers go into. Every figure is invented. A study can do without this file.
# Try it: elicit risk evaluate model.yaml
format: 1
title: Flooding of a basement archive (invented)

contexts:
  time: [day, night]

parameters:
  storms:
    label: Storms that send water towards the building
    unit: per year
    per: time
    value: {day: 0.05, night: 0.15}
    status: invented

# How uncertain a node is taken to be in a simulation, by its source.
confidence: {expert: medium, statistics: high}

# A fault tree joins causes with "and" and "or". Its nodes are named tree.node, as in gate.alarm_fails.
fault_trees:
  gate:
    label: Flood gate
    per: [time]
    top: {label: The gate is not closed in time, or: [alarm_fails, caretaker_late]}
    nodes:
      # A node whose source is "expert" needs a question. Its value here stands until the panel has answered.
      alarm_fails: {label: Alarm fails, source: expert, probability: 0.05}
      caretaker_late: {label: Caretaker comes too late, source: expert, probability: {day: 0.05, night: 0.3}}
  pump:
    label: Pump
    top: {label: The pump fails, or: [no_power, breakdown]}
    gates:
      no_power: {label: No power, and: [power_cut, generator_fails]}
    nodes:
      power_cut: {label: Power cut, source: expert, probability: 0.2}
      generator_fails: {label: Generator does not start, source: statistics, probability: 0.1}
      breakdown: {label: Pump breaks down, source: expert, probability: 0.008}

# The event tree follows a storm to its end. "when" takes a branch if a fault tree's top event happens.
event_trees:
  storm:
    label: Storm
    per: [time]
    frequency: storms
    branches:
      kept_out: {unless: gate, scenario: dry}
      water_gets_in:
        when: gate
        branches:
          pumped_out: {unless: pump, scenario: wet_floor}
          not_pumped_out: {when: pump, scenario: flooded}

scenarios:
  dry: {label: The basement stays dry, damage: 0}
  wet_floor: {label: The floor gets wet, damage: 5000}
  flooded: {label: The archive is flooded, damage: 2000000}

# The safety levels: each sums frequency times consequence over all ends of the event tree.
metrics:
  loss: {label: Expected damage, unit: EUR per year, sum: damage}
