# Invented.
format: 1
title: Leaks at a depot
organiser: The Safety Office
workshop: true
show_own_result: true
papers: [depot.pdf]
system: {text: A depot with two tanks., pictures: [{file: depot.png, caption: The depot}]}
practice: {days: {premise: Imagine 100 days., text: "How many are Mondays?", answer: 14}}
tiers:
  leak:
    premise: Imagine 100 leaks.
    questions:
      often: {text: "How many leaks are there?", kind: rate, out_of: 1000, unit: depot-years, feeds: leaks}
      missed: {text: "How many are not noticed?", kind: interval, feeds: fire.missed}
      ignites: {text: "How many ignite?", feeds: fire.ignites}
  harm:
    questions:
      deaths: {text: "How many people die in a fire?", kind: quantity, unit: people, minimum: 0, feeds: deaths}
      drills: {text: "How often are drills held?", kind: rating, points: {1: Never, 5: Always}, feeds: nothing}
languages: {fr: {texts: {"How many ignite?": "Combien s'enflamment ?"}}}
