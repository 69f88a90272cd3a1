format: 1
title: Machinery-space fire and explosion
description: >-
  Loss of life and money from fires and explosions in the machinery space of an oil tanker or a container
  vessel. Most inputs are distributions, so simulate it. The names are those of the study's appendix. Its
  appendix and its chapter 5 differ on the leak rates: chapter 5 gives the published results.
credit: >-
  The model and its figures are the work of Katarina Lindgren and Mateusz Sosnowski, "Safety Assessment for
  Oil Tankers and Container Vessels Focused on Fire and Explosion in the Machinery Space", Report 5312, Lund
  University with Germanischer Lloyd, 2009.

parameters:
  leak_rate_pumps:
    label: Leaks a year per unit, pumps
    value: triangular(minimum=1.098, mode=1.22, maximum=1.342)
    source: statistics
    status: inferred
    note: The printed mode, with the stated limits of 10 %.
  count_pumps:
    label: Number on board, pumps
    value: triangular(minimum=11, mode=18, maximum=25)
    source: statistics_and_expert
  leak_rate_boiler:
    label: Leaks a year per unit, boiler
    value: triangular(minimum=0.162, mode=0.18, maximum=0.198)
    source: statistics
    status: inferred
    note: The printed mode, with the stated limits of 10 %.
  count_boiler:
    label: Number on board, boiler
    value: triangular(minimum=2, mode=2, maximum=4)
    source: statistics_and_expert
  leak_rate_generator:
    label: Leaks a year per unit, generator
    value: triangular(minimum=0.009, mode=0.01, maximum=0.011)
    source: statistics
    status: inferred
    note: The printed mode, with the stated limits of 10 %.
  count_generator:
    label: Number on board, generator
    value: triangular(minimum=3, mode=3, maximum=4)
    source: statistics_and_expert
  leak_rate_main_engine:
    label: Leaks a year per unit, main engine
    value: triangular(minimum=0.279, mode=0.31, maximum=0.341)
    source: statistics
    status: inferred
    note: The printed mode, with the stated limits of 10 %.
  count_main_engine: {label: "Number on board, main engine", value: 1, source: statistics_and_expert}
  leak_rate_separators:
    label: Leaks a year per unit, separators
    value: triangular(minimum=0.144, mode=0.16, maximum=0.176)
    source: statistics
    status: inferred
    note: The printed mode, with the stated limits of 10 %.
  count_separators:
    label: Number on board, separators
    value: triangular(minimum=4, mode=6, maximum=8)
    source: statistics_and_expert
  leak_rate_valves:
    label: Leaks a year per unit, valves
    value: triangular(minimum=0.064503, mode=0.07167, maximum=0.078837)
    source: statistics
    status: inferred
    note: The printed 21.5 leaks a year over 300 valves, with limits of 10 %.
  count_valves:
    label: Number on board, valves
    value: triangular(minimum=200, mode=300, maximum=400)
    source: statistics_and_expert
  critical_leakage:
    label: Share of leaks large enough to ignite
    value: uniform(minimum=0.005, maximum=0.015)
    source: expert
  hot_surface:
    label: Chance that a leak meets a hot surface
    value: uniform(minimum=0.01, maximum=0.04)
    source: expert
  other_ignition:
    label: Multiplier for other ignition sources
    value: uniform(minimum=1.08, maximum=1.47)
    source: statistics
  leaks:
    label: Leaks per ship-year
    value: >-
      leak_rate_pumps * count_pumps + leak_rate_boiler * count_boiler + leak_rate_generator * count_generator
      + leak_rate_main_engine * count_main_engine + leak_rate_separators * count_separators + leak_rate_valves
      * count_valves
  frequency_oreda:
    label: Fires per ship-year from component data
    value: leaks * critical_leakage * hot_surface * other_ignition
    status: inferred
    note: The product form is inferred. It gives the printed 0.0144.
  frequency_database:
    label: Fires per ship-year from casualty databases (29 in 24814 ship-years)
    value: 0.0012
    source: statistics
    note: The study gave it a spread that it does not state. Here it is fixed.
  frequency_nk:
    label: Fires per ship-year from the Nippon Kaiji Kyokai survey (66 in about 64000 ship-years)
    value: 0.0011
    source: statistics
    note: The study gave it a spread that it does not state. Here it is fixed.
  weight_database: {label: Credibility weight of the source, value: 0.6, source: expert}
  weight_nk: {label: Credibility weight of the source, value: 0.3, source: expert}
  weight_oreda: {label: Credibility weight of the source, value: 0.1, source: expert}
  frequency:
    label: Initiating frequency per ship-year
    value: weight_database * frequency_database + weight_nk * frequency_nk + weight_oreda * frequency_oreda
  D4_factor:
    label: Spread of D4 about half the detected fires
    value: triangular(minimum=0.8, mode=1, maximum=1.2)
    source: expert
    status: inferred
    note: Stands in for a triangular distribution whose limits depend on D3.
  SAc1: {label: "Equivalent fatalities: undetected fire", value: 0, source: expert}
  SAc2:
    label: Fatalities in a fatal incident
    value: beta(alpha=0.5, beta=25, minimum=1, maximum=25)
    source: statistics_and_expert
  SAc3:
    label: Equivalent fatalities in a non-fatal incident
    value: beta(alpha=1, beta=50, minimum=0, maximum=1)
    source: statistics_and_expert
  ship_price:
    label: Newbuilding price, USD
    value: beta(alpha=2.37, beta=13.53, minimum=5000000, maximum=300000000)
    source: statistics
  FIc1: {label: "Total loss, USD", value: 0.6 * ship_price, source: expert}
  FIc2: {label: "Fire never extinguished, USD", value: FIc1}
  FIc3:
    label: Lost income, USD per day
    value: pert(minimum=5000, mode=20000, maximum=70000)
    source: expert
  FIc4: {label: "Days off hire: undetected fire", value: 0, source: expert}
  FIc5: {label: "Repairs, USD: undetected fire", value: "uniform(minimum=0, maximum=20000)", source: expert}
  FIc6: {label: "Minor loss, USD: undetected fire", value: FIc3 * FIc4 + FIc5}
  FIc7:
    label: "Days off hire: portable or sprinkler"
    value: beta(alpha=1.1, beta=15.5, minimum=0, maximum=30)
    source: statistics_and_expert
  FIc8:
    label: "Repairs, USD per day: portable or sprinkler"
    value: uniform(minimum=2500, maximum=25000)
    source: statistics_and_expert
  FIc9: {label: "Minor loss, USD: portable or sprinkler", value: FIc7 * (FIc3 + FIc8)}
  FIc10:
    label: "Days off hire: CO2"
    value: beta(alpha=1.1, beta=5.5, minimum=0, maximum=180)
    source: statistics_and_expert
  FIc11:
    label: "Repairs, USD per day: CO2"
    value: uniform(minimum=5000, maximum=50000)
    source: statistics_and_expert
  FIc12: {label: "Minor loss, USD: CO2", value: FIc10 * (FIc3 + FIc11)}
  FIc13:
    label: "Days off hire: fire fighting"
    value: pert(minimum=0, mode=22.5, maximum=180)
    source: statistics_and_expert
  FIc14:
    label: "Repairs, USD per day: fire fighting"
    value: uniform(minimum=5000, maximum=50000)
    source: statistics_and_expert
  FIc15: {label: "Minor loss, USD: fire fighting", value: FIc13 * (FIc3 + FIc14)}
  FIc16:
    label: "Minor loss, USD: explosion without fire"
    value: uniform(minimum=10000, maximum=1000000)
    source: expert
  fleet_size: {label: Ships built 1998 or later (2526 + 2520), value: 5046, source: statistics}
  ship_life: {label: Years, value: 25, source: statistics}
  value_of_life: {label: USD per statistical life, value: 6000000, source: statistics_and_expert}

