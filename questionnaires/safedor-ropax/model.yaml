format: 1
title: SAFEDOR RoPax ship
description: >-
  Risk to life on a generic ro-ro passenger ship of 1,000 GRT or more, from the world fleet's accidents of
  1994 to 2004, with the study's risk control options. The collision tree holds the three fatal paths; its
  other outcomes are lumped together. The options follow the study's wording, which does not give its tables
  of results. The variant "reconciled" does.
credit: >-
  The model and its figures are from "Formal Safety Assessment: FSA - RoPax ships, Details of the Formal
  Safety Assessment", IMO document MSC 85/INF.3, SAFEDOR project, submitted by Denmark, 2008.

contexts:
  occupancy: [full, usual, light]

parameters:
  persons: {label: Persons on board, per: occupancy, value: {full: 1100, usual: 850, light: 600}}
  time_share: {label: Share of the year, per: occupancy, value: {full: 0.25, usual: 0.5, light: 0.25}}
  # The share of those on board who die.
  toll_sinking: {label: Deaths in slow sinking, value: 0.12}
  toll_grounding: {label: Deaths in slow sinking after grounding, per: occupancy, value: 0.12}
  toll_capsize: {label: Deaths in rapid capsize, value: 0.66}
  toll_impact_sinking: {label: Deaths in slow sinking after impact, value: 0.002}
  toll_impact_capsize: {label: Deaths in rapid capsize after impact, value: 0.23}
  toll_machinery: {label: Deaths in a failed evacuation after a machinery fire, value: 0.007}
  toll_evacuation: {label: Deaths in a failed evacuation after another fire, value: 0.08}
  toll_uncontrolled: {label: Deaths in an uncontrolled fire, value: 0.75}

scenarios:
  no_deaths: {label: No loss of life, toll: 0}
  slow_sinking: {label: Slow sinking, toll: toll_sinking}
  slow_sinking_after_grounding: {label: Slow sinking after grounding, toll: toll_grounding}
  slow_sinking_after_impact: {label: Slow sinking after impact, toll: toll_impact_sinking}
  rapid_capsize: {label: Rapid capsize, toll: toll_capsize}
  rapid_capsize_after_impact: {label: Rapid capsize after impact, toll: toll_impact_capsize}
  failed_evacuation_machinery: {label: Failed evacuation after a machinery fire, toll: toll_machinery}
  failed_evacuation: {label: Failed evacuation after another fire, toll: toll_evacuation}
  uncontrolled_fire: {label: Uncontrolled fire, toll: toll_uncontrolled}

metrics:
  PLL: {label: Potential loss of life, unit: fatalities per ship-year, sum: persons * toll, reference: 2.22e-1}
  IR: {label: Individual risk to a person always on board, unit: per year, sum: toll, reference: 2.61e-4}

societal_risk: {fatalities: persons * toll, intolerable: 0.1, negligible: 0.001}

# The exposures are inferred from the study's results for these four groups.
individual_risk:
  metric: IR
  negligible: 1e-6
  groups:
    crew_two_rotations: {label: Crew in two rotations, exposure: 0.25, intolerable: 1e-3}
    crew_three_rotations: {label: Crew in three rotations, exposure: 0.1666667, intolerable: 1e-3}
    passenger_one_week: {label: Passenger for one week a year, exposure: 0.0192308, intolerable: 1e-4}
    passenger_weekly: {label: Passenger with a return trip each week, exposure: 0.1426923, intolerable: 1e-4}

