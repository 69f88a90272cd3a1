# A study that uses every kind of question. The plant is invented, and so are the figures in model.yaml.
# Copy it:  elicit init FOLDER --from-study cold-store
# Try it:   elicit demo --study cold-store
format: 1
title: Ammonia leaks at a cold store
credit: The plant and its risk model are invented. The answers to the last tier are physical properties of ammonia.

system:
  title: The plant
  text: |
    A cold store for frozen food is cooled by 4 tonnes of ammonia. The plant is 15 years old and is serviced twice a year. Its compressors, pumps and vessels stand in one machinery room, which vents through the roof.
    Two gas detectors in that room raise an alarm and close a shut-off valve on the liquid line. The valve is tested once a year. It can also be closed by hand, with an emergency stop outside the room.
    By day, a technician is on site. At night and at weekends, a guard calls the technician, who lives 20 minutes away.
    The loading bay is 30 metres east of the machinery room. The nearest houses are 200 metres to the north. The wind is mostly from the south-west.

background:
  role:
    label: Which role describes you best?
    choices: [Refrigeration technician, Plant designer, Safety engineer, Inspector]
  years:
    label: How many years have you worked with ammonia plants?
    choices: [Under 5, 5 to 9, 10 to 19, 20 or more]

# From round 2 on, each expert sees the loss of life that their own answers imply, beside the panel's.
show_own_result: true
analysis: {level: PLL}

contexts:
  day: Working hours
  night: Nights and weekends
  hole: Hole
  rupture: Rupture