# The study has no gates. These trees only group the nodes.
fault_trees:
  barriers:
    label: Course of the incident
    plain_names: true
    nodes:
      E1:
        label: Incident starts with an explosion
        probability: triangular(minimum=0.118, mode=0.168, maximum=0.202)
        source: statistics_and_expert
      F1: {label: "Fire, given no explosion", probability: 1, source: definition}
      F2:
        label: Fire follows an explosion
        probability: triangular(minimum=0.667, mode=0.833, maximum=1)
        source: statistics_and_expert
      D1: {label: Fire after an explosion goes undetected, probability: 0, source: expert}
      D2:
        label: Fire after an explosion is detected early
        probability: triangular(minimum=0.6, mode=0.75, maximum=0.9)
        source: expert
      D3:
        label: Fire without explosion goes undetected
        probability: uniform(minimum=0, maximum=0.1)
        source: expert
      D4:
        label: Fire without explosion is detected early
        probability: D4_factor * (1 - D3) / 2
        status: inferred
        note: Table E.4 defines D4 by itself. Section 6.1.3 shows that D3 is meant.
      P1:
        label: Portable extinguishers succeed (explosion, early detection)
        probability: triangular(minimum=0, mode=0.2, maximum=0.4)
        source: statistics_and_expert
      P2:
        label: Portable extinguishers succeed (explosion, late detection)
        probability: triangular(minimum=0, mode=0.1, maximum=0.2)
        source: statistics_and_expert
      P3:
        label: Portable extinguishers succeed (no explosion, early detection)
        probability: triangular(minimum=0.35, mode=0.5, maximum=0.55)
        source: statistics_and_expert
      P4:
        label: Portable extinguishers succeed (no explosion, late detection)
        probability: triangular(minimum=0, mode=0.1, maximum=0.2)
        source: statistics_and_expert
      S1:
        label: Local sprinkler succeeds
        probability: uniform(minimum=0.017, maximum=0.064)
        source: statistics_and_expert
      C1:
        label: CO2 system succeeds
        probability: triangular(minimum=0.28, mode=0.35, maximum=0.42)
        source: statistics_and_expert
      FF1:
        label: Fire fighting succeeds
        probability: triangular(minimum=0.6, mode=0.8, maximum=1)
        source: statistics_and_expert
  survival:
    label: No fatality
    plain_names: true
    nodes:
      SAp1: {label: "No fatality: undetected fire", probability: 1, source: expert}
      SAp2:
        label: "No fatality: explosion, portable"
        probability: pert(minimum=0.75, mode=0.96, maximum=1)
        source: expert
      SAp3:
        label: "No fatality: explosion, sprinkler"
        probability: pert(minimum=0.75, mode=0.96, maximum=1)
        source: expert
      SAp4:
        label: "No fatality: explosion, CO2"
        probability: pert(minimum=0.75, mode=0.94, maximum=1)
        source: expert
      SAp5:
        label: "No fatality: explosion, fire fighting"
        probability: pert(minimum=0.75, mode=0.92, maximum=1)
        source: expert
      SAp6:
        label: "No fatality: explosion, not extinguished"
        probability: pert(minimum=0.75, mode=0.9, maximum=1)
        source: expert
      SAp7:
        label: "No fatality: no explosion, portable"
        probability: pert(minimum=0.75, mode=0.98, maximum=1)
        source: expert
      SAp8:
        label: "No fatality: no explosion, sprinkler"
        probability: pert(minimum=0.75, mode=0.98, maximum=1)
        source: expert
      SAp9:
        label: "No fatality: no explosion, CO2"
        probability: pert(minimum=0.75, mode=0.96, maximum=1)
        source: expert
      SAp10:
        label: "No fatality: no explosion, fire fighting"
        probability: pert(minimum=0.75, mode=0.94, maximum=1)
        source: expert
      SAp11:
        label: "No fatality: no explosion, not extinguished"
        probability: pert(minimum=0.75, mode=0.92, maximum=1)
        source: expert
      SAp12:
        label: "No fatality: explosion without fire"
        probability: pert(minimum=0.75, mode=1, maximum=1)
        source: expert
  salvage:
    label: No total loss
    plain_names: true
    nodes:
      FIp1: {label: "No total loss: undetected fire", probability: 1, source: expert}
      FIp2: {label: "No total loss: not extinguished", probability: 0, source: expert}
      FIp3: {label: "No total loss: portable", probability: 1, source: expert}
      FIp4: {label: "No total loss: sprinkler", probability: 1, source: expert}
      FIp5: {label: "No total loss: explosion without fire", probability: 1, source: expert}
      FIp6:
        label: "No total loss: explosion, CO2"
        probability: pert(minimum=0.75, mode=0.98, maximum=1)
        source: expert
      FIp7:
        label: "No total loss: explosion, fire fighting"
        probability: pert(minimum=0.75, mode=0.94, maximum=1)
        source: expert
      FIp8:
        label: "No total loss: no explosion, CO2"
        probability: pert(minimum=0.75, mode=1, maximum=1)
        source: expert
      FIp9:
        label: "No total loss: no explosion, fire fighting"
        probability: pert(minimum=0.75, mode=0.96, maximum=1)
        source: expert