event_trees:
  collision:
    label: Collision
    per: occupancy
    frequency: 1.25e-2 * time_share
    branches:
      at_berth: {probability: 0.37, source: statistics, scenario: no_deaths}
      under_way:
        probability: remainder
        branches:
          minor: {probability: remainder, scenario: no_deaths}
          serious:
            probability: 0.16
            source: statistics
            branches:
              struck:
                probability: remainder
                branches:
                  no_flooding: {probability: remainder, scenario: no_deaths}
                  flooding:
                    probability: 0.5
                    source: expert
                    branches:
                      afloat: {probability: remainder, scenario: no_deaths}
                      sinks:
                        probability: 0.22
                        source: calculation
                        branches:
                          slow_sinking: {probability: 0.5, source: expert, scenario: slow_sinking}
                          rapid_capsize: {probability: remainder, scenario: rapid_capsize}
              striking:
                probability: 0.5
                source: assumption
                branches:
                  no_flooding: {probability: remainder, scenario: no_deaths}
                  flooding:
                    probability: 0.05
                    source: expert
                    status: inferred
                    note: Worked back from the printed figure of its outcome.
                    branches:
                      afloat: {probability: 0.88, source: expert, scenario: no_deaths}
                      slow_sinking: {probability: remainder, scenario: slow_sinking}

  grounding:
    label: Grounding
    per: occupancy
    frequency: 9.57e-3 * time_share
    branches:
      minor: {probability: remainder, scenario: no_deaths}
      serious:
        probability: 0.32
        source: statistics
        branches:
          no_flooding: {probability: remainder, scenario: no_deaths}
          double_bottom_only: {probability: 0.23, source: statistics, scenario: no_deaths}
          above_double_bottom:
            probability: 0.23
            source: statistics
            branches:
              hard_aground: {probability: remainder, scenario: no_deaths}
              floats_free:
                probability: 0.36
                source: statistics
                branches:
                  afloat: {probability: 0.75, source: expert, scenario: no_deaths}
                  slow_sinking: {probability: 0.085, source: expert, scenario: slow_sinking_after_grounding}
                  rapid_capsize: {probability: remainder, scenario: rapid_capsize}

  impact:
    label: Impact
    per: occupancy
    frequency: 1.25e-2 * time_share
    branches:
      minor: {probability: remainder, scenario: no_deaths}
      serious:
        probability: 0.11
        source: statistics
        branches:
          no_flooding: {probability: remainder, scenario: no_deaths}
          flooding:
            probability: 0.24
            source: statistics
            branches:
              afloat: {probability: remainder, scenario: no_deaths}
              aground_upright: {probability: 0.081, source: expert, scenario: no_deaths}
              slow_sinking: {probability: 0.059, source: expert, scenario: slow_sinking_after_impact}
              rapid_capsize: {probability: 0.021, source: expert, scenario: rapid_capsize_after_impact}

  flooding:
    label: Flooding
    per: occupancy
    frequency: 2.39e-3 * time_share
    branches:
      wave_damage:
        probability: 0.32
        source: statistics
        branches:
          bow_door:
            probability: 0.18
            source: statistics
            branches:
              afloat: {probability: 0.4, source: expert, scenario: no_deaths}
              slow_sinking: {probability: 0.1, source: expert, scenario: slow_sinking}
              rapid_capsize: {probability: remainder, scenario: rapid_capsize}
          stern_door:
            probability: 0
            source: statistics
            status: inferred
            note: What its siblings leave.
            branches:
              afloat: {probability: remainder, scenario: no_deaths}
              slow_sinking: {probability: 0.3, source: expert, scenario: no_deaths}
              rapid_capsize: {probability: 0.1, source: expert, scenario: no_deaths}
          hull:
            probability: remainder
            branches:
              afloat: {probability: remainder, scenario: no_deaths}
              slow_sinking: {probability: 0.2, source: expert, scenario: slow_sinking}
              rapid_capsize: {probability: 0.1, source: expert, scenario: rapid_capsize}
      open_doors:
        probability: 0.09
        source: statistics
        branches:
          bow_door:
            probability: remainder
            branches:
              afloat: {probability: 0.8, source: expert, scenario: no_deaths}
              slow_sinking: {probability: remainder, scenario: slow_sinking}
              rapid_capsize: {probability: 0.1, source: expert, scenario: rapid_capsize}
          stern_door:
            probability: 0.5
            source: statistics
            branches:
              afloat: {probability: remainder, scenario: no_deaths}
              slow_sinking: {probability: 0.2, source: expert, scenario: slow_sinking}
      below_vehicle_deck:
        probability: remainder
        branches:
          afloat: {probability: remainder, scenario: no_deaths}
          slow_sinking: {probability: 0.1, source: expert, scenario: slow_sinking}

  fire:
    label: Fire
    per: occupancy
    frequency: 8.28e-3 * time_share
    branches:
      machinery:
        probability: remainder
        branches:
          minor: {probability: remainder, scenario: no_deaths}
          escalation:
            probability: 0.29
            source: statistics
            branches:
              no_or_successful_evacuation: {probability: remainder, scenario: no_deaths}
              unsuccessful_evacuation:
                probability: 0.05
                source: statistics
                status: inferred
                note: Worked back from the printed figure of its outcome.
                scenario: failed_evacuation_machinery
              uncontrolled: {probability: 0.05, source: statistics, scenario: uncontrolled_fire}
      vehicle_deck:
        probability: 0.12
        source: statistics
        branches:
          minor: {probability: remainder, scenario: no_deaths}
          escalation:
            probability: 0.29
            source: statistics
            branches:
              no_or_successful_evacuation: {probability: remainder, scenario: no_deaths}
              unsuccessful_evacuation: {probability: 0.25, source: statistics, scenario: failed_evacuation}
      accommodation:
        probability: 0.24
        source: statistics
        branches:
          minor: {probability: remainder, scenario: no_deaths}
          escalation:
            probability: 0.19
            source: statistics
            branches:
              no_or_successful_evacuation: {probability: remainder, scenario: no_deaths}
              unsuccessful_evacuation:
                probability: 0.2
                source: statistics
                status: inferred
                note: Worked back from the printed figure of its outcome.
                scenario: failed_evacuation

