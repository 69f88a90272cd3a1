# Node values are from Annex 9 of the report, and their sources from Annex 8. The gates, the event tree
# and the credit are in ../_lashfire/model.yaml.
format: 1
extends: _lashfire
title: LASH FIRE Ro-Pax ship
description: >-
  Fire risk in the ro-ro spaces of a generic ro-ro passenger ship with 2,255 lane metres and 561 persons on
  board.

contexts:
  space: [closed, open, weather]

confidence: {statistics: high}

parameters:
  fire_frequency:
    value: {closed: 3.54e-3, open: 1.59e-3, weather: 2.18e-4}
  ignition_total:
    value: {closed: 0.99944, open: 0.99944, weather: 1.00145}

scenarios:
  A1: {fatalities: 0, cargo_loss: 32500, new_ship_loss: 1000, existing_ship_loss: 1000}
  A2: {fatalities: 0, cargo_loss: 94000, new_ship_loss: 625000, existing_ship_loss: 625000}
  B: {fatalities: 0, cargo_loss: 504000, new_ship_loss: 1250000, existing_ship_loss: 1250000}
  C: {fatalities: 0, cargo_loss: 6024480, new_ship_loss: 100000000, existing_ship_loss: 65000000}
  D1: {fatalities: 1, cargo_loss: 20081600, new_ship_loss: 125000000, existing_ship_loss: 65000000}
  D2: {fatalities: 28.05, cargo_loss: 20081600, new_ship_loss: 125000000, existing_ship_loss: 65000000}

metrics:  # Table 19 of the report
  PLL: {reference: 1.42e-2}
  PLC: {reference: 2.32e4}
  PLS_new: {reference: 1.67e5}
  PLS_existing: {reference: 9.20e4}

