"""One simulated panel, written in many layouts. Each is read back when it is stated, and never misread when not."""

import csv
import io
from itertools import product
from random import Random

import pytest
from openpyxl import Workbook

from elicit.errors import Channel, InputError
from elicit.files.answer_table import More, TableOptions, read_answer_table
from elicit.study.question import Question
from elicit.workflow.results.analyse_table import analyse_table
from tests.suite import scaled

SITES, FAULTS = ["north", "south", "east"], ["jam", "leak", "crack"]


class Panel:
    def __init__(self, random):
        self.random = random
        self.people = [f"Ann Berg{chr(97 + each)}" for each in range(random.randint(3, 7))]
        self.sites, self.faults = (random.sample(each, random.randint(2, 3)) for each in (SITES, FAULTS))
        self.asked = list(product(self.sites, self.faults))
        # No number comes twice, so that any cell in a wrong place shows.
        keys = list(product(self.people, self.asked))
        self.given = dict(zip(keys, random.sample(range(16, 100), len(keys)), strict=True))
        self.names = [f"{site}_{fault}" for site, fault in self.asked]

    def row(self, person, site=None):
        return [self.given[person, each] for each in self.asked if site in (None, each[0])]

    def answers(self):
        rows = [[person, *asked, number] for (person, asked), number in self.given.items()]
        return self.random.sample(rows, len(rows))

    def columns(self):
        return sorted(sorted(self.given[person, each] for person in self.people) for each in self.asked)


TOGETHER = {"site": "question", "fault": "question"}


def wide(panel):
    return [["Who", *panel.names], *([each, *panel.row(each)] for each in panel.people)], {
        "mapped": {"Who": "expert"}
    }


def nameless(panel):
    rows = [
        ["Seconds", *panel.names],
        *([300 + at, *panel.row(each)] for at, each in enumerate(panel.people)),
    ]
    return rows, {"anonymous": True, "answers": [f"{panel.names[0]}:{panel.names[-1]}"]}


def named_by_two_columns(panel):
    rows = [["team", "seat", *panel.names]]
    rows += [[f"T{at // 2}", "ab"[at % 2], *panel.row(each)] for at, each in enumerate(panel.people)]
    return rows, {"mapped": {"A:B": "expert"}}


def long(panel):
    return [["expert", "site", "fault", "value"], *panel.answers()], {"mapped": TOGETHER}


def long_and_turned(panel):
    return [["guess", "fault", "site", "expert"], *(row[::-1] for row in panel.answers())], {
        "mapped": TOGETHER
    }


def a_row_for_each_site(panel):
    rows = [[each, site, *panel.row(each, site)] for each in panel.people for site in panel.sites]
    return [["expert", "site", *panel.faults], *rows], {"mapped": {"site": "question"}}


def experts_in_columns(panel):
    rows = [[*asked, *(panel.given[each, asked] for each in panel.people)] for asked in panel.asked]
    return [["site", "fault", *panel.people], *rows], {"mapped": TOGETHER}


def in_named_rounds(panel):
    first, last = panel.random.choice([("2010", "2012"), ("spring", "autumn"), ("2026-01-09", "2026-02-01")])
    rows = [[first, each, *(number - 9 for number in panel.row(each))] for each in panel.people]
    rows += [[last, each, *panel.row(each)] for each in panel.people]
    return [["when", "expert", *panel.names], *rows], {"mapped": {"when": "round"}}


def with_pools(panel):
    rows = [[each, "F", *panel.row(each)] for each in panel.people]
    rows.append(["Equal weights", "T", *(50.5 for _ in panel.asked)])
    return [["expert", "agg", *panel.names], *rows], {"where": {"agg": ["F"]}}


def a_sheet_for_each_site(panel):
    sheets = {
        site: [["expert", *panel.faults], *([each, *panel.row(each, site)] for each in panel.people)]
        for site in panel.sites
    }
    return sheets, {"sheets": More.QUESTIONS}


def a_long_sheet_for_each_site(panel):
    sheets = {
        site: [
            ["expert", "question", "value"],
            *([who, *rest] for who, at, *rest in panel.answers() if at == site),
        ]
        for site in panel.sites
    }
    return sheets, {"sheets": More.QUESTIONS}


def a_sheet_for_each_expert(panel):
    sheets = {
        each: [["question", "value"], *zip(panel.names, panel.row(each), strict=True)]
        for each in panel.people
    }
    return sheets, {"sheets": More.EXPERTS}


def a_sheet_for_each_group(panel):
    (head, *rows), _ = wide(panel)
    return {"Deck": [head, *rows[:2]], "Engine": [head, *rows[2:]]}, {
        "sheets": More.EXPERTS,
        "mapped": {"Who": "expert"},
    }


