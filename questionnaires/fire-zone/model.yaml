format: 1
title: Fire zone screened space by space (invented inputs)
description: >-
  A pattern for screening a passenger ship's fire risk space by space. Every input is invented, so the results
  describe no real ship. The paper prints its formulas but almost none of its inputs, and its own results
  cannot be rebuilt. That a fire harms only if first aid and the insulation fail and it spreads is our assumption.
credit: >-
  The formulas are from Luis Guarin, Jonathan Logan, Jayanta Majumder, Romanas Puisa, Andrzej Jasionowski and
  Dracos Vassalos, "Design for Fire Safety", Safety at Sea Ltd and the Ship Stability Research Centre, Glasgow.

contexts:
  space: [cabin, galley, store]

parameters:
  ignition_rate:
    label: Fires for the use of the space
    unit: per m² and year
    per: space
    value: {cabin: 2e-5, galley: 4e-4, store: 5e-5}
    status: invented
  area:
    label: Floor area
    unit: m²
    per: space
    value: {cabin: 17, galley: 120, store: 40}
    status: invented
  bulkhead_mean:
    label: Temperature behind the bulkhead, mean
    unit: °C
    per: space
    value: {cabin: 160, galley: 160, store: 220}
    status: invented
  bulkhead_sd:
    label: Temperature behind the bulkhead, standard deviation
    unit: °C
    per: space
    value: {cabin: 30, galley: 30, store: 50}
    status: invented
  ignition_mean:
    label: Ignition temperature next door, mean
    unit: °C
    per: space
    value: {cabin: 200, galley: 250, store: 200}
    status: invented
  ignition_sd:
    label: Ignition temperature next door, standard deviation
    unit: °C
    per: space
    value: {cabin: 40, galley: 40, store: 40}
    status: invented
  mean_fatalities:
    label: Mean number of deaths if the fire escalates
    per: space
    value: {cabin: 0.5, galley: 1, store: 3}
    status: invented

fault_trees:
  first_aid:
    label: First aid
    per: space
    # As printed: first aid fails when the system and either of the manual attempts fail.
    top: {label: First aid fails, and: [automatic, manual]}
    gates:
      automatic: {label: Automatic suppression fails, nand: [system_present, system_works, system_suppresses]}
      manual: {label: Manual suppression fails, or: [occupant, staff]}
      occupant: {label: The occupant fails, nand: [occupied, occupant_attempts, occupant_suppresses]}
      staff: {label: The staff on duty fail, nand: [staff_attempts, staff_suppresses]}
    nodes:
      system_present:
        label: A suppression system is fitted
        probability: {cabin: 1, galley: 1, store: 0}
        status: invented
      system_works:
        label: The system works
        probability: {cabin: 0.95, galley: 0.9, store: 0}
        status: invented
      system_suppresses:
        label: The system suppresses the fire
        probability: {cabin: 0.9, galley: 0.85, store: 0}
        status: invented
      occupied:
        label: The space is occupied
        probability: {cabin: 1, galley: 1, store: 0}
        status: invented
      occupant_attempts:
        label: The occupant tackles the fire
        probability: {cabin: 0.5, galley: 0.99, store: 0}
        status: invented
      occupant_suppresses:
        label: The occupant suppresses the fire
        probability: {cabin: 0.6, galley: 0.7, store: 0}
        status: invented
      staff_attempts:
        label: The staff tackle the fire
        probability: {cabin: 0.9, galley: 0.95, store: 0.8}
        status: invented
      staff_suppresses:
        label: The staff suppress the fire
        probability: {cabin: 0.8, galley: 0.8, store: 0.5}
        status: invented

  escalation:
    label: Escalation
    per: space
    top: {label: The fire escalates, and: [first_aid, insulation_fails, spreads]}
    nodes:
      insulation_fails:
        label: The insulation fails
        probability: {cabin: 0.2, galley: 0.05, store: 0.3}
        status: invented
      spreads:
        label: The bulkhead gets hot enough to ignite the next space
        probability: normal_cdf((bulkhead_mean - ignition_mean) / sqrt(bulkhead_sd ^ 2 + ignition_sd ^ 2))
        source: calculation

event_trees:
  fire:
    label: Fire in a space
    per: space
    frequency: ignition_rate * area
    branches:
      put_out: {unless: first_aid, scenario: put_out}
      grows:
        when: first_aid
        branches:
          contained: {unless: escalation, scenario: contained}
          escalates: {when: escalation, scenario: escalated}

scenarios:
  put_out: {label: Put out by first aid, fatalities: 0}
  contained: {label: Contained in its space, fatalities: 0}
  escalated: {label: Spread to another space, fatalities: mean_fatalities}

metrics:
  PLL: {label: Potential loss of life, unit: fatalities per year, sum: fatalities}

societal_risk: {fatalities: fatalities, distribution: poisson}

power_mean: {scenarios: escalated, powers: [1, 5, 10, 20]}