event_trees:
  incident:
    label: Fire or explosion in the machinery space
    frequency: frequency
    branches:
      explosion:
        when: E1
        branches:
          no_fire: {unless: F2, scenario: explosion_only}
          fire:
            when: F2
            branches:
              undetected: {probability: D1, scenario: undetected}
              early:
                probability: D2
                branches:
                  put_out: {when: P1, scenario: explosion_portable}
                  portable_fails: {unless: P1, then: after_explosion}
              late:
                probability: remainder
                branches:
                  put_out: {when: P2, scenario: explosion_portable}
                  portable_fails: {unless: P2, then: after_explosion}
      no_explosion:
        unless: E1
        branches:
          no_fire: {unless: F1, scenario: nothing}
          fire:
            when: F1
            branches:
              undetected: {probability: D3, scenario: undetected}
              early:
                probability: D4
                branches:
                  put_out: {when: P3, scenario: portable}
                  portable_fails: {unless: P3, then: after_fire}
              late:
                probability: remainder
                branches:
                  put_out: {when: P4, scenario: portable}
                  portable_fails: {unless: P4, then: after_fire}
    forks:
      after_explosion:
        put_out: {when: S1, scenario: explosion_sprinkler}
        sprinkler_fails:
          unless: S1
          branches:
            put_out: {when: C1, scenario: explosion_co2}
            co2_fails:
              unless: C1
              branches:
                put_out: {when: FF1, scenario: explosion_fire_fighting}
                not_put_out: {unless: FF1, scenario: explosion_not_extinguished}
      after_fire:
        put_out: {when: S1, scenario: sprinkler}
        sprinkler_fails:
          unless: S1
          branches:
            put_out: {when: C1, scenario: co2}
            co2_fails:
              unless: C1
              branches:
                put_out: {when: FF1, scenario: fire_fighting}
                not_put_out: {unless: FF1, scenario: not_extinguished}

