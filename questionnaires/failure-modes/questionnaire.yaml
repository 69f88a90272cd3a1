# A failure-mode analysis (FMEA) to change into your own. The station and its failure modes are invented.
format: 1
title: Failure modes of a pumping station
credit: The station and its failure modes are invented.

system:
  title: The station
  text: |
    A pumping station keeps a road tunnel dry. It has two electric pumps, a level sensor and a standby generator.
    Nobody works there. An operator visits it once a week, and the pumps are tested once a month.

tiers:
  modes:
    title: Failure modes
    background: Rate each failure mode with the checks that the station has today. On every scale, a higher number is worse.
    # Each question is asked once about each item, as "id: label".
    items:
      intake: Debris blocks the intake
      seal: A shaft seal leaks
      sensor: The level sensor sticks at a low reading
      valve: A check valve stays open
      generator: The standby generator fails to start
    # The risk priority number. A product can hide a severe mode that is rare, so read the severities too.
    index: severity * occurrence * detection
    questions:
      severity:
        text: How severe is the effect of this failure?
        kind: rating
        points: {1: Negligible, 4: Service is disturbed, 7: Service is lost, 10: Lives are in danger}
      occurrence:
        text: How often does this failure occur?
        kind: rating
        points: {1: Once in a century, 4: Once in ten years, 7: Once a year, 10: Once a month}
      detection:
        text: How hard is it to find this failure before it has an effect?
        kind: rating
        points: {1: Always found, 4: Usually found, 7: Seldom found, 10: Never found}
