# What the three LASH FIRE ships share: the gates and the event tree. Each ship's file extends this one with
# its spaces, node values and consequences. The format is described in docs/model-format.md.
format: 1
credit: >-
  The model and its figures are the work of L. Lewandowski, E. De Carvalho and A. Cassez, "D04.05 Development
  of holistic risk model report", LASH FIRE consortium, 2022, and of S. Dahlbom, S. Andersson, E. De Carvalho,
  L. Lewandowski and F. Evegren, "Fire Risk Model for Fires in Ro-Ro Ship Ro-Ro Spaces", 2024. This model is a
  reconstruction, not the consortium's own: the gates and the event tree were worked out from the nodes'
  names, the text and the published results.

contexts:
  detected: [early_detection, late_detection]
  decided: [early_decision, late_decision]
  suppression: [successful_suppression, unsuccessful_suppression]

# The paper gives no class for previous studies or calculations. Medium is our assumption.
confidence: {expert: medium, previous_study: medium, statistics: medium, calculation: medium, fit: none}

parameters:
  fire_frequency: {label: Fires in the space, unit: per ship-year, per: space, source: statistics}
  ignition_total:
    label: Sum of the published ignition shares
    per: space
    note: The rounded shares miss 1 by up to 0.0015. Dividing by this keeps the published fire frequency.

