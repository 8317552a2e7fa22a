import numpy as np
import pytest
from oracle import points

import ekm
from ekm.offers import MOST_OFFERS, Offers, objectives

LINE = [[0], [1], [2], [10]]


def improving(problem, options):
    medoids = np.array([3])
    options.offer(medoids)
    medoids[0] = 0
    options.offer(medoids, bound=5)
    options.offer({2})
    return [2]


def test_offers_are_copied_timed_and_scored_afterwards():
    solution = ekm.solve(LINE, 1, improving, offers=(offers := Offers()))
    seconds, _, bounds = zip(*offers, strict=True)
    assert 0 < seconds[0] <= seconds[1] <= seconds[2] <= solution.seconds and bounds == (None, 5, None)
    assert objectives(ekm.Problem.build(LINE, 1), offers) == [245, 105, 69]


def test_offers_that_nobody_wants_change_nothing():
    assert ekm.solve(LINE, 1, improving).objective == 69


def test_an_offer_that_is_no_answer_is_refused_when_it_is_scored():
    ekm.solve(LINE, 2, lambda problem, options: options.offer([1, 1]) or [0, 3], offers=(offers := Offers()))
    with pytest.raises(ValueError, match="offered medoids must be 2 different"):
        objectives(ekm.Problem.build(LINE, 2), offers)


def test_of_very_many_offers_the_first_the_last_and_some_of_every_doubling_of_time_are_kept():
    offers = Offers()
    for step in range(1, 2**15):
        offers.add(step / 1000, [step], None)
    steps = [int(offer.medoids[0]) for offer in offers]
    assert len(steps) <= MOST_OFFERS and steps == sorted(steps) and (steps[0], steps[-1]) == (1, 2**15 - 1)
    assert {step.bit_length() for step in steps} == set(range(1, 16))


def test_textbook_clarans_offers_each_improvement():
    solution = ekm.solve(points(60), 4, "clarans-textbook", offers=(offers := Offers()))
    found = objectives(ekm.Problem.build(points(60), 4), offers)
    assert len(found) > 3 and found == sorted(found, reverse=True) and found[-1] == solution.objective
