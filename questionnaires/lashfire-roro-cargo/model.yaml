# Node values are from Annex 9 of the report, and their sources from Annex 8. The gates, the event tree
# and the credit are in ../_lashfire/model.yaml.
format: 1
extends: _lashfire
title: LASH FIRE ro-ro cargo ship
description: >-
  Fire risk in the ro-ro spaces of a generic ro-ro cargo ship with 3,830 lane metres and 26 persons on
  board.

contexts:
  space: [closed, open, weather]

parameters:
  fire_frequency:
    value: {closed: 1.52e-3, open: 4.94e-4, weather: 5.95e-4}
  ignition_total:
    value: {closed: 1.0001, open: 1.0011, weather: 1.0011}

scenarios:
  A1: {fatalities: 0, cargo_loss: 55000, new_ship_loss: 1000, existing_ship_loss: 1000}
  A2: {fatalities: 0, cargo_loss: 168000, new_ship_loss: 275000, existing_ship_loss: 275000}
  B: {fatalities: 0, cargo_loss: 504000, new_ship_loss: 550000, existing_ship_loss: 550000}
  C: {fatalities: 0, cargo_loss: 10451700, new_ship_loss: 44000000, existing_ship_loss: 10000000}
  D1: {fatalities: 0.01, cargo_loss: 27871200, new_ship_loss: 55000000, existing_ship_loss: 10000000}
  D2: {fatalities: 0.35, cargo_loss: 27871200, new_ship_loss: 55000000, existing_ship_loss: 10000000}

metrics:  # Table 19 of the report
  PLL: {reference: 1.29e-4}
  PLC: {reference: 2.40e4}
  PLS_new: {reference: 5.32e4}
  PLS_existing: {reference: 1.04e4}