# Lives and money each have their own chance of a minor outcome. An injury counts as a tenth of a death.
scenarios:
  nothing:
    {label: Neither fire nor explosion, survived: 1, hurt: 0, killed: 0, saved: 1, repair: 0}
  explosion_only:
    {label: Explosion with no fire,
     survived: SAp12, hurt: SAc3, killed: SAc2, saved: FIp5, repair: FIc16}
  undetected:
    {label: "Fire, undetected",
     survived: SAp1, hurt: SAc1, killed: SAc1, saved: FIp1, repair: FIc6}
  explosion_portable:
    {label: "Explosion and fire, put out with portable extinguishers",
     survived: SAp2, hurt: SAc3, killed: SAc2, saved: FIp3, repair: FIc9}
  explosion_sprinkler:
    {label: "Explosion and fire, put out by the sprinkler",
     survived: SAp3, hurt: SAc3, killed: SAc2, saved: FIp4, repair: FIc9}
  explosion_co2:
    {label: "Explosion and fire, put out with CO2",
     survived: SAp4, hurt: SAc3, killed: SAc2, saved: FIp6, repair: FIc12}
  explosion_fire_fighting:
    {label: "Explosion and fire, put out by fire fighting",
     survived: SAp5, hurt: SAc3, killed: SAc2, saved: FIp7, repair: FIc15}
  explosion_not_extinguished:
    {label: "Explosion and fire, not extinguished",
     survived: SAp6, hurt: SAc3, killed: SAc2, saved: FIp2, repair: FIc2}
  portable:
    {label: "Fire, put out with portable extinguishers",
     survived: SAp7, hurt: SAc3, killed: SAc2, saved: FIp3, repair: FIc9}
  sprinkler:
    {label: "Fire, put out by the sprinkler",
     survived: SAp8, hurt: SAc3, killed: SAc2, saved: FIp4, repair: FIc9}
  co2:
    {label: "Fire, put out with CO2",
     survived: SAp9, hurt: SAc3, killed: SAc2, saved: FIp8, repair: FIc12}
  fire_fighting:
    {label: "Fire, put out by fire fighting",
     survived: SAp10, hurt: SAc3, killed: SAc2, saved: FIp9, repair: FIc15}
  not_extinguished:
    {label: "Fire, not extinguished",
     survived: SAp11, hurt: SAc3, killed: SAc2, saved: FIp2, repair: FIc2}