tiers:
  leaks:
    title: Leaks
    background: Count a leak if someone must repair it. Do not count the smell that comes with draining oil.
    questions:
      # A rate is a count in an exposure, with no upper limit. 25 in 100 plant-years gives the model 0.25.
      all:
        title: Leaks of any size
        kind: rate
        out_of: 100
        unit: plant-years
        premise: Imagine 10 plants like this one, each running for 10 years.
        text: How many leaks are there in their machinery rooms, in total?
        explanation: For example, a shaft seal wears out, a gasket fails or a pipe rusts through.
        feeds: leaks
      # This one is a check on the first. The form points out a pair that cannot both be true.
      reported:
        title: Leaks that bring the fire service
        kind: rate
        out_of: 100
        unit: plant-years
        premise: Imagine the same 10 plants over the same 10 years.
        text: How many of those leaks are so serious that the fire service is called?
        at_most: all
        feeds: nothing
      # Shares add up to the whole, and can feed every branch of a fork.
      size:
        title: Size of the leak
        kind: shares
        premise: Imagine 100 leaks in the machinery room.
        text: How many of them are of each size?
        options:
          seepage: Seepage, which can be repaired without breathing apparatus
          hole: A hole of up to 10 mm, which forces people out of the room
          rupture: A rupture of a pipe or a vessel, larger than that
        feeds: {seepage: leak.seepage, hole: leak.hole, rupture: leak.rupture}

  isolation:
    title: Isolating the leak
    background: A hole or a rupture must be isolated within 10 minutes. Otherwise a cloud forms outside.
    premise: Imagine 100 holes or ruptures in the machinery room.
    contexts: [day, night]
    questions:
      # With no "kind", a question is a natural frequency.
      undetected:
        title: Detectors give no signal
        text: In how many of them does neither gas detector give a signal within 10 minutes?
        explanation: For example, the sensors have aged, or were switched off for work and forgotten.
        same: {night: day}
        feeds: isolation.undetected
      # This rate feeds a parameter. The model works out the valve's probability from it.
      valve:
        title: Hidden failures of the valve
        kind: rate
        out_of: 100
        unit: valve-years
        premise: Imagine 100 such shut-off valves, each tested after one year of service.
        text: How many failures to close do the tests find?
        explanation: For example, the stem has frozen, or the coil has burnt out.
        same: {night: day}
        # The parameter has no context, so it is named for the one context that is asked.
        feeds: {day: valve_failures}
      # With "values", each point of a rating stands for a number, and so it can feed the model.
      by_hand:
        title: Nobody closes the valve by hand
        kind: rating
        premise: Imagine a hole or a rupture, where the automatic shut-off has failed.
        text: How often does nobody press the emergency stop within 10 minutes?
        explanation: For example, nobody notices the smell, or the way to the button leads through the gas.
        points:
          1: Very rarely (1 time in 100)
          2: Rarely (3 times in 100)
          3: Sometimes (10 times in 100)
          4: Often (30 times in 100)
          5: Usually (60 times in 100)
          6: Nearly always (90 times in 100)
        values: {1: 0.01, 2: 0.03, 3: 0.1, 4: 0.3, 5: 0.6, 6: 0.9}
        feeds: isolation.by_hand

  release:
    title: The release
    background: The leak has not been isolated, and runs until the fire service stops it or the section is empty.
    contexts: [hole, rupture]
    questions:
      # Quantiles ask for an expert's own uncertainty. The model takes the pooled median.
      mass:
        title: Ammonia released
        kind: quantiles
        unit: kg
        maximum: 4000
        scale: log
        premise: Think of the average over many such leaks.
        text: How much ammonia escapes?
        explanation: The whole plant holds 4,000 kg.
        feeds: ammonia_released

  cloud:
    title: The cloud
    background: A cloud has formed outside. Count each cloud once, at the first of these places that it reaches.
    premise: Imagine 100 such clouds, in all seasons and weathers.
    # One question for each branch of a fork. If their pooled values do not add up to 100, they are scaled.
    questions:
      bay:
        title: Reaches the loading bay
        text: How many of them reach the loading bay, so strongly that people must flee?
        explanation: A cloud with droplets is cold and heavy, and can creep along the ground.
        feeds: leak.cloud.bay
      houses:
        title: Reaches the houses
        text: How many of them miss the loading bay, but reach the houses as strongly?
        feeds: leak.cloud.houses
      rises:
        title: Rises away
        text: How many of them rise or disperse, and reach neither?
        feeds: leak.cloud.rises

  people:
    title: People in the loading bay
    contexts: [day, night]
    questions:
      # A quantity is one number in its own unit.
      present:
        title: People present
        kind: quantity
        unit: people
        minimum: 0
        premise: Imagine the loading bay of a cold store of this size, at a moment chosen at random.
        text: How many people are there, on average?
        explanation: Count lorry drivers and visitors as well as staff.
        feeds: people_in_bay

  outcome:
    title: The outcome
    questions:
      # A range gives the lowest, the best and the highest estimate. The model takes the pooled best estimate.
      caught:
        title: Caught in the cloud
        kind: range
        premise: Imagine 100 people who are in the loading bay when a cloud reaches it.
        text: How many of them do not get to safety within two minutes?
        explanation: For example, they are inside a trailer, or run with the wind and not across it.
        feeds: caught
      # An interval also asks how sure the expert is of it, and is then stretched to 90 %.
      closed:
        title: Time out of operation
        kind: interval
        unit: days
        scale: log
        premise: Think of the average over many leaks that formed a cloud outside.
        text: How long is it until the store works again?
        explanation: Include the repair, the investigation and the authority's consent.
        feeds: days_closed

  measures:
    title: What would help
    background: These answers do not go into the model. They show which measures to study further.
    questions:
      order:
        title: Order of the measures
        kind: ranking
        text: Which of these measures would reduce the risk to people most?
        options:
          remote_stop: Let the technician on call close the valve from home
          drills: Hold an escape drill in the loading bay twice a year
          quarterly_tests: Test the shut-off valve four times a year
          scrubber: Wash the air from the machinery room in a scrubber
        feeds: nothing
      # The panel has a consensus if more than 75 % of it choose 4 or 5.
      remote_stop:
        title: Remote stop is practicable
        kind: rating
        text: Do you agree that a remote stop can be installed and kept working at reasonable cost?
        points: &agreement {1: Strongly disagree, 2: Disagree, 3: Neither, 4: Agree, 5: Strongly agree}
        consensus: {at_least: 4, share: 0.75}
        feeds: nothing
      scrubber:
        title: Scrubber is practicable
        kind: rating
        text: Do you agree that a scrubber can be installed and kept working at reasonable cost?
        points: *agreement
        consensus: {at_least: 4, share: 0.75}
        feeds: nothing

  # Seed questions have a "true_value", which experts never receive. They let you weigh experts by performance.
  # These six only show the form: anyone can look them up. A real study needs ten or more, from its own records.
  seeds:
    title: What you know about ammonia
    background: The answers to these questions are known. Answer from memory, and do not look them up.
    questions:
      pressure:
        title: Vapour pressure
        kind: quantiles
        unit: bar
        scale: log
        text: What is the absolute pressure in a vessel of liquid ammonia at 20 °C?
        true_value: 8.57
      heat:
        title: Heat of vaporisation
        kind: quantiles
        unit: kJ per kg
        scale: log
        text: How much heat does it take to boil liquid ammonia, at atmospheric pressure?
        true_value: 1370
      density:
        title: Density of the liquid
        kind: quantiles
        unit: kg per cubic metre
        scale: log
        text: What is the density of liquid ammonia at its boiling point, at atmospheric pressure?
        true_value: 682
      flammable:
        title: Lower flammable limit
        kind: quantiles
        unit: per cent by volume
        maximum: 100
        scale: log
        text: What is the lowest concentration of ammonia in air that can burn?
        true_value: 15
      ignition:
        title: Autoignition temperature
        kind: quantiles
        unit: °C
        minimum: 0
        text: At what temperature does ammonia in air ignite by itself?
        true_value: 651
      boiling:
        title: Boiling point
        kind: histogram
        unit: °C
        bins: [-80, -60, -50, -40, -30, -20, -10, 10]
        text: At what temperature does ammonia boil, at atmospheric pressure?
        true_value: -33.3
