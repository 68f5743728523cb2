import numpy as np
import pytest

from wearout.numerics import InputError, LifeData, Settings

NAN = np.nan


def test_the_four_kinds_of_row():
    data = LifeData([5, 7, NAN, 2, 0], [5, NAN, 3, 4, NAN], [1, 2, 3, 4, 5])
    assert data.exact.tolist() == [True, False, False, False, False]
    assert data.inspected.tolist() == [False, False, True, True, False]
    assert (data.units, data.failures, data.suspensions) == (15, 8, 7)


def test_the_data_are_a_copy_that_cannot_be_changed():
    times = np.array([1.0, 2.0])
    data = LifeData.right_censored(times)
    times[0] = 9
    assert data.start[0] == 1
    with pytest.raises(ValueError, match="read-only"):
        data.start[0] = 9


@pytest.mark.parametrize(
    ("start", "end", "more", "message"),
    [
        ([1, -2], [1, NAN], {}, "Row 2: the time is negative"),
        ([1, NAN], [1, NAN], {}, "Row 2: the time is missing"),
        ([0, 1], [0, 1], {"rows": [7, 8]}, "Row 7: a failure at time 0"),
        ([5], [4], {}, "Row 1: the end lies before the start"),
        ([np.inf], [np.inf], {}, "Row 1: the time is above"),
        ([1], [1], {"count": [1.5]}, "Row 1: the count must be a whole number"),
        ([1], [1], {"entry": [1]}, "Row 1: the entry time"),
        ([1], [1, 2], {}, "1 times but 2 end times"),
        (["soon"], [1], {}, "must be numbers"),
    ],
)
def test_bad_rows_are_named(start, end, more, message):
    with pytest.raises(InputError, match=message):
        LifeData(start, end, **more)


def test_flags_other_than_0_and_1_are_refused():
    with pytest.raises(InputError, match="Row 2: the flag is 2"):
        LifeData.right_censored([1, 2], [1, 2])


@pytest.mark.parametrize("option", [{"level": 5}, {"cells": 1}, {"bootstrap": -1}, {"method": "best"}])
def test_bad_settings_are_refused(option):
    with pytest.raises(InputError):
        Settings(**option)
