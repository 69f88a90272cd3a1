# Invented.
format: 1
fault_trees:
  fire:
    top: {and: [ignites, spreads, valve]}
    nodes:
      ignites: {probability: 0.1, source: expert}
      spreads: {probability: 0.1, source: expert}
      valve: {probability: 0.1, source: expert}
event_trees:
  leak:
    frequency: 2
    branches:
      small: {probability: 0.7, source: expert, scenario: none}
      medium: {probability: 0.2, source: expert, scenario: some}
      large:
        probability: 0.1
        source: expert
        branches:
          burns: {when: fire, scenario: much}
          safe: {unless: fire, scenario: some}
scenarios: {none: {cost: 0}, some: {cost: 10}, much: {cost: 1000}}
metrics: {loss: {sum: cost, unit: EUR}}