def a_block_for_each_site(panel):
    above = ["", *(name for site in panel.sites for name in (site, *[""] * (len(panel.faults) - 1)))]
    rows = [
        above,
        ["expert", *panel.faults * len(panel.sites)],
        *([each, *panel.row(each)] for each in panel.people),
    ]
    return rows, {"blocks": More.QUESTIONS}


def blocks_of_experts(panel):
    (_, *rows), _ = wide(panel)
    pairs = [[*rows[at], *(rows[at + 1] if at + 1 < len(rows) else [])] for at in range(0, len(rows), 2)]
    return [["expert", *panel.names] * 2, *pairs], {"blocks": More.EXPERTS}


def experts_and_faults_in_the_headings(panel):
    head = [f"{fault}_expert_{at}" for fault in panel.faults for at, _ in enumerate(panel.people, 1)]
    rows = [
        [site, *(panel.given[each, (site, fault)] for fault in panel.faults for each in panel.people)]
        for site in panel.sites
    ]
    more = panel.random.choice([More.EXPERTS, More.QUESTIONS])
    return [["item", *head], *rows], {"mapped": {"item": "question"}, "blocks": more}


def numbered_experts_beside_the_site(panel):
    rows = [
        [site, at, *panel.row(each, site)] for at, each in enumerate(panel.people, 1) for site in panel.sites
    ]
    return [["site", "who", *panel.faults], *rows], {"mapped": {"site": "question", "who": "expert"}}


def each_column_mapped_to_an_expert(panel):
    rows, _ = experts_in_columns(panel)
    return rows, {"mapped": {**TOGETHER, f"C:{panel.people[-1]}": "expert"}}


LAYOUTS = [
    *(experts_and_faults_in_the_headings, numbered_experts_beside_the_site, each_column_mapped_to_an_expert),
    *(wide, nameless, named_by_two_columns, long, long_and_turned, a_row_for_each_site, experts_in_columns),
    *(
        in_named_rounds,
        with_pools,
        a_sheet_for_each_site,
        a_long_sheet_for_each_site,
        a_sheet_for_each_expert,
    ),
    *(a_sheet_for_each_group, a_block_for_each_site, blocks_of_experts),
]


def saved(random, table):
    if isinstance(table, list) and random.random() < 0.8:
        csv.writer(text := io.StringIO(), delimiter=random.choice(",;\t")).writerows(table)
        return text.getvalue().encode()
    book = Workbook()
    for name, rows in (table if isinstance(table, dict) else {"Answers": table}).items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([cell or None for cell in row])
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def numbers(table):
    """Each expert's numbers, by question."""
    assert (table.strays, table.doubt) == ([], None)
    return [
        {
            name: each.question.shown(*each.response.values)
            for name, each in own.items()
            if each.response.values
        }
        for own in table.answers.values()
    ]


def unstated(path):
    """The means with nothing stated, and whether elicit asks."""
    try:
        found = analyse_table(path, TableOptions())
    except InputError as error:
        return [], "--" in error.faults[0].on(Channel.TERMINAL).message
    summaries = (each.main.summary for each in found.questions)
    return sorted(round(100 * each.mean, 6) for each in summaries if each.n), bool(found.problems)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_panel_is_read_back_from_its_layout(layout, tmp_path):
    for seed in range(scaled(10)):
        panel = Panel(random := Random(f"{layout.__name__} {seed}"))
        table, stated = layout(panel)
        content, options = saved(random, table), TableOptions(**stated)

        alone = read_answer_table(content, "a", options)
        read = numbers(alone)
        assert sorted(sorted(own.values()) for own in read) == sorted(
            sorted(panel.row(each)) for each in panel.people
        )
        assert sorted(sorted(own[name] for own in read) for name in read[0]) == panel.columns(), seed
        assert numbers(read_answer_table(content, "a", alone.plan.stated(options))) == read, seed

        ids = [f"t.{fault}@{site}" for site, fault in panel.asked]
        known = {
            name: Question(
                name, "t", text=f"How often a {name[2:].partition('@')[0]}?", context=name.partition("@")[2]
            )
            for name in ids
        }
        if any(name in str(table) for name in panel.names):
            ids = [f"t.{name}" for name in panel.names]
            known = {name: Question(name, "t", text=f"About {name}") for name in ids}
        in_study = read_answer_table(content, "a", options, known)
        assert sorted([own[name] for name in ids] for own in numbers(in_study)) == sorted(
            map(panel.row, panel.people)
        )
        again = read_answer_table(content, "a", in_study.plan.stated(options), known)
        assert numbers(again) == numbers(in_study), seed

        (path := tmp_path / "table").write_bytes(content)
        means, asks = unstated(path)
        right = sorted(round(sum(each) / len(each), 6) for each in panel.columns())
        assert means == right or (asks and set(means) <= set(right)), seed
