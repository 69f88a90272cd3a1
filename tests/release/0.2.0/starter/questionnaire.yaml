# A small study to change into your own. It is invented, and so are the figures in model.yaml.
# Run "elicit check" on this folder after each change: it lists every fault with its line.
format: 1
title: Flooding of a basement archive

# What experts read before they answer. To add a drawing, put a PNG or JPEG in this folder and write:
#   pictures: [{file: plan.png, caption: The basement from above.}]
system:
  title: The building
  text: |
    A town keeps its paper archive in a basement near a river. About once in five years, heavy rain sends water towards the building.
    A flood gate at the top of the ramp should keep the water out. A caretaker closes it by hand when a level alarm sounds.
    If water gets in, a pump in the basement should keep it below the lowest shelves.

# The cases for which a question is asked again, as "id: label".
contexts:
  day: Working hours
  night: Nights and weekends

# A tier is a stage in the chain of events. Each becomes one sheet of the workbook, and one page of the form.
tiers:
  gate:
    title: Flood gate
    background: The gate keeps the water out only if it is closed within half an hour of the alarm.
    # The premise says what to count in. Experts judge counts more easily than probabilities.
    premise: Imagine 100 storms that send water towards the building.
    # Each question below is asked once for each of these.
    contexts: [day, night]
    questions:
      alarm_fails:
        title: Alarm fails
        text: In how many of these storms does the level alarm stay silent?
        explanation: For example, leaves have jammed its float, or its battery is empty.
        # The time of day makes no difference here, so one answer serves both.
        same: {night: day}
        # The node of model.yaml that takes the pooled answer. A question for no node says "feeds: nothing".
        feeds: gate.alarm_fails
      caretaker_late:
        title: Caretaker comes too late
        text: Suppose the alarm sounds. In how many of these storms does nobody reach the gate in time?
        explanation: For example, the caretaker is away from the phone, or the road is under water.
        feeds: gate.caretaker_late

  pump:
    title: Pump
    background: Water is now running into the basement.
    premise: Imagine 100 storms in which water gets into the basement.
    questions:
      power_cut:
        title: Power cut
        text: In how many of these storms is the mains power cut while the pump is needed?
        explanation: For example, lightning or water stops the local substation from working.
        feeds: pump.power_cut
      breakdown:
        title: Pump breaks down
        # A rare event is easier to count out of more cases.
        out_of: 1000
        premise: Imagine 1,000 storms in which water gets into the basement, and the pump has power.
        text: In how many of these storms does the pump break down?
        explanation: For example, its motor burns out, or debris blocks it.
        feeds: pump.breakdown
