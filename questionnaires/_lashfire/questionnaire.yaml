# The wording that the three LASH FIRE ships share. Each ship's file extends this one, and lists under "ask"
# what its panel was asked. The format is described in docs/questionnaire-format.md.
#
# Which contexts share an answer ("same") is inferred from equal values in the published model.
format: 1
credit: >-
  The method, the ship's figures and the choice of questions follow L. Lewandowski, E. De Carvalho and
  A. Cassez, "D04.05 Development of holistic risk model report", LASH FIRE consortium, 2022, and S. Dahlbom
  and others, "Fire Risk Model for Fires in Ro-Ro Ship Ro-Ro Spaces", 2024. The wording and the drawing are
  elicit's own, not those that the LASH FIRE experts received.

background:
  role:
    label: Which role describes you best?
    choices: [Researcher, Seafarer, Service provider, Surveyor, System provider]
  years:
    label: How many years have you worked with ships or fire safety?
    choices: [Under 5, 5 to 9, 10 to 19, 20 or more]
  fires:
    label: Have you dealt with a fire in a ro-ro space?
    choices: ["No", Investigated or studied one, On board during one]

instructions: >-
  Think of ships of this kind across the world's fleet, with their crews as they really are, and not of the
  best or the worst ship that you know. Take each cause by itself: one fire can have several, so your numbers
  need not add up to anything.

example:
  premise: Imagine 100 departures of a ship like this one.
  text: In how many of them does the ship leave more than half an hour late?
  reasoning: >-
    You remember about one such delay a week, on a ship with about 14 departures a week. That makes about 7 in
    100. You count the departures that go wrong, so you enter 7, not 93 and not 0.07.
  answer: 7

contexts:
  closed: Closed space
  open: Open space
  weather: Weather deck
  early_detection: After early detection
  late_detection: After late detection
  early_decision: After an early decision
  late_decision: After a late decision
  successful_suppression: Fire suppressed
  unsuccessful_suppression: Fire not suppressed

