"""The hydrogen study as a person would type it into an empty workbook. Nothing here is converted."""

from openpyxl import Workbook

PLL_WITH_PLACEHOLDERS = 0.01 * (1 - 0.8 * 0.99) * 0.1 * 2

MODEL = {
    "Fault trees": [
        ["Tree", "Level", "Name", "Type", "Description", "Probability", "Source"],
        ["isolation", 1, "isolation", "OR", "The leak is not isolated"],
        [None, 2, "undetected", "basic event", "The leak is not detected", 0.2, "expert"],
        [None, 2, "valve_sticks", "basic event", "The valve sticks", 0.01, "statistics"],
    ],
    "Initiating events": [["Initiating event", "Frequency"], ["leak", "leaks"]],
    "Event trees": [
        [
            "Initiating event",
            "Branch 1",
            "Probability 1",
            "Branch 2",
            "Probability 2",
            "Scenario",
            "Source 2",
        ],
        ["leak", "isolated", "unless isolation", None, None, "safe"],
        ["leak", "not_isolated", "when isolation", "explodes", 0.1, "explosion", "statistics"],
        ["leak", "not_isolated", None, "disperses", "remainder", "safe"],
    ],
    "Consequences": [["Scenario", "deaths"], ["safe", 0], ["explosion", "deaths_in_explosion"]],
    "Safety levels": [["Safety level", "Unit", "Sum of"], ["PLL", "per station-year", "deaths"]],
    "Parameters": [
        ["Parameter", "Description", "Value", "Unit", "Source"],
        ["leaks", "Large leaks", 0.01, "per station-year", "expert"],
        ["deaths_in_explosion", "Deaths in an explosion", 2, "people", "expert"],
    ],
}
QUESTIONS = {
    "Questions": [
        ["Tier", "Id", "Question", "Premise", "Kind", "Out of", "Unit", "Minimum", "Feeds"],
        [
            *[
                "leak",
                "often",
                "How many large leaks are there in all?",
                "Imagine 1,000 such stations, each for a year.",
            ],
            *["rate", 1000, "station-years", None, "leaks"],
        ],
        [
            *[
                "leak",
                "undetected",
                "In how many of them is the leak not detected?",
                "Imagine 100 large leaks.",
            ],
            *[None, None, None, None, "isolation.undetected"],
        ],
        [
            *["leak", "deaths", "How many people die in an explosion on the forecourt?", None],
            *["quantity", None, "people", 0, "deaths_in_explosion"],
        ],
    ]
}


def typed(sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return book