# APV: alternatively powered vehicle. EV: electric vehicle. LSA: life-saving appliance.
fault_trees:
  ignition:
    label: Ignition
    per: [space]
    shares: true
    top:
      label: Sum of the shares of all origins
      sum: [equipment, cargo, other_origin]
    gates:
      equipment: {label: Ship equipment, sum: [equipment_electrical, equipment_other]}
      cargo: {label: Ship cargo, sum: [vehicle, alternative_vehicle, cargo_unit]}
      vehicle: {label: Conventional vehicle, sum: [vehicle_electrical, vehicle_other]}
      alternative_vehicle: {label: APV, sum: [electric_vehicle, other_alternative_vehicle]}
      electric_vehicle: {label: EV, sum: [electric_vehicle_electrical, electric_vehicle_other]}
      electric_vehicle_electrical:
        label: "EV, electrical"
        sum: [electric_vehicle_connection, electric_vehicle_other_electrical]
      other_alternative_vehicle:
        label: Other APV
        sum: [alternative_vehicle_electrical, alternative_vehicle_other]
      cargo_unit: {label: Cargo unit, sum: [reefer, other_unit]}
      reefer: {label: Temperature-controlled cargo unit, sum: [reefer_electrical, reefer_other]}
      reefer_electrical:
        label: "Temperature-controlled cargo unit, electrical"
        sum: [reefer_connection, reefer_other_electrical]
      other_unit: {label: Other cargo unit, sum: [unit_electrical, unit_other]}
      other_origin: {label: Other origin, sum: [origin_electrical, origin_other]}
    nodes:
      equipment_electrical: {label: "Ship equipment, electrical"}
      equipment_other: {label: "Ship equipment, other than electrical"}
      vehicle_electrical: {label: "Conventional vehicle, electrical"}
      vehicle_other: {label: "Conventional vehicle, other than electrical"}
      electric_vehicle_connection: {label: "EV, electrical, connection"}
      electric_vehicle_other_electrical: {label: "EV, electrical, other (electrical cause)"}
      electric_vehicle_other: {label: "EV, other than electrical"}
      alternative_vehicle_electrical: {label: "Other APV, electrical"}
      alternative_vehicle_other: {label: "Other APV, other than electrical"}
      reefer_connection: {label: "Temperature-controlled cargo unit, electrical, connection"}
      reefer_other_electrical: {label: "Temperature-controlled cargo unit, electrical, other (electrical cause)"}
      reefer_other: {label: "Temperature-controlled cargo unit, other than electrical"}
      unit_electrical: {label: "Other cargo unit, electrical"}
      unit_other: {label: "Other cargo unit, other than electrical"}
      origin_electrical: {label: "Other origin, electrical"}
      origin_other: {label: "Other origin, other than electrical"}

  detection:
    label: Detection
    per: [space]
    top:
      label: Late detection
      and: [system, manual]
    gates:
      system: {label: System detection failure, or: [internal, external]}
      internal: {label: Internal failure, or: [deactivation, technical, contamination]}
      deactivation:
        label: Manual deactivation for operational purpose
        or: [detector_deactivated, system_deactivated]
      technical: {label: Technical failure, or: [detector_failure, system_failure]}
      contamination: {label: Contamination/damage, or: [detector_damaged, system_damaged]}
      external: {label: External cause, or: [positioning, fire_type, fire_position, high_airflow]}
      positioning: {label: Poor detector positioning, or: [poor_location, poor_spacing]}
      fire_type: {label: Type of fire, or: [little_soot, rapid_fire]}
      fire_position: {label: Fire position, or: [inside_cargo, close_to_vent]}
      manual: {label: Late/no manual detection, and: [patrol, crew, bridge]}
      patrol: {label: Fire patrol failure, or: [patrol_absent, patrol_quality]}
      patrol_absent: {label: "Fire patrol failure, not present", or: [patrol_infrequent, patrol_missed]}
      patrol_quality:
        label: "Fire patrol failure, quality failure"
        or: [accessibility, lack_of_training, lack_of_equipment, low_motivation]
      crew: {label: Crew(/passenger) detection failure, or: [nobody_present, too_far_away, no_report]}
      no_report: {label: Present but fail to report, or: [unwilling_to_report, communication]}
    nodes:
      detector_deactivated: {label: "Manual deactivation for operational purpose, individual detector"}
      system_deactivated: {label: "Manual deactivation for operational purpose, system"}
      detector_failure: {label: "Technical failure, individual detector"}
      system_failure: {label: "Technical failure, system"}
      detector_damaged: {label: "Contamination/damage, individual detector"}
      system_damaged: {label: "Contamination/damage, system"}
      poor_location: {label: Poor location}
      poor_spacing: {label: Poor spacing}
      little_soot: {label: Small amount of soot}
      rapid_fire: {label: Too rapid fire}
      inside_cargo: {label: Inside cargo/vehicle}
      close_to_vent: {label: Close to vent}
      high_airflow: {label: High airflow}
      patrol_infrequent: {label: Low frequency}
      patrol_missed: {label: Required but not present}
      accessibility: {label: Accessibility problems}
      lack_of_training: {label: Lack of training/experience}
      lack_of_equipment: {label: Lack of equipment}
      low_motivation: {label: Low motivation}
      nobody_present: {label: Not present in space}
      too_far_away: {label: Present in space but too far away}
      unwilling_to_report: {label: Unwilling of reporting}
      communication: {label: Communication failure}
      bridge: {label: Bridge detection failure}

  first_response:
    label: First response
    per: [space]
    top:
      label: Failure of first response
      or: [responder, equipment]
    gates:
      responder: {label: Failure by first responder, or: [accessibility, tactics]}
    nodes:
      accessibility: {label: Accessibility problems}
      tactics: {label: Tactical failure}
      equipment: {label: Equipment failure}

  decision:
    label: Decision
    per: [space, detected]
    top:
      label: Late decision
      or: [interpretation, confirmation, assessment, late_implementation]
    gates:
      interpretation: {label: Late alarm interpretation, or: [alarm_dismissed, acknowledgment]}
      acknowledgment: {label: Delayed acknowledgment, or: [alarm_handling, bridge_travel]}
      alarm_handling: {label: Delayed alarm handling, or: [alarm_missed, slow_integration, misinterpretation]}
      confirmation: {label: Late confirmation, and: [technical_confirmation, manual_confirmation]}
      manual_confirmation: {label: Late manual confirmation, or: [arrival, localisation, communication]}
      arrival: {label: Late arrival at detector point, or: [late_runner, long_travel]}
      localisation:
        label: Late localisation
        or: [difficult_environment, inadequate_strategy, inadequate_equipment]
      assessment:
        label: Late assessment
        or: [lack_of_information, information_not_available, insufficient_competence]
    nodes:
      alarm_dismissed: {label: Alarm is wrongly dismissed}
      alarm_missed: {label: Alarm is missed}
      slow_integration: {label: Time lost on information integration}
      misinterpretation: {label: Information misinterpreted}
      bridge_travel: {label: Travel time on bridge}
      technical_confirmation: {label: Late technical confirmation}
      late_runner: {label: Late deployment of runner}
      long_travel: {label: Long travel time to detection point}
      difficult_environment: {label: Difficult environment}
      inadequate_strategy: {label: Inadequate strategy}
      inadequate_equipment: {label: Inadequate equipment}
      communication: {label: Failure of communication}
      lack_of_information: {label: Lack of relevant information}
      information_not_available: {label: Information is not made readily available}
      insufficient_competence: {label: Insufficient experience and competence}
      late_implementation: {label: Late implementation}

  extinguishment:
    label: Extinguishment
    per: [space, decided]
    top:
      label: Failure of extinguishment
      and: [fixed_system, manual]
    gates:
      fixed_system: {label: Fixed system failure, or: [technical, design]}
      technical: {label: Technical failure, or: [supply, distribution, water_removal]}
      distribution: {label: Distribution failure, or: [sectioning_valves, pipes_and_nozzles, shielding, wind]}
      water_removal: {label: Removal of water, or: [scuppers, drain_valves, other_drainage]}
      design: {label: Design incapacity, or: [system_incapacity]}
      manual: {label: Manual extinguishment failure, or: [group, equipment]}
      group: {label: Failure by fire-fighting group, or: [accessibility, tactics, lack_of_personnel]}
    nodes:
      supply: {label: Supply failure (pump etc.)}
      sectioning_valves: {label: Sectioning valves}
      pipes_and_nozzles: {label: "Pipes & nozzles"}
      shielding: {label: "Distribution failure, shielding"}
      wind: {label: "Distribution failure, wind"}
      scuppers: {label: "Removal of water, scuppers"}
      drain_valves: {label: "Removal of water, valves"}
      other_drainage: {label: "Removal of water, other"}
      system_incapacity: {label: "Design incapacity, fixed system"}
      accessibility: {label: Accessibility problems}
      tactics: {label: Tactical failure}
      lack_of_personnel: {label: Lack of personnel}
      equipment: {label: Equipment failure}

  containment:
    label: Containment
    per: [space, suppression]
    top:
      label: Failure of containment
      or: [fire, smoke]
    gates:
      fire: {label: Failure of fire containment, or: [openings, heat, flame_spread]}
      openings:
        label: Flame spread through openings
        or: [aft_and_side_openings, flame_doors_open, flame_penetrations, flame_cracks]
      heat: {label: Heat spread, and: [insulation, boundary_cooling, heat_spread]}
      insulation: {label: Fire insulation failure, or: [insulation_performance, heat_bridge, no_insulation]}
      insulation_performance:
        label: Insulation performance failure
        or: [insulation_condition, insulation_damage, intense_fire]
      smoke: {label: Failure of smoke containment, or: [external_smoke, internal_smoke, smoke_spread]}
      external_smoke: {label: External smoke spread, and: [navigation, smoke_through_openings]}
      internal_smoke: {label: Internal smoke spread, and: [smoke_tightness, under_pressure]}
      smoke_tightness: {label: Weakness of division smoke tightness, or: [doors, fire_dampers, division]}
      doors: {label: Doors failure, or: [door_gap, smoke_doors_open]}
      door_gap: {label: "Doors failure, gap", or: [door_damage, door_design]}
      division: {label: Failure of deck or bulkhead, or: [smoke_cracks, smoke_penetrations]}
    nodes:
      aft_and_side_openings: {label: Aft and side openings}
      flame_doors_open: {label: "Flame spread through openings, doors open"}
      flame_penetrations: {label: Unsealed penetrations}
      flame_cracks: {label: "Flame spread through openings, cracks"}
      insulation_condition: {label: Bad condition of insulation}
      insulation_damage: {label: "Insulation performance failure, damages/gaps"}
      intense_fire: {label: Intensive/long fire}
      heat_bridge: {label: Heat bridge}
      no_insulation: {label: No insulation}
      boundary_cooling: {label: Failure of boundary cooling}
      navigation: {label: Failure of navigation to avoid smoke}
      smoke_through_openings: {label: Spread through openings}
      door_damage: {label: "Doors failure, gap, damages"}
      door_design: {label: Prescriptive design according to the FTP code}
      smoke_doors_open: {label: "Doors failure, doors open"}
      fire_dampers: {label: Failure of fire dampers}
      smoke_cracks: {label: "Failure of deck or bulkhead, damages/cracks"}
      smoke_penetrations: {label: Not sealed penetration}
      under_pressure: {label: Failure to create under pressure}
      flame_spread: {label: Flame spread}
      heat_spread: {label: Heat spread}
      smoke_spread: {label: Failure of smoke containment}

  evacuation_at_sea:
    label: Evacuation at sea
    per: [space, suppression]
    top:
      label: Unsuccessful evacuation at sea
      or: [routine, lsa_technical, lsa_inaccessible, lsa_inoperable]
    gates:
      routine: {label: Routine failure, or: [communication, human_failure]}
      lsa_inoperable:
        label: LSA inoperable due to fire
        or: [from_critical_zone, from_partly_critical_zone, smoke_on_lsa, radiation_on_lsa]
      from_critical_zone: {label: Critical zone, and: [critical_zone, critical_zone_impact]}
      from_partly_critical_zone:
        label: Partially critical zone
        and: [partly_critical_zone, partly_critical_zone_impact]
      lsa_inaccessible: {label: LSA inaccessible, or: [path_capacity, path_impacted, path_blocked]}
    nodes:
      communication: {label: Failure of communication}
      human_failure: {label: Human failure}
      lsa_technical: {label: Technical failure of LSA}
      path_capacity: {label: Capacity of evacuation path(s)}
      path_impacted: {label: Evacuation path impacted by fire}
      path_blocked: {label: Evacuation path blocked}
      critical_zone: {label: Fire in critical zone (zone B)}
      critical_zone_impact: {label: Impact on LSA from fire in critical zone}
      partly_critical_zone: {label: Fire in partially critical zone (zone A or C)}
      partly_critical_zone_impact: {label: Impact on LSA from fire in partially critical zone}
      smoke_on_lsa: {label: Fire on weather deck causing smoke to impact LSAs}
      radiation_on_lsa: {label: Fire on weather deck causing radiation to impact LSAs}

  evacuation_at_shore:
    label: Evacuation at shore
    per: [space, suppression]
    top:
      label: Unsuccessful evacuation at shore
      or: [routine, lsa_technical, lsa_inaccessible, lsa_inoperable]
    gates:
      routine: {label: Routine failure, or: [communication, human_failure]}
      lsa_inoperable:
        label: LSA inoperable due to fire
        or: [from_critical_zone, from_partly_critical_zone, smoke_on_lsa, radiation_on_lsa]
      from_critical_zone: {label: Critical zone, and: [critical_zone, critical_zone_impact]}
      from_partly_critical_zone:
        label: Partially critical zone
        and: [partly_critical_zone, partly_critical_zone_impact]
      lsa_inaccessible: {label: LSA inaccessible, or: [path_capacity, path_impacted, path_blocked]}
    nodes:
      communication: {label: Failure of communication}
      human_failure: {label: Human failure}
      lsa_technical: {label: Technical failure of LSA}
      path_capacity: {label: Capacity of evacuation path(s)}
      path_impacted: {label: Evacuation path impacted by fire}
      path_blocked: {label: Evacuation path blocked}
      critical_zone: {label: Fire in critical zone (zone B)}
      critical_zone_impact: {label: Impact on LSA from fire in critical zone}
      partly_critical_zone: {label: Fire in partially critical zone (zone A or C)}
      partly_critical_zone_impact: {label: Impact on LSA from fire in partially critical zone}
      smoke_on_lsa: {label: Fire on weather deck causing smoke to impact LSAs}
      radiation_on_lsa: {label: Fire on weather deck causing radiation to impact LSAs}

  evacuation:
    label: Evacuation
    per: [space, suppression]
    top: {label: Unsuccessful evacuation, and: [needed, fails]}
    gates:
      fails: {label: Evacuation fails where it takes place, or: [fails_at_sea, fails_at_shore]}
      fails_at_sea: {label: Evacuation is at sea and fails, and: [at_sea, evacuation_at_sea]}
      fails_at_shore: {label: Evacuation is at shore and fails, and: [at_shore, evacuation_at_shore]}
      at_shore: {label: Evacuation takes place at shore, not: at_sea}
    nodes:
      needed:
        label: Evacuation is needed
        probability: 0.868
        source: fit
        status: fitted
        note: Not published. Fitted by least squares to the 14 evacuation results of Annex 10.6.
      at_sea:
        label: Evacuation takes place at sea
        source: fit
        status: fitted
        note: Not published. Fitted by least squares to this ship's evacuation results in Annex 10.6.