# The study states a rate of 5 %, but all its present values follow from 8 %. The years of training and the
# exchange rate are inferred from them too.
appraisal: {metric: PLL, years: 30, discount_rate: 0.08, currency: USD, limit: 3000000}

costs:
  safety_centre: {label: 1.1 safety and security centre, initial: 158000, annual: 846000}
  log_book: {label: 1.2 electronic log book, initial: 40000, annual: 500}
  second_officer: {label: 1.3 second officer on watch, annual: 846000}
  ecdis: {label: 1.4 ECDIS, initial: 94000, annual: 2000}
  ais: {label: 1.5 AIS integrated with radar, initial: 19000}
  track_control: {label: 1.6 track control, initial: 50000, annual: 200}
  navigator_training: {label: 1.7 navigator training, periodic: 93100, years: [1, 5, 10, 15, 20, 25, 30]}
  bridge_training:
    label: 1.8 bridge resource management training
    periodic: 100700
    years: [1, 5, 10, 15, 20, 25, 30]
  duplicate_compass: {label: 1.9 duplicate gyro compass and GPS, initial: 36500, annual: 3000}
  stability: {label: "2a damage stability, A = 0.95", initial: 792759, annual: 129327, exchange_rate: 1.3677}
  stability_and_time:
    label: "2b damage stability and survival time, A = 0.95"
    initial: 3843793
    annual: 38565
    exchange_rate: 1.3677
  # The study tries the stability options at four round costs.
  usd_4_million: 4000000
  usd_10_million: 10000000
  usd_16_million: 16000000
  usd_22_million: 22000000

