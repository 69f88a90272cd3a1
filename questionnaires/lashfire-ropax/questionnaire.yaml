# What the LASH FIRE panel was asked about the Ro-Pax. The wording is in ../_lashfire/questionnaire.yaml.
format: 1
extends: _lashfire
title: Fire in the ro-ro spaces of a Ro-Pax ship

system:
  title: The ship
  text: |
    The ship is a ro-ro passenger ship (Ro-Pax): a ferry on to which cars and lorries are driven. It stands for such ships in general, not for a particular one.
    It has 2,255 lane metres for vehicles: about 65 % in closed spaces, 23 % in open spaces and 11 % on the weather deck. It has a crew of 28 and room for 852 passengers; 561 people are on board on a typical voyage. A fire patrol passes every hour.
    A closed space is a vehicle deck with walls and a deck above it, ventilated by fans. An open space has a deck above it, but large permanent openings in its sides or ends. A weather deck lies under the open sky.
    Closed and open spaces have fire detectors and a fixed extinguishing system. The weather deck has neither.
  pictures:
    - {file: ship.png, caption: "The three kinds of ro-ro space, seen from the side. A sketch, not to scale."}

tiers:
  detection:
    ask: [detector_failure, system_failure]
    contexts: [closed, open]
    # Asked, but the model keeps the values of the earlier FIRESAFE II study.
    questions:
      detector_failure: {feeds: nothing, compare_with: detection.detector_failure, anchor: 0.1}
      system_failure: {feeds: nothing, compare_with: detection.system_failure, anchor: 0.3}
  decision:
    ask: [lack_of_information, information_not_available, insufficient_competence, late_implementation]
  extinguishment:
    ask: [accessibility, tactics, lack_of_personnel, equipment]
  containment:
    ask: [intense_fire, boundary_cooling]
    contexts: [closed, open]
    questions:
      intense_fire: {feeds: nothing, compare_with: containment.intense_fire}  # as for detection
