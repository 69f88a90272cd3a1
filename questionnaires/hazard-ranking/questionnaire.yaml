# A hazard ranking to change into your own. The ferry and its hazards are invented.
format: 1
title: Hazards of a coastal ferry
credit: >-
  The ferry and its hazards are invented. The scales follow the IMO's guidelines for formal safety assessment
  (MSC-MEPC.2/Circ.12/Rev.2, appendix 4).

system:
  title: The ferry
  text: |
    A ferry carries up to 600 passengers and 120 cars between a town and an island. It makes six crossings a day, and each takes 50 minutes.
    Rate each hazard for one such ship, with the safeguards that it has today.

tiers:
  hazards:
    title: Hazards
    background: Rate the frequency and the severity of the same outcome. If a hazard can end in several ways, take the one with the highest risk.
    # Each question is asked once about each item, as "id: label".
    items:
      car_deck_fire: A vehicle burns on the car deck
      engine_fire: Fuel ignites in the engine room
      collision: The ferry collides with another ship
      grounding: The ferry runs aground in the channel
      ramp: The ramp fails during loading
      mooring: A mooring line parts
    # Both scales are logarithmic, so their sum stands for frequency times severity.
    index: frequency + severity
    questions:
      frequency:
        text: How often does this happen on one ship?
        explanation: >-
          Each point is ten times as frequent as the one below it. Per ship-year, 1 stands for 0.00001, 3 for 0.001,
          5 for 0.1 and 7 for 10.
        kind: rating
        points: {1: Extremely remote, 3: Remote, 5: Reasonably probable, 7: Frequent}
      severity:
        text: How severe is the harm to people when it happens?
        explanation: >-
          Each point is ten times as severe as the one below it. In equivalent fatalities, 1 stands for 0.01 (a minor
          injury), 2 for 0.1 (a severe injury), 3 for 1 (one death) and 4 for 10 (many deaths).
        kind: rating
        points: {1: Minor, 2: Significant, 3: Severe, 4: Catastrophic}
