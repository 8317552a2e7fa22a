from dataclasses import replace

import pytest

from ekm.experiments.analysis.contradictions import contradictions
from ekm.experiments.analysis.published import fingerprints
from ekm.experiments.kinds import pmedian
from ekm.experiments.report.to_text import to_text


def test_the_summary_mentions_only_the_caveats_that_apply(make, race, figures):
    def summary(records):
        section = pmedian.section(make.parts([replace(r, experiment="pmedian") for r in records]))
        return " ".join(to_text(section.summary[:1]).split())

    assert "is 4.00, on 2 cases." in summary(race)
    assert "understates it: 1." in summary(race) and "not comparable: 2." in summary(race)
    assert summary(race[:5]).endswith("is 0.500, on 1 case.")


def test_a_speed_up_across_thread_counts_says_so(make, figures):
    records = [make.record("ekm-bounded", threads=2, experiment="pmedian")]
    records.append(make.record("pbp-pmedian", threads=1, experiment="pmedian"))
    assert "not like for like" in pmedian.section(make.parts(records)).summary[0].items[0]


def published(make, name, k, objective, seconds, **fields):
    known = {"fingerprint": fingerprints()[name], "fingerprint_matches": True, "metric": "floor-euclidean"}
    return make.record("ekm-bounded", objective, name, k=k, seconds=seconds, experiment="pmedian", **known | fields)


def test_our_times_stand_beside_the_published_ones_by_ranges_of_k(make):
    records = [
        published(make, "fl1400", 100, 15962.0, 4.2, time_limit=120.0),
        published(make, "fl1400", 200, 8806.0, 13.45, time_limit=120.0),
        published(make, "fl1400", 300, 6109.0, 48.125, time_limit=120.0, trusted_mip=True),
        published(make, "fl1400", 500, 3764.0, 9.0, time_limit=120.0),
    ]
    summary = pmedian.section(make.parts(records)).summary
    assert [[cell.text for cell in row] for row in summary[1].rows] == [
        ["Under 200", "1", "1", "0", "1", "1", "1", "0.500 times", "1"],
        ["200 to 999", "3", "3", "1", "1", "2", "2", "4.00 times", "0"],
        ["All", "4", "4", "1", "2", "3", "3", "2.00 times", "1"],
    ]
    text = " ".join(to_text(summary).split())
    assert "MIP solver: 1." in text and "across machines" in text and "385 s" in text
    assert "open in the publication: fl1400 at K = 500" in text
    assert "a selection: 4 of the 130" in text and "ara238025" in text


@pytest.mark.parametrize(("objective", "is_rounding"), [(302215.0, True), (302100.0, False)])
def test_a_difference_of_rounding_is_neither_a_contradiction_nor_a_record(make, objective, is_rounding):
    records = [published(make, "d2103", 50, objective, 9.0)]
    text = " ".join(to_text(pmedian.section(make.parts(records)).summary).split())
    assert ("only by how distances are rounded" in text) == is_rounding
    assert ("Below the published answer" in text) == ("DIFFERS" in text) == bool(contradictions(records)) != is_rounding


def test_cases_without_a_known_optimum_are_not_counted_as_missing_it(make):
    record = make.record("ekm-bounded", 5.0, "mine", fingerprint="0" * 64, experiment="pmedian")
    assert pmedian.section(make.parts([record])).summary[0].items[0].endswith("1 of 1 cases proven.")


def test_the_answer_counts_a_case_of_two_experiments_once(make):
    records = [
        make.record("ekm-bounded", experiment="pmedian-a"),
        make.failed("ekm-bounded", "timeout", experiment="pmedian-b"),
    ]
    assert pmedian.section(make.parts(records)).answer[0].endswith("1 of 1 cases proven; 1 equal a known optimum.")
