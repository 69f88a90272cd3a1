# Node values are from Annex 9 of the report, and their sources from Annex 8. The gates, the event tree
# and the credit are in ../_lashfire/model.yaml.
format: 1
extends: _lashfire
title: LASH FIRE vehicle carrier
description: >-
  Fire risk in the ro-ro spaces of a generic vehicle carrier with 24 persons on board.

contexts:
  space: [closed]

confidence: {statistics: high, expert: low}

parameters:
  fire_frequency:
    value: {closed: 2.13e-3}
  ignition_total:
    value: {closed: 0.9991}

scenarios:
  A1: {fatalities: 0, cargo_loss: 65648, new_ship_loss: 1000, existing_ship_loss: 1000}
  A2: {fatalities: 0.05, cargo_loss: 131295, new_ship_loss: 325000, existing_ship_loss: 325000}
  B: {fatalities: 0.05, cargo_loss: 2494605, new_ship_loss: 650000, existing_ship_loss: 650000}
  C: {fatalities: 0.05, cargo_loss: 22974000, new_ship_loss: 52000000, existing_ship_loss: 13000000}
  D1: {fatalities: 0.05, cargo_loss: 183792000, new_ship_loss: 65000000, existing_ship_loss: 13000000}
  D2: {fatalities: 0.35, cargo_loss: 183792000, new_ship_loss: 65000000, existing_ship_loss: 13000000}

metrics:  # Table 19 of the report
  PLL: {reference: 1.14e-4}
  PLC: {reference: 8.20e4}
  PLS_new: {reference: 4.59e4}
  PLS_existing: {reference: 1.05e4}

