import pytest

from ekm.experiments.kinds import table


def test_a_variant_without_the_exhaustive_search_has_the_optimum_in_bold(make):
    records = [make.record("ekm-bounded", 46.5, k=5), make.record("pam", 47.5, k=5)]
    text = table.section(make.parts(records)).files["paper/variants.tex"].replace(r"{\times}10^", "e")
    assert "& Optimum & PAM" in text and r"& {\boldmath$4.65e{1}$} & {$4.75e{1}$}" in text


def layout(make, records):
    return table.section(make.parts(records)).files["paper/table1.tex"].replace(r"{\times}10^", "e")


@pytest.mark.parametrize("status", ["skipped", "timeout"])
def test_the_papers_layout_gives_the_bounded_searchs_optimum_with_a_mark_and_no_time(make, claim, status):
    records = [make.failed("ekm", status), make.record("pam", 84.49, seconds=12.0)]
    assert "8.40" not in layout(make, records) and "ddagger" in layout(make, [*records, make.record("glpk")])
    records.append(make.record("ekm-bounded"))
    text = layout(make, records)
    assert r"& $\ddagger$\,{\boldmath$8.40e{1}$} & {$8.45e{1}$} \\" in text and r"&  & ($1.20e{1}$) \\" in text
    assert "Proven optimal by another exact solver" in text
    assert claim("objectives", records).verdict == "not tested"


def test_the_papers_layout_has_no_mark_after_an_exponent_and_names_no_file(make):
    runs = {"a": 2, "b": 2, "c": 1}
    records = [make.record("clarans", 1e13, n, seed=s, machine=n) for n, count in runs.items() for s in range(count)]
    text = layout(make, records)
    assert "^" not in text and "1 run ($5.00e{-1}$)" in text
    assert "more than one machine" in text and "jsonl" not in text


def test_the_papers_layout_has_its_four_solvers_and_one_number_format(make):
    records = [make.record(seconds=0.002), make.record("ekm-bounded"), make.record("pam", 84.49, seconds=12.0)]
    records += [make.record("fasterpam", 83.96), make.failed("clarans", "timeout", objective=157.0)]
    records += [make.record("ekm", 2e6, "mine", n=7, k=4), make.failed("ekm", "unavailable", "LM", data_hash=None)]
    text = layout(make, records)
    assert r"Data set & $N$ & $D$ & EKM & PAM & FasterPAM & CLARANS \\" in text
    best, stopped = r"{\boldmath$8.40e{1}$}", r"$\dagger$\,$1.57e{2}$"
    assert rf"{{IRIS}} & 150 & 4 & {best} & {{$8.45e{{1}}$}} & {best} & {stopped} \\" in text
    assert r"($2.00e{-3}$) & ($1.20e{1}$) & ($5.00e{-1}$) & (${>}6.00e{1}$)" in text
    assert r"{mine} & 7 & 4 & {\boldmath$2.00e{6}$} & -- & -- & --" in text and "$K=4$" in text
    assert "LM" not in text and "unavailable: 1 data set." in text and "caption" not in text
