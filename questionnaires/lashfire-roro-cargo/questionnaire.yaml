# What the LASH FIRE panel was asked about the cargo ship. The wording is in ../_lashfire/questionnaire.yaml.
format: 1
extends: _lashfire
title: Fire in the ro-ro spaces of a ro-ro cargo ship

system:
  title: The ship
  text: |
    The ship is a ro-ro cargo ship, which carries lorries, trailers and other rolling cargo. It stands for such ships in general, not for a particular one.
    It has 3,830 lane metres: about 45 % in closed spaces, 30 % in open spaces and 25 % on the weather deck. It has a crew of 14 and carries up to 12 passengers. A fire patrol passes every two hours.
    A closed space is a vehicle deck with walls and a deck above it, ventilated by fans. An open space has a deck above it, but large permanent openings in its sides or ends. A weather deck lies under the open sky.
    Closed and open spaces have fire detectors and a fixed extinguishing system. The weather deck has neither.
  pictures:
    - {file: ship.png, caption: "The three kinds of ro-ro space, seen from the side. A sketch, not to scale."}

tiers:
  detection:
    ask:
      [detector_deactivated, system_deactivated, detector_failure, system_failure, patrol_missed, nobody_present,
       accessibility, lack_of_training, lack_of_equipment, low_motivation,
       too_far_away, unwilling_to_report, communication]
    # Asked, but the model keeps the values of the earlier FIRESAFE II study.
    questions:
      detector_failure: {feeds: nothing, compare_with: detection.detector_failure, anchor: 0.1}
      system_failure: {feeds: nothing, compare_with: detection.system_failure, anchor: 0.3}
  decision:
    ask: [lack_of_information, information_not_available, insufficient_competence, late_implementation]
  extinguishment:
    ask: [accessibility, tactics, lack_of_personnel, equipment]
  containment:
    ask:
      [aft_and_side_openings, flame_doors_open, no_insulation, boundary_cooling, navigation,
       smoke_through_openings, door_design, smoke_doors_open, under_pressure,
       flame_spread, heat_spread, smoke_spread]

adjustments:
  at_shore:
    scale:
      evacuation_at_shore.radiation_on_lsa: evacuation_at_sea.radiation_on_lsa
