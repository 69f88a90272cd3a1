"""A chart as a picture that stands by itself."""

import vl_convert

from elicit.report.charts.parts import Chart
from elicit.report.drawable import drawable


def _sized(chart: Chart, width: int) -> Chart:
    return {**drawable(chart), "width": width, "autosize": {"type": "fit-x", "contains": "padding"}}


def as_svg(chart: Chart, width: int) -> bytes:
    return vl_convert.vegalite_to_svg(_sized(chart, width), allowed_base_urls=[]).encode()


def as_png(chart: Chart, width: int) -> bytes:
    return vl_convert.vegalite_to_png(_sized(chart, width), scale=2, allowed_base_urls=[])
