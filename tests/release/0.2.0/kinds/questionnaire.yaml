# Invented.
format: 1
title: Every kind of question
tiers:
  t:
    premise: Picture 100 leaks.
    questions:
      ignites: {text: "How many ignite?", feeds: fire.ignites}
      spreads: {text: "How many spread?", kind: range, feeds: fire.spreads}
      fails: {text: "In how many does the valve fail?", kind: quantiles, feeds: fire.valve}
      hours: {text: "How long is the repair?", kind: quantiles, unit: hours, minimum: 0, scale: log, feeds: nothing}
      size:
        text: How large are they?
        kind: shares
        options: {small: Small, medium: Medium, large: Large}
        feeds: {small: leak.small, medium: leak.medium, large: leak.large}
      causes: {text: Rank them., kind: ranking, options: {rust: Rust, impact: Impact, frost: Frost}, feeds: nothing}
      height: {text: "How high is the tank?", kind: quantiles, unit: m, true_value: 31.4159}
      age: {text: "How old is the tank?", kind: quantiles, unit: years, true_value: 27.1828}