fault_trees:
  ignition:
    nodes:
      equipment_electrical: {source: statistics, probability: 0.038}
      equipment_other: {source: statistics, probability: 0.038}
      vehicle_electrical: {source: statistics, probability: 0.659}
      vehicle_other: {source: statistics, probability: 0.073}
      electric_vehicle_connection: {probability: absent}
      electric_vehicle_other_electrical: {source: statistics, probability: 0.001}
      electric_vehicle_other: {source: statistics, probability: 0.0001}
      alternative_vehicle_electrical: {source: statistics, probability: 0.013}
      alternative_vehicle_other: {source: statistics, probability: 0.006}
      reefer_connection: {probability: absent}
      reefer_other_electrical: {probability: absent}
      reefer_other: {probability: absent}
      unit_electrical: {source: statistics, probability: 0.035}
      unit_other: {source: statistics, probability: 0.059}
      origin_electrical: {source: statistics, probability: 0.023}
      origin_other: {source: statistics, probability: 0.054}

  detection:
    nodes:
      detector_deactivated: {source: expert, probability: 0.047}
      system_deactivated: {source: expert, probability: 0.157}
      detector_failure: {source: expert, probability: 0.082}
      system_failure: {source: expert, probability: 0.047}
      detector_damaged: {source: expert, probability: 0.056}
      system_damaged: {source: expert, probability: 0.016}
      poor_location: {source: expert, probability: 0.015}
      poor_spacing: {source: expert, probability: 0.014}
      little_soot: {source: previous_study, probability: 0.001}
      rapid_fire: {source: previous_study, probability: 0.04}
      inside_cargo: {source: expert, probability: 0.221}
      close_to_vent: {source: previous_study, probability: 0.01}
      high_airflow: {source: expert, probability: 0.014}
      patrol_infrequent: {source: calculation, probability: 0.9}
      patrol_missed: {source: expert, probability: 0.128}
      accessibility: {source: expert, probability: 0.089}
      lack_of_training: {source: expert, probability: 0.042}
      lack_of_equipment: {source: expert, probability: 0.022}
      low_motivation: {source: expert, probability: 0.033}
      nobody_present: {source: expert, probability: 0.778}
      too_far_away: {source: expert, probability: 0.066}
      unwilling_to_report: {source: expert, probability: 0.014}
      communication: {source: expert, probability: 0.066}
      bridge:
        source: previous_study
        probability: 1
        status: inferred
        note: Not printed. The other ships' FIRESAFE II value is used, and agrees with Annex 10.1.

  first_response:
    nodes:
      accessibility: {source: expert, probability: 0.436}
      tactics: {source: expert, probability: 0.249}
      equipment: {source: expert, probability: 0.0536}

  decision:
    nodes:
      alarm_dismissed: {source: expert, probability: {early_detection: 0.067, late_detection: 0.121}}
      alarm_missed: {source: expert, probability: {early_detection: 0.025, late_detection: 0.03}}
      slow_integration: {source: expert, probability: {early_detection: 0.067, late_detection: 0.095}}
      misinterpretation: {source: expert, probability: {early_detection: 0.037, late_detection: 0.052}}
      bridge_travel: {source: expert, probability: {early_detection: 0.026, late_detection: 0.031}}
      technical_confirmation: {source: previous_study, probability: 0.9}
      late_runner: {source: expert, probability: {early_detection: 0.012, late_detection: 0.022}}
      long_travel: {source: expert, probability: {early_detection: 0.05, late_detection: 0.077}}
      difficult_environment: {source: expert, probability: {early_detection: 0.042, late_detection: 0.072}}
      inadequate_strategy: {source: expert, probability: {early_detection: 0.033, late_detection: 0.04}}
      inadequate_equipment: {source: expert, probability: {early_detection: 0.018, late_detection: 0.017}}
      communication: {source: expert, probability: {early_detection: 0.07, late_detection: 0.103}}
      lack_of_information: {source: expert, probability: {early_detection: 0.26, late_detection: 0.33}}
      information_not_available:
        source: expert
        probability: {early_detection: 0.188, late_detection: 0.247}
      insufficient_competence: {source: expert, probability: {early_detection: 0.126, late_detection: 0.141}}
      late_implementation: {source: expert, probability: {early_detection: 0.058, late_detection: 0.085}}

  extinguishment:
    nodes:
      supply: {source: expert, probability: {early_decision: 0.059, late_decision: 0.13}}
      sectioning_valves: {source: expert, probability: {early_decision: 0.043, late_decision: 0.128}}
      pipes_and_nozzles: {source: expert, probability: {early_decision: 0.049, late_decision: 0.133}}
      shielding: {probability: absent}
      wind: {probability: absent}
      scuppers: {probability: absent}
      drain_valves: {probability: absent}
      other_drainage: {probability: absent}
      system_incapacity: {source: expert, probability: {early_decision: 0.048, late_decision: 0.406}}
      accessibility:
        source: expert
        probability: {early_decision: 0.314, late_decision: 0.679}
        note: {late_decision: Scaled up by the authors until manual extinguishment fails 90 % of the time.}
      tactics:
        source: expert
        probability: {early_decision: 0.161, late_decision: 0.366}
        note: {late_decision: Scaled up by the authors until manual extinguishment fails 90 % of the time.}
      lack_of_personnel:
        source: expert
        probability: {early_decision: 0.266, late_decision: 0.448}
        note: {late_decision: Scaled up by the authors until manual extinguishment fails 90 % of the time.}
      equipment: {source: expert, probability: 0.111}

  containment:
    nodes:
      aft_and_side_openings: {probability: absent}
      flame_doors_open: {source: expert, probability: 0.01}
      flame_penetrations:
        source: expert
        probability: {successful_suppression: 0.013, unsuccessful_suppression: 0.023}
      flame_cracks:
        source: previous_study
        probability: {successful_suppression: 0.0003, unsuccessful_suppression: 0.004}
      insulation_condition:
        source: previous_study
        probability: {successful_suppression: 0.017, unsuccessful_suppression: 0.073}
      insulation_damage:
        source: expert
        probability: {successful_suppression: 0.028, unsuccessful_suppression: 0.107}
      intense_fire:
        source: expert
        probability: {successful_suppression: 0.07, unsuccessful_suppression: 0.203}
      heat_bridge:
        source: expert
        probability: {successful_suppression: 0.04, unsuccessful_suppression: 0.192}
      no_insulation:
        source: expert
        probability: {successful_suppression: 0.058, unsuccessful_suppression: 0.558}
      boundary_cooling:
        source: expert
        probability: {successful_suppression: 0.048, unsuccessful_suppression: 0.18}
      navigation: {probability: absent}
      smoke_through_openings: {probability: absent}
      door_damage:
        source: expert
        probability: {successful_suppression: 0.021, unsuccessful_suppression: 0.052}
      door_design:
        source: expert
        probability: {successful_suppression: 0.04, unsuccessful_suppression: 0.188}
      smoke_doors_open:
        source: expert
        probability: {successful_suppression: 0.065, unsuccessful_suppression: 0.11}
      fire_dampers:
        source: previous_study
        probability: {successful_suppression: 0.013, unsuccessful_suppression: 0.064}
      smoke_cracks:
        source: previous_study
        probability: {successful_suppression: 0.001, unsuccessful_suppression: 0.02}
      smoke_penetrations:
        source: previous_study
        probability: {successful_suppression: 0.001, unsuccessful_suppression: 0.09}
        status: inferred
        note: Not printed. The other ships' FIRESAFE II value is used, and agrees with Annex 10.5.
      under_pressure:
        source: expert
        probability: {successful_suppression: 0.69, unsuccessful_suppression: 0.812}
      flame_spread: {probability: absent}
      heat_spread: {probability: absent}
      smoke_spread: {probability: absent}

  evacuation_at_sea:
    nodes:
      communication: {source: expert, probability: 0.207}
      human_failure:
        source: expert
        probability: {successful_suppression: 0.175, unsuccessful_suppression: 0.313}
      lsa_technical: {source: expert, probability: 0.01}
      path_capacity:
        source: expert
        probability: {successful_suppression: 0.008, unsuccessful_suppression: 0.016}
        status: inferred
        note: Not printed. The ro-ro cargo ship's value is used.
      path_impacted:
        source: expert
        probability: {successful_suppression: 0.062, unsuccessful_suppression: 0.101}
        status: inferred
        note: >-
          Not printed. From Table 7 of the paper after successful suppression; otherwise the at-shore value
          divided by 1.4/12.9.
      path_blocked:
        source: expert
        probability: 0.129
        status: inferred
        note: Not printed. The ro-ro cargo ship's value is used.
      critical_zone: {probability: absent}
      critical_zone_impact: {probability: absent}
      partly_critical_zone: {probability: absent}
      partly_critical_zone_impact: {probability: absent}
      smoke_on_lsa: {probability: absent}
      radiation_on_lsa: {probability: absent}

  # Nobody was asked for these: they are the at-sea values, scaled to the ratio that the experts gave.
  evacuation_at_shore:
    nodes:
      communication:
        source: expert
        probability: {successful_suppression: 0.0085, unsuccessful_suppression: 0.0225}
        status: inferred
        note: >-
          Not printed. The at-sea value times 0.041 after successful suppression, and times 1.4/12.9
          otherwise; the printed at-shore values show these factors.
      human_failure:
        source: expert
        probability: {successful_suppression: 0.0072, unsuccessful_suppression: 0.034}
        status: inferred
        note: >-
          Not printed. The at-sea value times 0.041 after successful suppression, and times 1.4/12.9
          otherwise; the printed at-shore values show these factors.
      lsa_technical:
        source: expert
        probability: {successful_suppression: 0.0004, unsuccessful_suppression: 0.0011}
        status: inferred
        note: >-
          Not printed. The at-sea value times 0.041 after successful suppression, and times 1.4/12.9
          otherwise; the printed at-shore values show these factors.
      path_capacity:
        source: expert
        probability: {successful_suppression: 0.0003, unsuccessful_suppression: 0.0017}
        status: inferred
        note: >-
          Not printed. The at-sea value times 0.041 after successful suppression, and times 1.4/12.9
          otherwise; the printed at-shore values show these factors.
      path_impacted:
        source: expert
        probability: {successful_suppression: 0.003, unsuccessful_suppression: 0.011}
      path_blocked:
        source: expert
        probability: {successful_suppression: 0.005, unsuccessful_suppression: 0.014}
      critical_zone: {probability: absent}
      critical_zone_impact: {probability: absent}
      partly_critical_zone: {probability: absent}
      partly_critical_zone_impact: {probability: absent}
      smoke_on_lsa: {probability: absent}
      radiation_on_lsa: {probability: absent}

  evacuation:
    nodes:
      at_sea: {probability: 0.502}