event_trees:
  fire:
    label: Fire in a ro-ro space
    per: [space]
    frequency: fire_frequency * ignition / ignition_total
    branches:
      early_detection:
        unless: detection
        context: early_detection
        branches:
          put_out: {unless: first_response, scenario: A1}
          not_put_out: {when: first_response, then: decision}
      # After late detection, first response always fails.
      late_detection: {when: detection, context: late_detection, then: decision}
    forks:
      decision:
        early_decision:
          unless: decision
          context: early_decision
          branches:
            extinguished: {unless: extinguishment, scenario: A2}
            unsuppressed: {when: extinguishment, context: unsuccessful_suppression, then: unsuppressed}
        late_decision:
          when: decision
          context: late_decision
          branches:
            suppressed: {unless: extinguishment, context: successful_suppression, then: suppressed}
            unsuppressed: {when: extinguishment, context: unsuccessful_suppression, then: unsuppressed}
      suppressed:
        contained: {unless: containment, scenario: B}
        uncontained: {when: containment, then: evacuation}
      unsuppressed:
        contained: {unless: containment, scenario: C}
        uncontained: {when: containment, then: evacuation}
      evacuation:
        evacuated: {unless: evacuation, scenario: D1}
        not_evacuated: {when: evacuation, scenario: D2}