options:
  RCO1_25:
    label: 25 % fewer navigation accidents
    frequency: {collision: 0.75, grounding: 0.75, impact: 0.75, flooding.wave_damage: 0.75}
    costs: &navigation
      [safety_centre, log_book, second_officer, ecdis, ais, track_control, navigator_training,
       bridge_training, duplicate_compass]
  RCO1_50:
    label: 50 % fewer navigation accidents
    frequency: {collision: 0.5, grounding: 0.5, impact: 0.5, flooding.wave_damage: 0.5}
    costs: *navigation
  RCO1_75:
    label: 75 % fewer navigation accidents
    frequency: {collision: 0.25, grounding: 0.25, impact: 0.25, flooding.wave_damage: 0.25}
    costs: *navigation
  RCO1_100:
    label: 100 % fewer navigation accidents
    frequency: {collision: 0, grounding: 0, impact: 0, flooding.wave_damage: 0}
    costs: *navigation
  RCO2a_0.80:
    label: Subdivision index of 0.80
    branches:
      collision.under_way.serious.struck.flooding.afloat: 0.8
      impact.serious.flooding.afloat: 0.839
      grounding.serious.above_double_bottom.floats_free.afloat: 0.8
      flooding.wave_damage.bow_door.afloat: 0.8
      flooding.wave_damage.stern_door.afloat: 0.8
      flooding.wave_damage.hull.afloat: 0.8
      flooding.open_doors.bow_door.afloat: 0.8
      flooding.open_doors.stern_door.afloat: 0.8
      flooding.below_vehicle_deck.afloat: 0.9
    costs: [usd_4_million, usd_10_million, usd_16_million, usd_22_million]
  RCO2a_0.85:
    label: Subdivision index of 0.85
    branches:
      collision.under_way.serious.struck.flooding.afloat: 0.85
      impact.serious.flooding.afloat: 0.85
      grounding.serious.above_double_bottom.floats_free.afloat: 0.85
      flooding.wave_damage.bow_door.afloat: 0.85
      flooding.wave_damage.stern_door.afloat: 0.85
      flooding.wave_damage.hull.afloat: 0.85
      flooding.open_doors.bow_door.afloat: 0.85
      flooding.open_doors.stern_door.afloat: 0.85
      flooding.below_vehicle_deck.afloat: 0.9
    costs: [usd_4_million, usd_10_million, usd_16_million, usd_22_million]
  RCO2a_0.90:
    label: Subdivision index of 0.90
    branches:
      collision.under_way.serious.struck.flooding.afloat: 0.9
      impact.serious.flooding.afloat: 0.9
      grounding.serious.above_double_bottom.floats_free.afloat: 0.9
      flooding.wave_damage.bow_door.afloat: 0.9
      flooding.wave_damage.stern_door.afloat: 0.9
      flooding.wave_damage.hull.afloat: 0.9
      flooding.open_doors.bow_door.afloat: 0.9
      flooding.open_doors.stern_door.afloat: 0.9
      flooding.below_vehicle_deck.afloat: 0.9
    costs: [usd_4_million, usd_10_million, usd_16_million, usd_22_million]
  RCO2a_0.95:
    label: Subdivision index of 0.95
    branches:
      collision.under_way.serious.struck.flooding.afloat: 0.95
      impact.serious.flooding.afloat: 0.95
      grounding.serious.above_double_bottom.floats_free.afloat: 0.95
      flooding.wave_damage.bow_door.afloat: 0.95
      flooding.wave_damage.stern_door.afloat: 0.95
      flooding.wave_damage.hull.afloat: 0.95
      flooding.open_doors.bow_door.afloat: 0.95
      flooding.open_doors.stern_door.afloat: 0.95
      flooding.below_vehicle_deck.afloat: 0.95
    costs: [stability, usd_4_million, usd_10_million, usd_16_million, usd_22_million]
  RCO2a_0.99:
    label: Subdivision index of 0.99
    branches:
      collision.under_way.serious.struck.flooding.afloat: 0.99
      impact.serious.flooding.afloat: 0.99
      grounding.serious.above_double_bottom.floats_free.afloat: 0.99
      flooding.wave_damage.bow_door.afloat: 0.99
      flooding.wave_damage.stern_door.afloat: 0.99
      flooding.wave_damage.hull.afloat: 0.99
      flooding.open_doors.bow_door.afloat: 0.99
      flooding.open_doors.stern_door.afloat: 0.99
      flooding.below_vehicle_deck.afloat: 0.99
    costs: [usd_4_million, usd_10_million, usd_16_million, usd_22_million]
  RCO2b_0.80:
    label: Subdivision index of 0.80, and slower sinking
    branches:
      collision.under_way.serious.struck.flooding.afloat: 0.8
      impact.serious.flooding.afloat: 0.839
      grounding.serious.above_double_bottom.floats_free.afloat: 0.8
      flooding.wave_damage.bow_door.afloat: 0.8
      flooding.wave_damage.stern_door.afloat: 0.8
      flooding.wave_damage.hull.afloat: 0.8
      flooding.open_doors.bow_door.afloat: 0.8
      flooding.open_doors.stern_door.afloat: 0.8
      flooding.below_vehicle_deck.afloat: 0.9
      collision.under_way.serious.struck.flooding.sinks.slow_sinking: 0.8
      collision.under_way.serious.striking.flooding.afloat: 0.88
      grounding.serious.above_double_bottom.floats_free.slow_sinking: 0.16
      flooding.wave_damage.bow_door.slow_sinking: 0.16
      flooding.wave_damage.stern_door.slow_sinking: 0.16
      flooding.wave_damage.hull.slow_sinking: 0.16
      flooding.open_doors.bow_door.slow_sinking: 0.16
      impact.serious.flooding.aground_upright: 0.081
      impact.serious.flooding.slow_sinking: 0.064
    costs: [usd_4_million, usd_10_million, usd_16_million, usd_22_million]
  RCO2b_0.85:
    label: Subdivision index of 0.85, and slower sinking
    branches:
      collision.under_way.serious.struck.flooding.afloat: 0.85
      impact.serious.flooding.afloat: 0.85
      grounding.serious.above_double_bottom.floats_free.afloat: 0.85
      flooding.wave_damage.bow_door.afloat: 0.85
      flooding.wave_damage.stern_door.afloat: 0.85
      flooding.wave_damage.hull.afloat: 0.85
      flooding.open_doors.bow_door.afloat: 0.85
      flooding.open_doors.stern_door.afloat: 0.85
      flooding.below_vehicle_deck.afloat: 0.9
      collision.under_way.serious.struck.flooding.sinks.slow_sinking: 0.85
      collision.under_way.serious.striking.flooding.afloat: 0.88
      grounding.serious.above_double_bottom.floats_free.slow_sinking: 0.1275
      flooding.wave_damage.bow_door.slow_sinking: 0.1275
      flooding.wave_damage.stern_door.slow_sinking: 0.1275
      flooding.wave_damage.hull.slow_sinking: 0.1275
      flooding.open_doors.bow_door.slow_sinking: 0.1275
      impact.serious.flooding.aground_upright: 0.075465839
      impact.serious.flooding.slow_sinking: 0.063354037
    costs: [usd_4_million, usd_10_million, usd_16_million, usd_22_million]
  RCO2b_0.90:
    label: Subdivision index of 0.90, and slower sinking
    branches:
      collision.under_way.serious.struck.flooding.afloat: 0.9
      impact.serious.flooding.afloat: 0.9
      grounding.serious.above_double_bottom.floats_free.afloat: 0.9
      flooding.wave_damage.bow_door.afloat: 0.9
      flooding.wave_damage.stern_door.afloat: 0.9
      flooding.wave_damage.hull.afloat: 0.9
      flooding.open_doors.bow_door.afloat: 0.9
      flooding.open_doors.stern_door.afloat: 0.9
      flooding.below_vehicle_deck.afloat: 0.9
      collision.under_way.serious.struck.flooding.sinks.slow_sinking: 0.9
      collision.under_way.serious.striking.flooding.afloat: 0.9
      grounding.serious.above_double_bottom.floats_free.slow_sinking: 0.09
      flooding.wave_damage.bow_door.slow_sinking: 0.09
      flooding.wave_damage.stern_door.slow_sinking: 0.09
      flooding.wave_damage.hull.slow_sinking: 0.09
      flooding.open_doors.bow_door.slow_sinking: 0.09
      impact.serious.flooding.aground_upright: 0.050310559
      impact.serious.flooding.slow_sinking: 0.044720497
    costs: [usd_4_million, usd_10_million, usd_16_million, usd_22_million]
  RCO2b_0.95:
    label: Subdivision index of 0.95, and slower sinking
    branches:
      collision.under_way.serious.struck.flooding.afloat: 0.95
      impact.serious.flooding.afloat: 0.95
      grounding.serious.above_double_bottom.floats_free.afloat: 0.95
      flooding.wave_damage.bow_door.afloat: 0.95
      flooding.wave_damage.stern_door.afloat: 0.95
      flooding.wave_damage.hull.afloat: 0.95
      flooding.open_doors.bow_door.afloat: 0.95
      flooding.open_doors.stern_door.afloat: 0.95
      flooding.below_vehicle_deck.afloat: 0.95
      collision.under_way.serious.struck.flooding.sinks.slow_sinking: 0.95
      collision.under_way.serious.striking.flooding.afloat: 0.95
      grounding.serious.above_double_bottom.floats_free.slow_sinking: 0.0475
      flooding.wave_damage.bow_door.slow_sinking: 0.0475
      flooding.wave_damage.stern_door.slow_sinking: 0.0475
      flooding.wave_damage.hull.slow_sinking: 0.0475
      flooding.open_doors.bow_door.slow_sinking: 0.0475
      impact.serious.flooding.aground_upright: 0.02515528
      impact.serious.flooding.slow_sinking: 0.023602484
    costs: [stability_and_time, usd_4_million, usd_10_million, usd_16_million, usd_22_million]
  RCO2b_0.99:
    label: Subdivision index of 0.99, and slower sinking
    branches:
      collision.under_way.serious.struck.flooding.afloat: 0.99
      impact.serious.flooding.afloat: 0.99
      grounding.serious.above_double_bottom.floats_free.afloat: 0.99
      flooding.wave_damage.bow_door.afloat: 0.99
      flooding.wave_damage.stern_door.afloat: 0.99
      flooding.wave_damage.hull.afloat: 0.99
      flooding.open_doors.bow_door.afloat: 0.99
      flooding.open_doors.stern_door.afloat: 0.99
      flooding.below_vehicle_deck.afloat: 0.99
      collision.under_way.serious.struck.flooding.sinks.slow_sinking: 0.99
      collision.under_way.serious.striking.flooding.afloat: 0.99
      grounding.serious.above_double_bottom.floats_free.slow_sinking: 0.0099
      flooding.wave_damage.bow_door.slow_sinking: 0.0099
      flooding.wave_damage.stern_door.slow_sinking: 0.0099
      flooding.wave_damage.hull.slow_sinking: 0.0099
      flooding.open_doors.bow_door.slow_sinking: 0.0099
      impact.serious.flooding.aground_upright: 0.005031056
      impact.serious.flooding.slow_sinking: 0.004919255
    costs: [usd_4_million, usd_10_million, usd_16_million, usd_22_million]
  RCO3.1_5:
    label: 5 % fewer fires
    frequency: {fire: 0.95}
  RCO3.1_10:
    label: 10 % fewer fires
    frequency: {fire: 0.9}
  RCO3.1_20:
    label: 20 % fewer fires
    frequency: {fire: 0.8}
  RCO3.1_50:
    label: 50 % fewer fires
    frequency: {fire: 0.5}
  RCO3.2_0.20:
    label: Machinery fires escalate with probability 0.20
    branches:
      fire.machinery.escalation: 0.2
  RCO3.2_0.10:
    label: Machinery fires escalate with probability 0.10
    branches:
      fire.machinery.escalation: 0.1
  RCO3.2_0.01:
    label: Machinery fires escalate with probability 0.01
    branches:
      fire.machinery.escalation: 0.01
  RCO3.3_0.20:
    label: Vehicle deck fires escalate with probability 0.20
    branches:
      fire.vehicle_deck.escalation: 0.2
  RCO3.3_0.10:
    label: Vehicle deck fires escalate with probability 0.10
    branches:
      fire.vehicle_deck.escalation: 0.1
  RCO3.3_0.01:
    label: Vehicle deck fires escalate with probability 0.01
    branches:
      fire.vehicle_deck.escalation: 0.01
  RCO3.4_0.10:
    label: Accommodation fires escalate with probability 0.10
    branches:
      fire.accommodation.escalation: 0.1
  RCO3.4_0.05:
    label: Accommodation fires escalate with probability 0.05
    branches:
      fire.accommodation.escalation: 0.05
  RCO3.4_0.01:
    label: Accommodation fires escalate with probability 0.01
    branches:
      fire.accommodation.escalation: 0.01
  RCO3.2-3.4_0.10:
    label: All fires escalate with probability 0.10
    branches:
      fire.machinery.escalation: 0.1
      fire.vehicle_deck.escalation: 0.1
      fire.accommodation.escalation: 0.1
  RCO4_25:
    label: 25 % fewer deaths, except in rapid capsize
    scale:
      toll_sinking: 0.75
      toll_grounding: 0.75
      toll_impact_sinking: 0.75
      toll_machinery: 0.75
      toll_evacuation: 0.75
      toll_uncontrolled: 0.75
  RCO4_50:
    label: 50 % fewer deaths, except in rapid capsize
    scale:
      toll_sinking: 0.5
      toll_grounding: 0.5
      toll_impact_sinking: 0.5
      toll_machinery: 0.5
      toll_evacuation: 0.5
      toll_uncontrolled: 0.5
  RCO4_75:
    label: 75 % fewer deaths, except in rapid capsize
    scale:
      toll_sinking: 0.25
      toll_grounding: 0.25
      toll_impact_sinking: 0.25
      toll_machinery: 0.25
      toll_evacuation: 0.25
      toll_uncontrolled: 0.25
  RCO4_100:
    label: 100 % fewer deaths, except in rapid capsize
    scale:
      toll_sinking: 0.0
      toll_grounding: 0.0
      toll_impact_sinking: 0.0
      toll_machinery: 0.0
      toll_evacuation: 0.0
      toll_uncontrolled: 0.0