tiers:
  detection:
    title: Detection
    background: >-
      A fire is detected early if it is noticed while it is still small enough for one person to fight with
      an extinguisher. It can be noticed by the detection system, by the fire patrol, or by others on board.
    premise: Imagine 100 fires that start in this kind of space, on ships like this one.
    contexts: [closed, open, weather]
    questions:
      detector_deactivated:
        title: Detector switched off
        text: In how many of these fires has the nearest detector been switched off?
        explanation: Someone did so on purpose, for example for welding nearby or after repeated false alarms.
        only: [closed, open]
        same: {open: closed}
        feeds: detection.detector_deactivated
      system_deactivated:
        title: Detection system switched off
        text: In how many of these fires has detection been switched off for the whole space?
        explanation: For example during loading, so that exhaust fumes do not start the alarm.
        only: [closed, open]
        same: {open: closed}
        feeds: detection.system_deactivated
      detector_failure:
        title: Detector fault
        text: In how many of these fires does the nearest detector stay silent because of a technical fault?
        explanation: >-
          The fault is in that one detector, for example a broken sensor. Do not count detectors that are switched
          off, dirty or damaged.
        only: [closed, open]
        same: {open: closed}
        feeds: detection.detector_failure
      system_failure:
        title: Detection system fault
        text: In how many of these fires is the whole detection system out of service because of a technical fault?
        explanation: >-
          No detector in the space can raise the alarm, for example because the control panel or its power
          supply has failed. Do not count a system that is switched off.
        only: [closed, open]
        same: {open: closed}
        feeds: detection.system_failure
      detector_damaged:
        title: Detector dirty or damaged
        text: In how many of these fires is the nearest detector too dirty or damaged to react in time?
        explanation: For example, it is clogged with salt or soot, or a high vehicle has struck it.
        feeds: detection.detector_damaged
      system_damaged:
        title: Detection system dirty or damaged
        text: In how many of these fires has dirt or damage stopped detection from working in the whole space?
        explanation: For example, water has entered a junction box, or the cable to the detectors is cut.
        feeds: detection.system_damaged
      poor_location:
        title: Detector badly placed
        text: In how many of these fires is the alarm late because the nearest detector is badly placed?
        explanation: Smoke does not reach it in time, for example because it sits behind a deep deck beam.
        feeds: detection.poor_location
      poor_spacing:
        title: Detectors too far apart
        text: In how many of these fires is the alarm late because the detectors are too far apart?
        explanation: For example, the fire starts midway between two, and has grown before smoke reaches either.
        feeds: detection.poor_spacing
      inside_cargo:
        title: Fire hidden in cargo
        text: In how many of these fires is the alarm late because the fire is hidden inside a vehicle or cargo?
        explanation: For example, it grows in a closed car, and little smoke gets out until a window breaks.
        feeds: detection.inside_cargo
      high_airflow:
        title: Smoke blown away
        text: In how many of these fires is the alarm late because moving air dilutes the smoke?
        explanation: For example, the fans run at full speed and carry the smoke past the detectors.
        feeds: detection.high_airflow
      patrol_missed:
        title: Patrol round missed
        text: In how many of these fires has a patrol round that was due in the space been skipped?
        explanation: For example, the watchman was given another job. Do not count fires that start between rounds.
        feeds: detection.patrol_missed
      accessibility:
        title: Patrol cannot get near
        premise: &patrol Imagine 100 small fires in this kind of space, each burning while the fire patrol makes its round.
        text: In how many of these fires does the patrol miss the fire because it cannot get near enough?
        explanation: For example, vehicles are stowed so tightly that parts of the deck cannot be seen or reached.
        feeds: detection.accessibility
      lack_of_training:
        title: Patrol lacks training
        premise: *patrol
        text: In how many of these fires does the patrol miss the fire for lack of training or experience?
        explanation: For example, the watchman thinks that the smell of hot insulation is harmless.
        feeds: detection.lack_of_training
      lack_of_equipment:
        title: Patrol lacks equipment
        premise: *patrol
        text: In how many of these fires does the patrol miss the fire for lack of equipment?
        explanation: For example, a good torch or a thermal camera would have shown it, but none was carried.
        feeds: detection.lack_of_equipment
      low_motivation:
        title: Patrol not attentive
        premise: *patrol
        text: In how many of these fires does the patrol miss the fire through not paying attention?
        explanation: For example, the round has become a routine, and is walked quickly without looking around.
        feeds: detection.low_motivation
      nobody_present:
        title: Nobody in the space
        text: In how many of these fires is nobody in the space while the fire is still small?
        explanation: Do not count the fire patrol. Think of others, for example drivers, or crew checking lashings.
        feeds: detection.nobody_present
      too_far_away:
        title: People too far away
        premise: &present Imagine 100 small fires in this kind of space, each while someone other than the patrol is in it.
        text: In how many of these fires is that person too far away to notice it?
        explanation: For example, they work at the stern ramp while the fire starts at the forward end.
        feeds: detection.too_far_away
      unwilling_to_report:
        title: Fire not reported
        premise: *present
        text: In how many of these fires does that person notice the fire, but choose not to report it at once?
        explanation: For example, they are there without permission, or fear being blamed for a false alarm.
        feeds: detection.unwilling_to_report
      communication:
        title: Report does not arrive
        premise: *present
        text: In how many of these fires does that person try to report the fire, but reach nobody in time?
        explanation: For example, the radio has no coverage, or the message is not understood.
        feeds: detection.communication

  first_response:
    title: First response
    background: >-
      The first responder is whoever reaches the fire first, usually one crew member in working clothes with a
      portable extinguisher. A first response is possible only after early detection.
    premise: >-
      Imagine 100 fires in this kind of space that are detected early. In each, a first responder tries to
      put out the fire.
    contexts: [closed, open, weather]
    questions:
      accessibility:
        title: Responder cannot reach the fire
        text: In how many of these fires does the first responder fail through not being able to reach the fire?
        explanation: For example, vehicles and lashings block the way, or the fire is inside a locked vehicle.
        same: {open: closed}
        feeds: first_response.accessibility
      tactics:
        title: Responder's tactics fail
        text: In how many of these fires does the first responder fail by fighting the fire in the wrong way?
        explanation: For example, by emptying the extinguisher from too far away, or leaving a reefer's power on.
        same: {open: closed}
        feeds: first_response.tactics
      equipment:
        title: Responder's equipment fails
        text: In how many of these fires does the first responder's equipment fail to work?
        explanation: For example, the extinguisher has lost its pressure or its nozzle is blocked.
        feeds: first_response.equipment

  decision:
    title: Decision
    background: >-
      The officer in charge must understand the alarm, have the fire confirmed, judge the situation and order
      it to be fought. The decision is late if the fire has by then grown too large to be put out quickly.
    contexts: [closed, open, weather]
    conditions:
      early_detection: Imagine 100 fires in this kind of space that are detected early, but not put out by a first responder.
      late_detection: Imagine 100 fires in this kind of space that are detected late, when they have already grown.
    questions:
      alarm_dismissed:
        title: Alarm dismissed
        text: In how many of these fires is the decision late because the alarm is believed to be false?
        explanation: For example, the same detector gave false alarms last week, so the alarm is just reset.
        feeds: decision.alarm_dismissed
      alarm_missed:
        title: Alarm missed
        text: In how many of these fires is the decision late because nobody notices the alarm at first?
        explanation: For example, it is lost among other alarms during a manoeuvre.
        feeds: decision.alarm_missed
      slow_integration:
        title: Slow to locate the alarm
        text: In how many of these fires is the decision late because it takes long to find where the alarm is?
        explanation: For example, the panel shows only a code, which must be looked up on a drawing.
        feeds: decision.slow_integration
      misinterpretation:
        title: Alarm misread
        text: In how many of these fires is the decision late because the alarm is misread?
        explanation: For example, the officer believes that it is on another deck, or that it is a fault signal.
        feeds: decision.misinterpretation
      bridge_travel:
        title: Far from the panel
        text: In how many of these fires is the decision late because it takes long to get to the alarm panel?
        explanation: For example, the officer is out on the bridge wing and cannot leave at once.
        feeds: decision.bridge_travel
      late_runner:
        title: Runner sent late
        text: In how many of these fires is a runner sent too late to confirm the fire in time?
        explanation: The runner is the person sent to look. For example, nobody is free, or someone must be woken.
        feeds: decision.late_runner
      long_travel:
        title: Runner's way too long
        text: In how many of these fires does the runner take too long to get to the detector that gave the alarm?
        explanation: For example, the way leads down many decks and through locked doors.
        feeds: decision.long_travel
      difficult_environment:
        title: Fire hard to find
        text: In how many of these fires do conditions in the space keep the runner from finding the fire in time?
        explanation: For example, smoke, poor light or tightly parked cars hide it.
        feeds: decision.difficult_environment
      inadequate_strategy:
        title: Poor search
        text: In how many of these fires does the runner find the fire late through searching in a poor way?
        explanation: For example, by looking only below the detector, although the smoke drifted from elsewhere.
        feeds: decision.inadequate_strategy
      inadequate_equipment:
        title: Runner lacks equipment
        text: In how many of these fires does the runner find the fire late for lack of equipment?
        explanation: For example, the runner has no torch or thermal camera.
        feeds: decision.inadequate_equipment
      communication:
        title: Runner cannot report
        text: In how many of these fires does the runner's report fail to reach the bridge in time?
        explanation: For example, the radio has no coverage there, or the fans are louder than the words.
        feeds: decision.communication
      lack_of_information:
        title: Information is lacking
        text: In how many of these fires is the decision late because information that is needed does not exist on board?
        explanation: For example, nobody knows what the burning vehicle carries, or how far the fire has spread.
        same: {open: closed}
        feeds: decision.lack_of_information
      information_not_available:
        title: Information is slow to arrive
        text: In how many of these fires is the decision late because information exists, but is slow to reach the person in charge?
        explanation: For example, the cargo list lies in the deck office, or a report passes through several people.
        same: {open: closed}
        feeds: decision.information_not_available
      insufficient_competence:
        title: Too little experience
        text: In how many of these fires is the decision late because the person in charge lacks experience or skill?
        explanation: The facts are known, but are misjudged. For example, the officer underestimates how fast a vehicle fire grows.
        same: {open: closed, weather: closed}
        feeds: decision.insufficient_competence
      late_implementation:
        title: Hesitation
        text: In how many of these fires is the right action known, but delayed by hesitation?
        explanation: For example, the officer waits for the master, for fear of being blamed for damage to the cargo.
        same: {open: closed, weather: closed}
        feeds: decision.late_implementation

  extinguishment:
    title: Extinguishment
    background: >-
      The fire is now fought with the fixed system, where there is one, and by the ship's fire-fighting group
      with hoses and breathing apparatus. After an early decision, success means putting the fire out. After a
      late one it means suppressing it: controlling it so that it stops growing.
    contexts: [closed, open, weather]
    conditions:
      early_decision: Imagine 100 fires in this kind of space in which the decision to fight the fire is taken early.
      late_decision: Imagine 100 fires in this kind of space in which the decision comes late, so that the fire is large.
    questions:
      supply:
        title: Supply fails
        text: In how many of these fires does the fixed system fail because too little extinguishing agent is supplied?
        explanation: For example, a pump does not start, or the store has leaked.
        feeds: extinguishment.supply
      sectioning_valves:
        title: Section valve fails
        text: In how many of these fires does the fixed system fail because the valve to the burning section does not open?
        explanation: For example, the valve is stuck, or its remote control does not work.
        feeds: extinguishment.sectioning_valves
      pipes_and_nozzles:
        title: Pipes or nozzles fail
        text: In how many of these fires does the fixed system fail because of its pipes or nozzles?
        explanation: For example, rust blocks the nozzles, or heat has burst a pipe.
        feeds: extinguishment.pipes_and_nozzles
      system_incapacity:
        title: Fixed system too weak
        text: In how many of these fires does the fixed system work as designed, and still not control the fire?
        explanation: For example, the fire is larger than the system was designed for, or starts to burn again.
        feeds: extinguishment.system_incapacity
      accessibility:
        title: Group cannot reach the fire
        text: In how many of these fires does the fire-fighting group fail through not being able to reach the fire?
        explanation: For example, there is no room to pass between vehicles with a hose, or heat and smoke block the way.
        same: {open: closed}
        feeds: extinguishment.accessibility
      tactics:
        title: Group's tactics fail
        text: In how many of these fires does the fire-fighting group fail by fighting the fire in the wrong way?
        explanation: For example, it attacks from the wrong side, or its water never reaches the base of the fire.
        same: {open: closed}
        feeds: extinguishment.tactics
      lack_of_personnel:
        title: Too few fire-fighters
        text: In how many of these fires does the fire-fighting group fail because it has too few people?
        explanation: For example, nobody can relieve the first team when it has no more air.
        same: {open: closed, weather/early_decision: closed/early_decision}
        feeds: extinguishment.lack_of_personnel
      equipment:
        title: Group's equipment fails
        text: In how many of these fires does the fire-fighting group fail because its equipment does not work?
        explanation: >-
          For example, a hose bursts, a hydrant has no pressure or a breathing apparatus leaks. Your answer
          is also used after a late decision.
        same: {open: closed, weather: closed, late_decision: early_decision}
        feeds: extinguishment.equipment

  containment:
    title: Containment
    background: >-
      The fire has not been put out. It is contained if flames, heat and smoke are kept from spreading to
      other parts of the ship. A suppressed fire still burns, but is under control and no longer grows.
    contexts: [closed, open, weather]
    conditions:
      successful_suppression: Imagine 100 fires in this kind of space that have been suppressed.
      unsuccessful_suppression: Imagine 100 fires in this kind of space that could not be suppressed, and continue to grow.
    questions:
      aft_and_side_openings:
        title: Flames through permanent openings
        text: In how many of these fires do flames spread out of the space through openings that cannot be closed?
        explanation: For example, flames come out at the stern or the side, and set fire to the deck above.
        only: [closed, open]
        feeds: containment.aft_and_side_openings
      flame_doors_open:
        title: Flames through an open door
        text: In how many of these fires do flames spread out of the space through a door that stands open?
        explanation: For example, a fire door is hooked back, or a hose keeps it from closing.
        only: [closed, open]
        feeds: containment.flame_doors_open
      flame_penetrations:
        title: Flames through a penetration
        text: In how many of these fires do flames spread through an unsealed hole for cables or pipes?
        explanation: For example, a cable was added later and the hole was never sealed again.
        only: [closed, open]
        feeds: containment.flame_penetrations
      insulation_damage:
        title: Insulation damaged
        text: In how many of these fires does heat pass the fire insulation because it is damaged or has gaps?
        explanation: For example, a vehicle has torn it, or it was not put back after a repair.
        only: [closed, open]
        feeds: containment.insulation_damage
      intense_fire:
        title: Insulation overcome by the fire
        text: In how many of these fires does intact insulation let heat through, because the fire is too hot or lasts too long?
        explanation: For example, the insulation is made to hold for 60 minutes, and the fire burns for longer.
        only: [closed, open]
        feeds: containment.intense_fire
      heat_bridge:
        title: Heat bridge
        text: In how many of these fires does heat pass around the insulation through bare steel?
        explanation: For example, a pillar or a pipe leads the heat into the next space.
        only: [closed, open]
        feeds: containment.heat_bridge
      no_insulation:
        title: No insulation
        text: In how many of these fires does heat pass through a deck or bulkhead that has no fire insulation?
        explanation: For example, the bare steel deck above gets hot enough to set fire to what stands on it.
        only: [closed, open]
        feeds: containment.no_insulation
      boundary_cooling:
        title: Boundary cooling fails
        text: In how many of these fires does the crew fail to keep the surrounding decks and bulkheads cool?
        explanation: >-
          Boundary cooling is spraying water on the far side of the steel. It fails, for example, if that side
          cannot be reached, or if people or water are lacking.
        only: [closed, open]
        feeds: containment.boundary_cooling
      navigation:
        title: Ship not turned away from smoke
        text: In how many of these fires can the ship not be steered so that smoke outside blows away from it?
        explanation: For example, it has lost power or is in a narrow channel, and smoke drifts over the accommodation.
        only: [closed, open]
        feeds: containment.navigation
      smoke_through_openings:
        title: Smoke through outer openings
        text: In how many of these fires does much smoke get out into the open air?
        explanation: Enough to endanger people on deck, for example through side openings or ventilators.
        only: [closed, open]
        feeds: containment.smoke_through_openings
      door_damage:
        title: Smoke past a damaged door
        text: In how many of these fires can smoke pass a closed door because the door is damaged?
        explanation: For example, the door is bent, or its seal is worn.
        only: [closed, open]
        feeds: containment.door_damage
      door_design:
        title: Smoke past an intact door
        text: In how many of these fires can smoke pass a closed door that is in good order?
        explanation: An approved fire door need not be smoke-tight. For example, it may have a gap at the sill.
        only: [closed, open]
        feeds: containment.door_design
      smoke_doors_open:
        title: Smoke through an open door
        text: In how many of these fires can smoke pass into the rest of the ship through a door that stands open?
        explanation: For example, a door to a stairway is wedged open, or the fire-fighters leave it partly open.
        only: [closed, open]
        feeds: containment.smoke_doors_open
      under_pressure:
        title: No under-pressure
        text: In how many of these fires is the air pressure in the space not kept below that of the spaces around it?
        explanation: A lower pressure holds smoke in. It is lost, for example, when the exhaust fans are stopped.
        only: [closed, open]
        feeds: containment.under_pressure
      flame_spread:
        title: Flames from the weather deck
        text: In how many of these fires do flames spread from the weather deck to another part of the ship?
        explanation: For example, the wind drives them into the opening of the next ro-ro space.
        only: weather
        feeds: containment.flame_spread
      heat_spread:
        title: Heat from the weather deck
        text: In how many of these fires does heat alone start a fire in another part of the ship?
        explanation: For example, it passes through the deck to the cargo below, or radiates on to the accommodation.
        only: weather
        feeds: containment.heat_spread
      smoke_spread:
        title: Smoke from the weather deck
        text: In how many of these fires does smoke from the weather deck reach places where people stay?
        explanation: For example, it is drawn into the accommodation's air intakes, or covers a muster station.
        only: weather
        feeds: containment.smoke_spread

  evacuation:
    title: Evacuation
    background: >-
      The fire has not been contained, and the ship must be abandoned. An evacuation fails if not everyone gets
      off safely. Life-saving appliances are lifeboats, life rafts and escape chutes. The columns say where
      the fire is.
    contexts: [closed, open, weather]
    conditions:
      successful_suppression: Imagine 100 evacuations at sea, each after a fire in this kind of space that was suppressed but not contained.
      unsuccessful_suppression: Imagine 100 evacuations at sea, each after a fire in this kind of space that was neither suppressed nor contained.
    questions:
      communication:
        title: Communication fails
        text: How many of these evacuations fail because orders or information do not reach people?
        explanation: >-
          For example, the loudspeakers do not work, or people do not understand the language. Your answer is also
          used where the fire is not suppressed.
        same: {open: closed, weather: closed, unsuccessful_suppression: successful_suppression}
        feeds: evacuation_at_sea.communication
      human_failure:
        title: Human error
        text: How many of these evacuations fail because someone makes a mistake?
        explanation: For example, a cabin is not searched, or a lifeboat is launched in the wrong way.
        same: {open: closed, weather: closed}
        feeds: evacuation_at_sea.human_failure
      lsa_technical:
        title: Life-saving appliance breaks down
        text: How many of these evacuations fail because a life-saving appliance has a technical fault?
        explanation: >-
          For example, a davit jams or a raft does not inflate. Do not count appliances that flames or smoke make
          unusable. Your answer is also used where the fire is not suppressed.
        same: {weather: open, unsuccessful_suppression: successful_suppression}
        feeds: evacuation_at_sea.lsa_technical
      path_capacity:
        title: Escape route too narrow
        text: How many of these evacuations fail because the escape routes cannot take everyone in time?
        explanation: For example, a queue forms in a stairway.
        same: {open: closed, weather: closed}
        feeds: evacuation_at_sea.path_capacity
      path_impacted:
        title: Escape route cut off by the fire
        text: How many of these evacuations fail because fire, heat or smoke cuts off the way to the life-saving appliances?
        explanation: For example, the stairway to the boat deck is full of smoke, and there is no other way.
        feeds: evacuation_at_sea.path_impacted
      path_blocked:
        title: Escape route blocked
        text: How many of these evacuations fail because something other than the fire blocks the escape route?
        explanation: >-
          For example, stores or luggage stand in the way, or a door is locked. Your answer is also used where
          the fire is not suppressed.
        same: {open: closed, weather: closed, unsuccessful_suppression: successful_suppression}
        feeds: evacuation_at_sea.path_blocked
      shore_ratio:
        title: Failure at shore against at sea
        premise: Now imagine 100 such evacuations that fail at sea. Then move each of these ships, with its fire, to a quay.
        text: How many of these 100 evacuations would fail there too?
        explanation: >-
          At a quay people can walk ashore, and the fire brigade can help. For example, 50 would say that
          evacuations fail half as often at shore as at sea.