scenarios:
  A1: {label: Small fire put out by the first responder}
  A2: {label: Small fire put out by the fixed system or the fire-fighting group}
  B: {label: "Medium fire, suppressed and contained"}
  C: {label: "Fire over one deck, not suppressed but contained"}
  D1: {label: "Total loss, evacuation successful or not needed"}
  D2: {label: "Total loss, evacuation unsuccessful"}

metrics:
  PLL: {label: Potential loss of life, unit: equivalent fatalities per ship-year, sum: fatalities}
  PLC: {label: Potential loss of cargo, unit: EUR per ship-year, sum: cargo_loss}
  PLS_new: {label: "Potential loss of ship, newbuilding", unit: EUR per ship-year, sum: new_ship_loss}
  PLS_existing: {label: "Potential loss of ship, existing", unit: EUR per ship-year, sum: existing_ship_loss}

societal_risk: {fatalities: fatalities}

# Annex 10 of the report compares the Ro-Pax ship's closed space with accident records, and with the earlier study
# FIRESAFE II. The authors did not merge the records into their model, so none has a weight here.
records:
  detection:
    label: Late detection
    of: detection@closed
    events: 9
    cases: 28
    source: Accident records, in Annex 10 of LASH FIRE D04.05
    status: inferred
    note: >-
      For the closed spaces of Ro-Pax ships. Only 32.1 % is printed, and these are the smallest counts of nine cases or
      more that give it.
  first_response:
    label: Failure of first response
    of: first_response@closed
    events: 27
    cases: 29
    source: Accident records, in Annex 10 of LASH FIRE D04.05
    status: inferred
    note: >-
      For the closed spaces of Ro-Pax ships. Only 93.1 % is printed, and these are the smallest counts of nine cases or
      more that give it.
      The authors distrust this record, because fires that were put out at once are seldom reported.
  decision:
    label: Late decision after early detection
    of: decision@closed/early_detection
    events: 5
    cases: 13
    source: Accident records, in Annex 10 of LASH FIRE D04.05
    status: inferred
    note: >-
      For the closed spaces of Ro-Pax ships. Only 38.5 % is printed, and these are the smallest counts of nine cases or
      more that give it.
  evacuation:
    label: Unsuccessful evacuation after suppression
    of: evacuation@closed/successful_suppression
    events: 1
    cases: 11
    source: Accident records, in Annex 10 of LASH FIRE D04.05
    status: inferred
    note: >-
      For the closed spaces of Ro-Pax ships. Only 9.1 % is printed, and these are the smallest counts of nine cases or
      more that give it.
  detection_earlier:
    label: Late detection
    of: detection@closed
    value: 0.24
    source: FIRESAFE II, as quoted in Annex 10 of LASH FIRE D04.05
    note: For the closed spaces of Ro-Pax ships.
  first_response_earlier:
    label: Failure of first response
    of: first_response@closed
    value: 0.7
    source: FIRESAFE II, as quoted in Annex 10 of LASH FIRE D04.05
    note: For the closed spaces of Ro-Pax ships.
  decision_earlier:
    label: Late decision after early detection
    of: decision@closed/early_detection
    value: 0.28
    source: FIRESAFE II, as quoted in Annex 10 of LASH FIRE D04.05
    note: For the closed spaces of Ro-Pax ships.
  evacuation_earlier:
    label: Unsuccessful evacuation after suppression
    of: evacuation@closed/successful_suppression
    value: 0.23
    source: FIRESAFE II, as quoted in Annex 10 of LASH FIRE D04.05
    note: For the closed spaces of Ro-Pax ships.