variants:
  # Three departures from the study's wording, found by working back from its tables of options.
  reconciled:
    title: SAFEDOR RoPax ship, reconciled with the study's tables of options
    metrics: {PLL: {reference: null}, IR: {reference: null}}
    parameters:
      toll_grounding:
        value: {full: 0.12, usual: 0.03, light: 0.03}
        status: {usual: inferred, light: inferred}
        note: Annex II, Table 15 prints the 3 %. Which occupancies it applies to is inferred.
    options:
      # RCO1 scales all flooding by 32 % of the cut. RCO2 leaves two kinds of flooding as they were.
      RCO1_25: {frequency: {flooding.wave_damage: null, flooding: 0.92}}
      RCO1_50: {frequency: {flooding.wave_damage: null, flooding: 0.84}}
      RCO1_75: {frequency: {flooding.wave_damage: null, flooding: 0.76}}
      RCO1_100: {frequency: {flooding.wave_damage: null, flooding: 0.68}}
      RCO2a_0.80: &unchanged
        branches: {flooding.open_doors.stern_door.afloat: null, flooding.below_vehicle_deck.afloat: null}
      RCO2a_0.85: *unchanged
      RCO2a_0.90: *unchanged
      RCO2a_0.95: *unchanged
      RCO2a_0.99: *unchanged
      RCO2b_0.80: *unchanged
      RCO2b_0.85: *unchanged
      RCO2b_0.90: *unchanged
      RCO2b_0.95: *unchanged
      RCO2b_0.99: *unchanged
