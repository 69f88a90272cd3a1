from tests.conformance.validation import PAGE, with_section


def test_the_page_is_current():
    page = PAGE.read_text(encoding="utf-8")
    assert page == with_section(page), "Run: python -m tests.conformance.validation"
