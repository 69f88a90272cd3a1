import doctest
from pathlib import Path


def test_the_examples_in_the_manual():
    result = doctest.testfile(str(Path(__file__).parents[2] / "docs/statistics.md"), False, encoding="utf-8")
    assert result.attempted > 15
    assert not result.failed