fault_trees:
  ignition:
    nodes:
      equipment_electrical: {source: statistics, probability: 0.012}
      equipment_other: {source: statistics, probability: {closed: 0.016, open: 0.016, weather: 0.017}}
      vehicle_electrical: {source: statistics, probability: {closed: 0.39, open: 0.39, weather: 0.407}}
      vehicle_other: {source: statistics, probability: {closed: 0.195, open: 0.195, weather: 0.203}}
      electric_vehicle_connection: {probability: absent}
      electric_vehicle_other_electrical: {source: statistics, probability: 0.001}
      electric_vehicle_other: {source: statistics, probability: 0.0001}
      alternative_vehicle_electrical:
        source: statistics
        probability: {closed: 0.01, open: 0.01, weather: 0.011}
      alternative_vehicle_other: {source: statistics, probability: 0.005}
      reefer_connection: {source: statistics, probability: {closed: 0.058, open: 0.041, weather: absent}}
      reefer_other_electrical: {source: statistics, probability: {closed: 0.006, open: 0.006, weather: 0.007}}
      reefer_other: {source: statistics, probability: {closed: 0.021, open: 0.039, weather: 0.04}}
      unit_electrical: {source: statistics, probability: {closed: 0.097, open: 0.097, weather: 0.101}}
      unit_other: {source: statistics, probability: {closed: 0.161, open: 0.161, weather: 0.168}}
      origin_electrical: {source: statistics, probability: 0.012}
      origin_other: {source: statistics, probability: {closed: 0.016, open: 0.016, weather: 0.017}}

  detection:
    nodes:
      detector_deactivated: {source: expert, probability: {closed: 0.076, open: 0.076, weather: absent}}
      system_deactivated:
        source: expert
        probability: {closed: 0.156, open: 0.156, weather: absent}
        status: inferred
        note: The decimal is illegible, so solved from the results of Annex 10.1.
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
      patrol_infrequent: {source: calculation, probability: 0.75}
      patrol_missed: {source: expert, probability: {closed: 0.103, open: 0.087, weather: 0.078}}
      accessibility: {source: expert, probability: {closed: 0.233, open: 0.232, weather: 0.147}}
      lack_of_training: {source: expert, probability: {closed: 0.089, open: 0.085, weather: 0.064}}
      lack_of_equipment: {source: expert, probability: {closed: 0.061, open: 0.056, weather: 0.053}}
      low_motivation: {source: expert, probability: {closed: 0.086, open: 0.089, weather: 0.081}}
      nobody_present: {source: expert, probability: {closed: 0.663, open: 0.659, weather: 0.615}}
      too_far_away: {source: expert, probability: {closed: 0.09, open: 0.089, weather: 0.091}}
      unwilling_to_report: {source: expert, probability: {closed: 0.018, open: 0.017, weather: 0.015}}
      communication: {source: expert, probability: {closed: 0.033, open: 0.033, weather: 0.032}}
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
      equipment: {source: expert, probability: {closed: 0.057, open: 0.054, weather: 0.054}}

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
      inadequate_strategy:
        source: previous_study
        probability:
          closed: {early_detection: 0.02, late_detection: 0}
          open: {early_detection: 0.02, late_detection: 0}
          weather: {early_detection: 0.01, late_detection: 0}
      inadequate_equipment: {source: previous_study, probability: {early_detection: 0.02, late_detection: 0}}
      communication:
        source: previous_study
        probability:
          closed: {early_detection: 0.05, late_detection: 0.1}
          open: 0.05
          weather: {early_detection: 0.05, late_detection: 0.1}
      lack_of_information:
        source: expert
        probability:
          closed: {early_detection: 0.262, late_detection: 0.318}
          open: {early_detection: 0.262, late_detection: 0.318}
          weather: {early_detection: 0.247, late_detection: 0.307}
      information_not_available:
        source: expert
        probability:
          closed: {early_detection: 0.274, late_detection: 0.332}
          open: {early_detection: 0.274, late_detection: 0.332}
          weather: {early_detection: 0.249, late_detection: 0.287}
      insufficient_competence: {source: expert, probability: {early_detection: 0.126, late_detection: 0.141}}
      late_implementation: {source: expert, probability: {early_detection: 0.12, late_detection: 0.106}}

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
          closed: {early_decision: 0.506, late_decision: 0.719}
          open: {early_decision: 0.506, late_decision: 0.719}
          weather: {early_decision: 0.358, late_decision: 0.659}
        note: {late_decision: Scaled up by the authors until manual extinguishment fails 90 % of the time.}
      tactics:
        source: expert
        probability:
          closed: {early_decision: 0.178, late_decision: 0.304}
          open: {early_decision: 0.178, late_decision: 0.304}
          weather: {early_decision: 0.152, late_decision: 0.321}
        note: {late_decision: Scaled up by the authors until manual extinguishment fails 90 % of the time.}
      lack_of_personnel:
        source: expert
        probability:
          closed: {early_decision: 0.307, late_decision: 0.403}
          open: {early_decision: 0.307, late_decision: 0.403}
          weather: {early_decision: 0.307, late_decision: 0.497}
        note: {late_decision: Scaled up by the authors until manual extinguishment fails 90 % of the time.}
      equipment: {source: expert, probability: 0.144}

  containment:
    nodes:
      aft_and_side_openings:
        source: expert
        probability:
          closed: {successful_suppression: 0.045, unsuccessful_suppression: 0.12}
          open: {successful_suppression: 0.148, unsuccessful_suppression: 0.439}
          weather: absent
      flame_doors_open:
        source: expert
        probability:
          closed: {successful_suppression: 0.018, unsuccessful_suppression: 0.033}
          open: {successful_suppression: 0.016, unsuccessful_suppression: 0.033}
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
          closed: {successful_suppression: 0, unsuccessful_suppression: 0.004}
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
        source: expert
        probability:
          closed: {successful_suppression: 0.051, unsuccessful_suppression: 0.344}
          open: {successful_suppression: 0.064, unsuccessful_suppression: 0.378}
          weather: absent
      boundary_cooling:
        source: expert
        probability:
          closed: {successful_suppression: 0.202, unsuccessful_suppression: 0.285}
          open: {successful_suppression: 0.157, unsuccessful_suppression: 0.292}
          weather: absent
      navigation:
        source: expert
        probability:
          closed: {successful_suppression: 0.056, unsuccessful_suppression: 0.102}
          open: {successful_suppression: 0.155, unsuccessful_suppression: 0.344}
          weather: absent
      smoke_through_openings:
        source: expert
        probability:
          closed: {successful_suppression: 0.099, unsuccessful_suppression: 0.232}
          open: {successful_suppression: 0.58, unsuccessful_suppression: 0.749}
          weather: absent
      door_damage:
        source: previous_study
        probability:
          closed: {successful_suppression: 0.02, unsuccessful_suppression: 0.04}
          open: {successful_suppression: 0.012, unsuccessful_suppression: 0.021}
          weather: absent
      door_design:
        source: expert
        probability:
          closed: {successful_suppression: 0.052, unsuccessful_suppression: 0.131}
          open: {successful_suppression: 0.042, unsuccessful_suppression: 0.078}
          weather: absent
      smoke_doors_open:
        source: expert
        probability:
          closed: {successful_suppression: 0.051, unsuccessful_suppression: 0.088}
          open: {successful_suppression: 0.039, unsuccessful_suppression: 0.054}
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
        source: expert
        probability:
          closed: {successful_suppression: 0.605, unsuccessful_suppression: 0.678}
          open: {successful_suppression: 0.246, unsuccessful_suppression: 0.291}
          weather: absent
      flame_spread:
        source: expert
        probability:
          closed: absent
          open: absent
          weather: {successful_suppression: 0.165, unsuccessful_suppression: 0.372}
      heat_spread:
        source: expert
        probability:
          closed: absent
          open: absent
          weather: {successful_suppression: 0.391, unsuccessful_suppression: 0.604}
      smoke_spread:
        source: expert
        probability:
          closed: absent
          open: absent
          weather: {successful_suppression: 0.671, unsuccessful_suppression: 0.784}

  evacuation_at_sea:
    nodes:
      communication: {source: expert, probability: 0.207}
      human_failure:
        source: expert
        probability: {successful_suppression: 0.175, unsuccessful_suppression: 0.313}
      lsa_technical: {source: expert, probability: {closed: 0.01, open: 0.178, weather: 0.178}}
      path_capacity:
        source: expert
        probability: {successful_suppression: 0.008, unsuccessful_suppression: 0.016}
        status: {unsuccessful_suppression: inferred}
        note: Only the 0.8 % after successful suppression can be read. It is doubled, as on the Ro-Pax.
      path_impacted:
        source: expert
        probability:
          closed: {successful_suppression: 0.08, unsuccessful_suppression: 0.153}
          open: {successful_suppression: 0.092, unsuccessful_suppression: 0.158}
          weather: {successful_suppression: 0.085, unsuccessful_suppression: 0.15}
      path_blocked: {source: expert, probability: 0.129}
      critical_zone: {source: calculation, probability: {closed: absent, open: 0.81, weather: absent}}
      critical_zone_impact: {source: calculation, probability: {closed: absent, open: 1, weather: absent}}
      partly_critical_zone: {source: calculation, probability: {closed: absent, open: 0.19, weather: absent}}
      partly_critical_zone_impact:
        source: calculation
        probability: {closed: absent, open: 0.282, weather: absent}
      smoke_on_lsa:
        source: calculation
        probability:
          closed: absent
          open: absent
          weather: {successful_suppression: 0.25, unsuccessful_suppression: 0.5}
      radiation_on_lsa:
        source: calculation
        probability:
          closed: absent
          open: absent
          weather: {successful_suppression: 0.641, unsuccessful_suppression: 0.716}

  # Nobody was asked for these: they are the at-sea values, scaled to the ratio that the experts gave.
  evacuation_at_shore:
    nodes:
      communication:
        source: expert
        probability:
          closed: {successful_suppression: 0.017, unsuccessful_suppression: 0.038}
          open: {successful_suppression: 0.009, unsuccessful_suppression: 0.023}
          weather: {successful_suppression: 0.01, unsuccessful_suppression: 0.021}
      human_failure:
        source: expert
        probability:
          closed: {successful_suppression: 0.014, unsuccessful_suppression: 0.058}
          open: {successful_suppression: 0.008, unsuccessful_suppression: 0.035}
          weather: {successful_suppression: 0.008, unsuccessful_suppression: 0.032}
      lsa_technical:
        source: expert
        probability:
          closed: {successful_suppression: 0.001, unsuccessful_suppression: 0.002}
          open: {successful_suppression: 0.008, unsuccessful_suppression: 0.02}
          weather: {successful_suppression: 0.008, unsuccessful_suppression: 0.018}
      path_capacity:
        source: expert
        probability:
          closed: {successful_suppression: 0.001, unsuccessful_suppression: 0.003}
          open: {successful_suppression: 0.0003, unsuccessful_suppression: 0.002}
          weather: {successful_suppression: 0.0003, unsuccessful_suppression: 0.002}
      path_impacted:
        source: expert
        probability:
          closed: {successful_suppression: 0.007, unsuccessful_suppression: 0.028}
          open: {successful_suppression: 0.004, unsuccessful_suppression: 0.018}
          weather: {successful_suppression: 0.004, unsuccessful_suppression: 0.015}
      path_blocked:
        source: expert
        probability:
          closed: {successful_suppression: 0.01, unsuccessful_suppression: 0.024}
          open: {successful_suppression: 0.006, unsuccessful_suppression: 0.014}
          weather: {successful_suppression: 0.006, unsuccessful_suppression: 0.013}
      critical_zone:
        source: expert
        probability:
          closed: absent
          open: {successful_suppression: 0.036, unsuccessful_suppression: 0.09}
          weather: absent
      critical_zone_impact: {source: expert, probability: {closed: absent, open: 1, weather: absent}}
      partly_critical_zone:
        source: expert
        probability:
          closed: absent
          open: {successful_suppression: 0.008, unsuccessful_suppression: 0.021}
          weather: absent
      partly_critical_zone_impact:
        source: expert
        probability:
          closed: absent
          open: {successful_suppression: 0.013, unsuccessful_suppression: 0.031}
          weather: absent
      smoke_on_lsa:
        source: expert
        probability:
          closed: absent
          open: absent
          weather: {successful_suppression: 0.012, unsuccessful_suppression: 0.051}
      radiation_on_lsa:
        source: expert
        probability:
          closed: absent
          open: absent
          weather: {successful_suppression: 0.03, unsuccessful_suppression: 0.073}

  evacuation:
    nodes:
      at_sea: {probability: 0.581}
