# Invented.
format: 1
parameters: {leaks: 0.01, deaths: 1}
fault_trees:
  fire:
    top: {and: [missed, ignites]}
    nodes:
      missed: {probability: 0.1, source: expert}
      ignites: {probability: 0.1, source: expert}
event_trees:
  leak:
    frequency: leaks
    branches:
      burns: {when: fire, scenario: fire}
      safe: {unless: fire, scenario: none}
scenarios: {none: {killed: 0}, fire: {killed: deaths}}
metrics: {PLL: {sum: killed, unit: deaths per year}}
