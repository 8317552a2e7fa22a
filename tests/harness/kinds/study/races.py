def race(make, sets, gaps):
    """``gaps`` gives each heuristic's gap in percent, from the set's number."""
    records = [make.record("ekm-bounded", 100.0, f"set{i}") for i in range(sets)]
    return records + [make.record(name, 100.0 + gap(i), f"set{i}") for name, gap in gaps.items() for i in range(sets)]
