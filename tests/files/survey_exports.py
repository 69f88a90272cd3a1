"""A simulated panel, written as each survey tool exports it, with that tool's noise.

Each writer takes a random generator, the questions as (code, wording) and the people as (first, last, answers).
It returns the rows of the file.
"""

import json

NOISE = 99  # what previews and unfinished responses answer


def address(first, last):
    return f"{first}.{last}@example.org".lower()


def stamp(number):
    return f"2026-03-02 09:{number:02}:07"


def mixed_in(random, rows, noise):
    rows = list(rows)
    for row in noise:
        rows.insert(random.randrange(len(rows) + 1), row)
    return rows


def qualtrics(random, questions, people):
    own = {
        **{
            "StartDate": "Start Date",
            "EndDate": "End Date",
            "Status": "Response Type",
            "IPAddress": "IP Address",
        },
        **{"Progress": "Progress", "Duration (in seconds)": "Duration (in seconds)", "Finished": "Finished"},
        **{
            "RecordedDate": "Recorded Date",
            "ResponseId": "Response ID",
            "RecipientLastName": "Recipient Last Name",
        },
        **{"RecipientFirstName": "Recipient First Name", "RecipientEmail": "Recipient Email"},
        **{"ExternalReference": "External Data Reference", "LocationLatitude": "Location Latitude"},
        **{"LocationLongitude": "Location Longitude", "DistributionChannel": "Distribution Channel"},
        **{"UserLanguage": "User Language", "Q99_Page Submit": "Timing - Page Submit"},
    }
    numeric, named, slider = (random.random() < 0.5 for _ in range(3))
    tags = [f"Q{number + 1}{'_1' * slider}" for number in range(len(questions))]

    def row(number, first, last, answers, status=("IP Address", 0), finished=True, channel="email"):
        who = [last, first, address(first, last)] if named and first else ["", "", ""]
        state = [status[numeric], "192.0.2.1", 100, 312, int(finished) if numeric else finished]
        return [
            stamp(number),
            stamp(number),
            *state,
            stamp(number),
            f"R_{number}x",
            *who,
            "",
            51.5,
            4.25,
            channel,
            "EN",
            8.113,
            *answers,
        ]

    noise = [NOISE] * len(questions)
    return [
        [*own, *tags],
        [*own.values(), *(wording + " - Click to write Choice 1" * slider for _, wording in questions)],
        # An export to Excel lacks the third row.
        *[[json.dumps({"ImportId": name}) for name in (*own, *tags)]] * random.randrange(2),
        *mixed_in(
            random,
            (row(number, *person) for number, person in enumerate(people)),
            [
                row(50, "", "", noise, ("Survey Preview", 1), channel="preview"),
                row(
                    51,
                    "",
                    "",
                    noise,
                    random.choice([("Spam", 8), ("Survey Preview Spam", 9), ("EX Spam", 40)]),
                ),
                row(52, "Un", "Finished", noise, finished=False),
            ],
        ),
    ]


def google_forms(random, questions, people):
    who = random.choice([[], ["Email Address"], ["Username"]])
    quiz = random.choice(
        [[], ["Score"], ["Total score"]]
    )  # in a linked sheet, and in the form's own download
    form = random.choice(["{wording}", "{number}. {wording}", "Out of 100 floods [{wording}]"])
    headings = [
        form.format(number=number + 1, wording=wording) for number, (_, wording) in enumerate(questions)
    ]
    return [
        [
            "Timestamp",
            *who,
            *quiz,
            "Do you consent to take part?",
            *(cell for each in headings for cell in (each, "Comments")),
        ],
        *(
            [
                f"2026/03/02 9:{number // 2:02}:00 AM GMT+1",
                *[address(first, last)] * len(who),
                *["0.00 / 0"] * len(quiz),
                "Yes, I agree",
                *(cell for each in answers for cell in (each, random.choice(["", 'Old, "rusty"\ngear']))),
            ]
            for number, (first, last, answers) in enumerate(people)
        ),
    ]


def microsoft_forms(random, questions, people):
    named, quiz = (random.random() < 0.5 for _ in range(2))
    own = ["ID", "Start time", "Completion time", "Email", "Name", "Total points", "Last modified time"]
    headings = [
        [wording, *[f"Points - {wording}", f"Feedback - {wording}"] * quiz] for _, wording in questions
    ]
    return [
        [*own, *(cell for each in headings for cell in each)],
        *(
            [
                *(number + 1, stamp(number), stamp(number + 1)),
                *([address(first, last), f"{first} {last}"] if named else ["anonymous", ""]),
                *(0, ""),
                *(cell for each in answers for cell in (each, *[0, ""] * quiz)),
            ]
            for number, (first, last, answers) in enumerate(people)
        ),
    ]