# The report lists the experts as its source, but it is 100 % at sea and stays so at shore.
not_asked: evacuation_at_shore.critical_zone_impact

adjustments:
  late_decision:
    reason: >-
      The LASH FIRE authors judged that manual extinguishment fails 90 % of the time after a late decision,
      more often than their experts' answers gave, and scaled the fire-fighting group's nodes to match.
    contexts: [closed/late_decision, open/late_decision, weather/late_decision]
    scale: [extinguishment.accessibility, extinguishment.tactics, extinguishment.lack_of_personnel]
    gate: extinguishment.manual
    target: 0.9
  at_shore:
    reason: >-
      The at-shore nodes are not asked. They are the at-sea nodes times the factor that makes the two top
      events stand in the ratio that the panel gave.
    contexts:
      - closed/successful_suppression
      - closed/unsuccessful_suppression
      - open/successful_suppression
      - open/unsuccessful_suppression
      - weather/successful_suppression
      - weather/unsuccessful_suppression
    scale:
      evacuation_at_shore.communication: evacuation_at_sea.communication
      evacuation_at_shore.human_failure: evacuation_at_sea.human_failure
      evacuation_at_shore.lsa_technical: evacuation_at_sea.lsa_technical
      evacuation_at_shore.path_capacity: evacuation_at_sea.path_capacity
      evacuation_at_shore.path_impacted: evacuation_at_sea.path_impacted
      evacuation_at_shore.path_blocked: evacuation_at_sea.path_blocked
      evacuation_at_shore.critical_zone: evacuation_at_sea.critical_zone
      evacuation_at_shore.partly_critical_zone: evacuation_at_sea.partly_critical_zone
      evacuation_at_shore.partly_critical_zone_impact: evacuation_at_sea.partly_critical_zone_impact
      evacuation_at_shore.smoke_on_lsa: evacuation_at_sea.smoke_on_lsa
    gate: evacuation_at_shore
    ratio: evacuation.shore_ratio
    of: evacuation_at_sea

analysis:
  level: PLL
