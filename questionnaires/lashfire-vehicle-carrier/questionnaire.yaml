# What the LASH FIRE panel was asked about the vehicle carrier. The wording is in ../_lashfire/questionnaire.yaml.
format: 1
extends: _lashfire
title: Fire in the ro-ro spaces of a vehicle carrier

system:
  title: The ship
  text: |
    The ship is a vehicle carrier, which takes cars and other vehicles across the oceans on many low decks. It stands for such ships in general, not for a particular one.
    It has room for about 6,500 cars, and a crew of 24 with no passengers. A fire patrol passes every five hours.
    All its ro-ro spaces are closed: they have walls and a deck above them, and are ventilated by fans. They have fire detectors and a fixed extinguishing system.
  pictures:
    - {file: ship.png, caption: "The ro-ro spaces, seen from the side. A sketch, not to scale."}

tiers:
  detection:
    contexts: closed
    ask:
      [detector_deactivated, system_deactivated, detector_failure, system_failure, detector_damaged,
       system_damaged, poor_location, poor_spacing, inside_cargo, high_airflow, patrol_missed, nobody_present,
       accessibility, lack_of_training, lack_of_equipment, low_motivation,
       too_far_away, unwilling_to_report, communication]
  first_response: {contexts: closed}
  decision: {contexts: closed}
  extinguishment: {contexts: closed}
  containment:
    contexts: closed
    ask:
      [flame_doors_open, flame_penetrations, insulation_damage, intense_fire, heat_bridge, no_insulation,
       boundary_cooling, navigation, smoke_through_openings, door_damage, door_design, smoke_doors_open,
       under_pressure]
    # Asked, but the model has no such nodes for this ship.
    questions:
      navigation: {feeds: nothing}
      smoke_through_openings: {feeds: nothing}
  evacuation: {contexts: closed}

adjustments:
  late_decision:
    contexts: closed/late_decision
  at_shore:
    contexts: [closed/successful_suppression, closed/unsuccessful_suppression]
    # This ship has no open space or weather deck from which a fire could reach the life-saving appliances.
    scale:
      evacuation_at_shore.critical_zone: null
      evacuation_at_shore.partly_critical_zone: null
      evacuation_at_shore.partly_critical_zone_impact: null
      evacuation_at_shore.smoke_on_lsa: null