def limesurvey(random, questions, people):
    own = {"id": "Response ID", "submitdate": "Date submitted", "lastpage": "Last page"}
    own |= {"startlanguage": "Start language", "seed": "Seed", "startdate": "Date started"}
    timings = {
        "interviewtime": "Total time",
        **{f"{code}Time": f"Question time: {code}" for code, _ in questions},
    }
    form = random.choice(["{0}", "{1}", "{0}. {1}"])

    def row(number, answers, submitted):
        values = (f"{each:.10f}" for each in answers)
        return [
            number + 1,
            submitted,
            2,
            "en",
            1234 + number,
            stamp(number),
            *values,
            *[12.25] * len(timings),
        ]

    return [
        [form.format(*each) for each in (*own.items(), *questions, *timings.items())],
        *mixed_in(
            random,
            (row(number, answers, stamp(number)) for number, (_, _, answers) in enumerate(people)),
            [row(50, [NOISE] * len(questions), "")],
        ),
    ]


def surveymonkey(random, questions, people):
    own = ["Respondent ID", "Collector ID", "Start Date", "End Date", "IP Address", "Email Address"]
    own += ["First Name", "Last Name", "Custom Data 1"]
    named, matrix = (random.random() < 0.5 for _ in range(2))
    wordings = [wording for _, wording in questions]
    top = ["Picture 100 floods", *[""] * (len(questions) - 1)] if matrix else wordings
    return [
        [*own, *top],
        [*[""] * len(own), *(wordings if matrix else ["Open-Ended Response"] * len(questions))],
        *(
            [
                *(114000000 + number, 4500, stamp(number), stamp(number), "192.0.2.1"),
                *([address(first, last), first, last] if named else ["", "", ""]),
                *("", *answers),
            ]
            for number, (first, last, answers) in enumerate(people)
        ),
    ]


def redcap(random, questions, people):
    labels = random.random() < 0.5
    own = ["Record ID", "Event Name", "Survey Identifier", "Survey Timestamp"]
    own = (
        own if labels else ["record_id", "redcap_event_name", "redcap_survey_identifier", "delphi_timestamp"]
    )
    states = ["Incomplete", "Complete"] if labels else [0, 2]
    events = ["Enrolment", "Round 1"] if labels else ["enrolment_arm_1", "round_1_arm_1"]
    rows = [
        [*own, "email", *(each[labels] for each in questions), "Complete?" if labels else "delphi_complete"]
    ]
    for number, (first, last, answers) in enumerate(people):
        rows.append([number + 1, events[0], "", "", address(first, last), *[""] * len(answers), ""])
        rows.append([number + 1, events[1], "", stamp(number), "", *answers, states[1]])
    return [*rows, [99, events[1], "", "[not completed]", "", *[NOISE] * len(questions), states[0]]]


def kobotoolbox(random, questions, people):
    form = random.choice(["{0}", "{1}", "group_ab1cd23/{0}", "Floods/{1}"])
    own = ["_id", "_uuid", "_submission_time", "_validation_status", "_notes", "_status", "_submitted_by"]
    own += ["__version__", "_tags", "_index"]

    def row(number, answers, status):
        ends = [
            70000 + number,
            f"4f1c-{number}",
            stamp(number),
            status,
            "",
            "submitted_via_web",
            "",
            "vAb3",
            "",
        ]
        return [f"{stamp(number)}.120+01:00", f"{stamp(number)}.950+01:00", *answers, *ends, number + 1]

    return [
        ["start", "end", *(form.format(*each) for each in questions), *own],
        *mixed_in(
            random,
            (
                row(number, answers, random.choice(["", "Approved"]))
                for number, (_, _, answers) in enumerate(people)
            ),
            [row(50, [NOISE] * len(questions), "Not Approved")],
        ),
    ]


EXPORTS = {
    "Qualtrics": qualtrics,
    "Google Forms": google_forms,
    "Microsoft Forms": microsoft_forms,
    "LimeSurvey": limesurvey,
    "SurveyMonkey": surveymonkey,
    "REDCap": redcap,
    "KoboToolbox": kobotoolbox,
}