fault_trees:
  ignition:
    nodes:
      equipment_electrical: {source: statistics, probability: {closed: 0.038, open: 0.038, weather: 0.048}}
      equipment_other: {source: statistics, probability: {closed: 0.038, open: 0.038, weather: 0.048}}
      vehicle_electrical: {source: statistics, probability: {closed: 0.25, open: 0.25, weather: 0.31}}
      vehicle_other: {source: statistics, probability: {closed: 0.125, open: 0.125, weather: 0.155}}
      electric_vehicle_connection: {source: statistics, probability: 0.0003}
      electric_vehicle_other_electrical: {source: statistics, probability: 0.0001}
      electric_vehicle_other:
        source: statistics
        probability: {closed: 0.00004, open: 0.00004, weather: 0.00005}
      alternative_vehicle_electrical:
        source: statistics
        probability: {closed: 0.006, open: 0.006, weather: 0.008}
      alternative_vehicle_other:
        source: statistics
        probability: {closed: 0.003, open: 0.003, weather: 0.004}
      reefer_connection: {source: statistics, probability: {closed: 0.26, open: 0.182, weather: absent}}
      reefer_other_electrical: {source: statistics, probability: {closed: 0.029, open: 0.029, weather: 0.036}}
      reefer_other: {source: statistics, probability: {closed: 0.096, open: 0.174, weather: 0.2}}
      unit_electrical: {source: statistics, probability: {closed: 0.029, open: 0.029, weather: 0.036}}
      unit_other:
        source: statistics
        probability: {closed: 0.048, open: 0.048, weather: 0.06}
        status: {closed: inferred, open: inferred}
        note: Partly illegible. With 4.8 % the shares add up to 1.
      origin_electrical: {source: statistics, probability: {closed: 0.023, open: 0.023, weather: 0.029}}
      origin_other: {source: statistics, probability: {closed: 0.054, open: 0.054, weather: 0.067}}

  detection:
    nodes:
      detector_deactivated:
        source: previous_study
        probability: {closed: 0.012, open: 0.012, weather: absent}
        status: inferred
        note: Illegible, so solved from the results of Annex 10.1, which allow 1.0 to 1.4 %.
      system_deactivated: {source: previous_study, probability: {closed: 0.242, open: 0.242, weather: absent}}
      detector_failure: {source: previous_study, probability: {closed: 0.001, open: 0.001, weather: absent}}
      system_failure: {source: previous_study, probability: {closed: 0.003, open: 0.003, weather: absent}}
      detector_damaged: {source: previous_study, probability: {closed: 0.007, open: 0.011, weather: absent}}
      system_damaged: {source: previous_study, probability: {closed: 0.003, open: 0.006, weather: absent}}
      poor_location: {source: previous_study, probability: {closed: 0.003, open: 0.003, weather: absent}}
      poor_spacing: {source: previous_study, probability: {closed: 0.001, open: 0.001, weather: absent}}
      little_soot: {source: previous_study, probability: {closed: 0.001, open: 0.001, weather: absent}}
      rapid_fire: {source: previous_study, probability: {closed: 0.04, open: 0.04, weather: absent}}
      inside_cargo: {source: previous_study, probability: {closed: 0.15, open: 0.15, weather: absent}}
      close_to_vent: {source: previous_study, probability: {closed: 0.01, open: 0.03, weather: absent}}
      high_airflow: {source: previous_study, probability: {closed: 0.004, open: 0.004, weather: absent}}
      patrol_infrequent: {source: calculation, probability: 0.5}
      patrol_missed: {source: previous_study, probability: 0.038}
      accessibility: {source: previous_study, probability: 0.02}
      lack_of_training: {source: previous_study, probability: 0.01}
      lack_of_equipment: {source: previous_study, probability: 0.005}
      low_motivation: {source: previous_study, probability: 0.035}
      nobody_present: {source: previous_study, probability: 0.649}
      too_far_away: {source: previous_study, probability: 0.041}
      unwilling_to_report: {source: previous_study, probability: 0.012}
      communication: {source: previous_study, probability: 0.047}
      bridge: {source: previous_study, probability: {closed: 1, open: 0.999, weather: 0.99}}

  first_response:
    nodes:
      accessibility:
        source: expert
        probability: {closed: 0.259, open: 0.259, weather: 0.175}
        status: {closed: inferred, open: inferred}
        note: >-
          The report is illegible here. The value is from Table 7 of the paper and agrees with Annex 10.2.
      tactics:
        source: expert
        probability: {closed: 0.162, open: 0.162, weather: 0.137}
        status: {closed: inferred, open: inferred}
        note: >-
          The report is illegible here. The value is from Table 7 of the paper and agrees with Annex 10.2.
      equipment: {source: expert, probability: {closed: 0.0567, open: 0.0536, weather: 0.054}}

  decision:
    nodes:
      alarm_dismissed:
        source: previous_study
        probability:
          closed: {early_detection: 0.03, late_detection: 0.001}
          open: {early_detection: 0.03, late_detection: 0.001}
          weather: absent
      alarm_missed: {source: previous_study, probability: {closed: 0.005, open: 0.005, weather: absent}}
      slow_integration:
        source: previous_study
        probability:
          closed: {early_detection: 0.025, late_detection: 0.05}
          open: {early_detection: 0.025, late_detection: 0.05}
          weather: absent
      misinterpretation:
        source: previous_study
        probability:
          closed: {early_detection: 0.01, late_detection: 0.02}
          open: {early_detection: 0.01, late_detection: 0.02}
          weather: absent
      bridge_travel:
        source: previous_study
        probability:
          closed: {early_detection: 0.001, late_detection: 0.002}
          open: {early_detection: 0.001, late_detection: 0.002}
          weather: absent
      technical_confirmation: {source: previous_study, probability: {closed: 0.9, open: 0.9, weather: absent}}
      late_runner:
        source: previous_study
        probability:
          closed: {early_detection: 0.01, late_detection: 0.02}
          open: {early_detection: 0.01, late_detection: 0.02}
          weather: absent
      long_travel:
        source: previous_study
        probability:
          closed: {early_detection: 0.031, late_detection: 0.062}
          open: {early_detection: 0.031, late_detection: 0.062}
          weather: absent
      difficult_environment:
        source: previous_study
        probability:
          closed: {early_detection: 0.03, late_detection: 0.06}
          open: {early_detection: 0.03, late_detection: 0.06}
          weather: {early_detection: 0.01, late_detection: 0.02}
      inadequate_strategy: {source: previous_study, probability: {early_detection: 0.02, late_detection: 0}}
      inadequate_equipment: {source: previous_study, probability: {early_detection: 0.02, late_detection: 0}}
      communication: {source: previous_study, probability: {early_detection: 0.05, late_detection: 0.1}}
      lack_of_information:
        source: expert
        probability:
          closed: {early_detection: 0.177, late_detection: 0.284}
          open: {early_detection: 0.177, late_detection: 0.284}
          weather: {early_detection: 0.156, late_detection: 0.213}
      information_not_available:
        source: expert
        probability:
          closed: {early_detection: 0.144, late_detection: 0.205}
          open: {early_detection: 0.144, late_detection: 0.205}
          weather: {early_detection: 0.134, late_detection: 0.176}
      insufficient_competence: {source: expert, probability: {early_detection: 0.116, late_detection: 0.167}}
      late_implementation:
        source: expert
        probability:
          closed: {early_detection: 0.129, late_detection: 0.148}
          open: 0.148
          weather: {early_detection: 0.129, late_detection: 0.148}
        status: {late_detection: inferred}
        note: >-
          Illegible after late detection. 14.8 % stands in the same row and gives the results of Annex 10.3.

  extinguishment:
    nodes:
      supply:
        source: previous_study
        probability:
          closed: {early_decision: 0.068, late_decision: 0.26}
          open: {early_decision: 0.068, late_decision: 0.26}
          weather: absent
      sectioning_valves:
        source: previous_study
        probability:
          closed: {early_decision: 0.056, late_decision: 0.222}
          open: {early_decision: 0.056, late_decision: 0.222}
          weather: absent
      pipes_and_nozzles:
        source: previous_study
        probability:
          closed: {early_decision: 0.056, late_decision: 0.222}
          open: {early_decision: 0.056, late_decision: 0.222}
          weather: absent
      shielding:
        source: previous_study
        probability:
          closed: {early_decision: 0.011, late_decision: 0.044}
          open: {early_decision: 0.011, late_decision: 0.044}
          weather: absent
      wind:
        source: previous_study
        probability:
          closed: 0
          open: {early_decision: 0.005, late_decision: 0.018}
          weather: absent
      scuppers:
        source: previous_study
        probability:
          closed: {early_decision: 0.023, late_decision: 0.089}
          open: {early_decision: 0.023, late_decision: 0.089}
          weather: absent
      drain_valves:
        source: previous_study
        probability:
          closed: {early_decision: 0.006, late_decision: 0.022}
          open: {early_decision: 0.006, late_decision: 0.022}
          weather: absent
      other_drainage:
        source: previous_study
        probability:
          closed: {early_decision: 0.002, late_decision: 0.009}
          open: {early_decision: 0.002, late_decision: 0.009}
          weather: absent
      system_incapacity:
        source: previous_study
        probability:
          closed: {early_decision: 0.04, late_decision: 0.4}
          open: {early_decision: 0.04, late_decision: 0.4}
          weather: absent
      accessibility:
        source: expert
        probability:
          closed: {early_decision: 0.215, late_decision: 0.61}
          open: {early_decision: 0.215, late_decision: 0.61}
          weather: {early_decision: 0.185, late_decision: 0.553}
        note: {late_decision: Scaled up by the authors until manual extinguishment fails 90 % of the time.}
      tactics:
        source: expert
        probability:
          closed: {early_decision: 0.178, late_decision: 0.539}
          open: {early_decision: 0.178, late_decision: 0.539}
          weather: {early_decision: 0.159, late_decision: 0.518}
        note: {late_decision: Scaled up by the authors until manual extinguishment fails 90 % of the time.}
      lack_of_personnel:
        source: expert
        probability:
          closed: {early_decision: 0.181, late_decision: 0.399}
          open: {early_decision: 0.181, late_decision: 0.399}
          weather: {early_decision: 0.181, late_decision: 0.5}
        note: {late_decision: Scaled up by the authors until manual extinguishment fails 90 % of the time.}
      equipment: {source: expert, probability: 0.075}

  containment:
    nodes:
      aft_and_side_openings:
        source: previous_study
        probability:
          closed: {successful_suppression: 0.008, unsuccessful_suppression: 0.048}
          open: {successful_suppression: 0.088, unsuccessful_suppression: 0.7}
          weather: absent
      flame_doors_open:
        source: previous_study
        probability:
          closed: {successful_suppression: 0.002, unsuccessful_suppression: 0.01}
          open: {successful_suppression: 0.001, unsuccessful_suppression: 0.008}
          weather: absent
      flame_penetrations:
        source: previous_study
        probability:
          closed: {successful_suppression: 0.002, unsuccessful_suppression: 0.023}
          open: {successful_suppression: 0.002, unsuccessful_suppression: 0.022}
          weather: absent
      flame_cracks:
        source: previous_study
        probability:
          closed: {successful_suppression: 0.0003, unsuccessful_suppression: 0.004}
          open: {successful_suppression: 0.001, unsuccessful_suppression: 0.004}
          weather: absent
      insulation_condition:
        source: previous_study
        probability:
          closed: {successful_suppression: 0.017, unsuccessful_suppression: 0.073}
          open: {successful_suppression: 0.025, unsuccessful_suppression: 0.095}
          weather: absent
      insulation_damage:
        source: previous_study
        probability:
          closed: {successful_suppression: 0.02, unsuccessful_suppression: 0.13}
          open: {successful_suppression: 0.018, unsuccessful_suppression: 0.082}
          weather: absent
      intense_fire:
        source: previous_study
        probability:
          closed: {successful_suppression: 0.048, unsuccessful_suppression: 0.833}
          open: {successful_suppression: 0.065, unsuccessful_suppression: 0.833}
          weather: absent
      heat_bridge:
        source: previous_study
        probability:
          closed: {successful_suppression: 0.035, unsuccessful_suppression: 0.233}
          open: {successful_suppression: 0.035, unsuccessful_suppression: 0.2}
          weather: absent
      no_insulation:
        source: previous_study
        probability:
          closed: {successful_suppression: 0.052, unsuccessful_suppression: 0.617}
          open: {successful_suppression: 0.078, unsuccessful_suppression: 0.717}
          weather: absent
      boundary_cooling:
        source: expert
        probability:
          closed: {successful_suppression: 0.13, unsuccessful_suppression: 0.299}
          open: {successful_suppression: 0.123, unsuccessful_suppression: 0.315}
          weather: absent
      navigation:
        source: previous_study
        probability:
          closed: {successful_suppression: 0.063, unsuccessful_suppression: 0.09}
          open: {successful_suppression: 0.133, unsuccessful_suppression: 0.5}
          weather: absent
      smoke_through_openings:
        source: previous_study
        probability:
          closed: {successful_suppression: 0.077, unsuccessful_suppression: 0.11}
          open: {successful_suppression: 0.85, unsuccessful_suppression: 0.983}
          weather: absent
      door_damage:
        source: previous_study
        probability:
          closed: {successful_suppression: 0.02, unsuccessful_suppression: 0.04}
          open: {successful_suppression: 0.012, unsuccessful_suppression: 0.021}
          weather: absent
      door_design:
        source: previous_study
        probability:
          closed: {successful_suppression: 0.04, unsuccessful_suppression: 0.203}
          open: 0.02
          weather: absent
      smoke_doors_open:
        source: previous_study
        probability:
          closed: {successful_suppression: 0.043, unsuccessful_suppression: 0.047}
          open: 0.024
          weather: absent
      fire_dampers:
        source: previous_study
        probability:
          closed: {successful_suppression: 0.013, unsuccessful_suppression: 0.064}
          open: absent
          weather: absent
      smoke_cracks:
        source: previous_study
        probability:
          closed: {successful_suppression: 0.001, unsuccessful_suppression: 0.02}
          open: 0.012
          weather: absent
      smoke_penetrations:
        source: previous_study
        probability:
          closed: {successful_suppression: 0.001, unsuccessful_suppression: 0.09}
          open: 0.057
          weather: absent
      under_pressure:
        source: previous_study
        probability:
          closed: {successful_suppression: 0.933, unsuccessful_suppression: 0.967}
          open: {successful_suppression: 0.225, unsuccessful_suppression: 0.267}
          weather: absent
      flame_spread:
        source: previous_study
        probability:
          closed: absent
          open: absent
          weather: {successful_suppression: 0.233, unsuccessful_suppression: 0.45}
      heat_spread:
        source: previous_study
        probability:
          closed: absent
          open: absent
          weather: {successful_suppression: 0.517, unsuccessful_suppression: 0.733}
      smoke_spread:
        source: previous_study
        probability:
          closed: absent
          open: absent
          weather: {successful_suppression: 0.867, unsuccessful_suppression: 0.933}

  evacuation_at_sea:
    nodes:
      communication: {source: expert, probability: 0.105}
      human_failure:
        source: expert
        probability: {successful_suppression: 0.175, unsuccessful_suppression: 0.313}
      lsa_technical: {source: expert, probability: {closed: 0.01, open: 0.178, weather: 0.178}}
      path_capacity:
        source: expert
        probability: {successful_suppression: 0.01, unsuccessful_suppression: 0.02}
      path_impacted:
        source: expert
        probability:
          closed: {successful_suppression: 0.071, unsuccessful_suppression: 0.141}
          open: {successful_suppression: 0.07, unsuccessful_suppression: 0.139}
          weather: {successful_suppression: 0.059, unsuccessful_suppression: 0.143}
      path_blocked: {source: expert, probability: 0.067}
      critical_zone: {source: calculation, probability: {closed: absent, open: 0.613, weather: absent}}
      critical_zone_impact: {source: calculation, probability: {closed: absent, open: 1, weather: absent}}
      partly_critical_zone: {source: calculation, probability: {closed: absent, open: 0.387, weather: absent}}
      partly_critical_zone_impact:
        source: calculation
        probability: {closed: absent, open: 0.25, weather: absent}
      smoke_on_lsa: {source: calculation, probability: {closed: absent, open: absent, weather: 0.219}}
      radiation_on_lsa: {probability: absent}

  # Nobody was asked for these: they are the at-sea values, scaled to the ratio that the experts gave.
  evacuation_at_shore:
    nodes:
      communication:
        source: expert
        probability:
          closed: {successful_suppression: 0.007, unsuccessful_suppression: 0.014}
          open: {successful_suppression: 0.009, unsuccessful_suppression: 0.015}
          weather: {successful_suppression: 0.008, unsuccessful_suppression: 0.013}
      human_failure:
        source: expert
        probability:
          closed: {successful_suppression: 0.012, unsuccessful_suppression: 0.041}
          open: {successful_suppression: 0.015, unsuccessful_suppression: 0.046}
          weather: {successful_suppression: 0.013, unsuccessful_suppression: 0.038}
      lsa_technical:
        source: expert
        probability:
          closed: 0.001
          open: {successful_suppression: 0.015, unsuccessful_suppression: 0.026}
          weather: {successful_suppression: 0.013, unsuccessful_suppression: 0.022}
      path_capacity:
        source: expert
        probability:
          closed: {successful_suppression: 0.001, unsuccessful_suppression: 0.003}
          open: {successful_suppression: 0.001, unsuccessful_suppression: 0.003}
          weather: {successful_suppression: 0.001, unsuccessful_suppression: 0.002}
      path_impacted:
        source: expert
        probability:
          closed: {successful_suppression: 0.005, unsuccessful_suppression: 0.019}
          open: {successful_suppression: 0.006, unsuccessful_suppression: 0.02}
          weather: {successful_suppression: 0.004, unsuccessful_suppression: 0.017}
      path_blocked:
        source: expert
        probability:
          closed: {successful_suppression: 0.004, unsuccessful_suppression: 0.009}
          open: {successful_suppression: 0.006, unsuccessful_suppression: 0.01}
          weather: {successful_suppression: 0.005, unsuccessful_suppression: 0.008}
      critical_zone:
        source: expert
        probability:
          closed: absent
          open: {successful_suppression: 0.051, unsuccessful_suppression: 0.089}
          weather: absent
      critical_zone_impact: {source: expert, probability: {closed: absent, open: 1, weather: absent}}
      partly_critical_zone:
        source: expert
        probability:
          closed: absent
          open: {successful_suppression: 0.032, unsuccessful_suppression: 0.056}
          weather: absent
      partly_critical_zone_impact:
        source: expert
        probability:
          closed: absent
          open: {successful_suppression: 0.021, unsuccessful_suppression: 0.036}
          weather: absent
      smoke_on_lsa:
        source: expert
        probability:
          closed: absent
          open: absent
          weather: {successful_suppression: 0.016, unsuccessful_suppression: 0.027}
      radiation_on_lsa: {probability: absent}

  evacuation:
    nodes:
      at_sea: {probability: 0.802}