metrics:
  PLL:
    label: Potential loss of life
    unit: equivalent fatalities per ship-year
    sum: survived * hurt + (1 - survived) * killed
    reference: 3.02e-4
  loss_usd:
    label: Financial loss
    unit: USD per ship-year
    sum: saved * repair + (1 - saved) * FIc1
    reference: 11510
  incidents: {label: Incidents, unit: per ship-year, formula: frequency, reference: 2.51e-3}
  component_frequency:
    label: Incidents from component data alone
    unit: per ship-year
    formula: frequency_oreda
    reference: 1.4362e-2
  fatal_frequency: {label: Fatal incidents, unit: per ship-year, sum: 1 - survived, reference: 1.8e-4}
  total_loss_frequency: {label: Total losses, unit: per ship-year, sum: 1 - saved, reference: 3.0e-4}
  fatal_probability:
    label: Chance of a death
    unit: per incident
    formula: fatal_frequency / frequency
    reference: 0.070
  total_loss_probability:
    label: Chance of total loss
    unit: per incident
    formula: total_loss_frequency / frequency
    reference: 0.12
  lives_per_incident:
    label: Lives lost
    unit: equivalent fatalities per incident
    formula: PLL / frequency
    reference: 0.1203
  lives_per_fatal_incident: {label: Deaths, unit: per fatal incident, formula: SAc2, reference: 1.48}
  usd_per_incident:
    label: Money lost
    unit: USD per incident
    formula: loss_usd / frequency
    reference: 4.6e6
  usd_per_total_loss:
    label: Money lost with the ship
    unit: USD per total loss
    formula: FIc1
    reference: 2.916e7
  incident_probability_in_ship_life:
    label: Chance of an incident
    unit: per ship life
    formula: 1 - exp(-frequency * ship_life)
    reference: 0.061
  fleet_incidents:
    label: Incidents in the fleet
    unit: per year
    formula: fleet_size * frequency
    reference: 12.64
  fleet_lives: {label: Lives lost in the fleet, unit: per year, formula: fleet_size * PLL, reference: 1.52}
  fleet_usd:
    label: Money lost in the fleet
    unit: USD per year
    formula: fleet_size * loss_usd
    reference: 5.81e7

# The study's savings from these two cannot be rebuilt from what it prints, so they have no costs here.
options:
  safety_policy:
    label: 25 % fewer incidents
    scale: {frequency: 0.75}
  full_sprinkler:
    label: A sprinkler with full coverage in place of CO2
    set: {C1: "uniform(minimum=0.17, maximum=0.64)"}

variants:
  # The leak rates and the hot-surface factor of Tables E.1 and E.2, which do not give the published results.
  appendix_frequency_inputs:
    title: Machinery-space fire and explosion, with the appendix's leak rates
    parameters:
      leak_rate_pumps: {value: "triangular(minimum=0.279, mode=0.31, maximum=0.341)", status: null, note: null}
      leak_rate_boiler: {value: "triangular(minimum=0.029, mode=0.032, maximum=0.035)", status: null, note: null}
      leak_rate_generator: {value: "triangular(minimum=0.019, mode=0.021, maximum=0.023)", status: null, note: null}
      leak_rate_main_engine: {value: "triangular(minimum=0.174, mode=0.194, maximum=0.213)", status: null, note: null}
      leak_rate_separators: {value: "triangular(minimum=0.094, mode=0.104, maximum=0.114)", status: null, note: null}
      leak_rate_valves: {value: "triangular(minimum=0.231, mode=0.257, maximum=0.282)", status: null, note: null}
      hot_surface: {value: "uniform(minimum=0.01, maximum=0.05)"}
