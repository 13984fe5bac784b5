import pytest

from tests.recognition.languages import LANGUAGES
from tests.recognition.offices import FORMS, Office
from tests.recognition.outcomes import outcome_of

KNOWN = [language for language in LANGUAGES if language != "made up"]


def quick_first(cases, count):
    return [*cases[:count], *(pytest.param(case, marks=pytest.mark.slow) for case in cases[count:])]


@pytest.mark.parametrize("form", quick_first(FORMS, 1))
def test_each_form_is_recovered_in_a_known_language(tmp_path, form):
    at = FORMS.index(form)
    assert outcome_of(Office(at, form, KNOWN[at % len(KNOWN)]), tmp_path) == ("recovered", "")


@pytest.mark.parametrize("seed", quick_first(range(50), 4))
def test_a_random_layout_is_recovered_exactly_or_refused(tmp_path, seed):
    outcome, details = outcome_of(Office(seed), tmp_path)
    assert outcome != "misread", details


def test_words_that_nobody_knows_get_a_question_and_no_guess(tmp_path):
    outcome, question = outcome_of(Office(3, "supply and use", "made up"), tmp_path)
    assert outcome == "refused" and question.startswith("What are the")
