"""Dates, frames and options, in the forms that other libraries give them."""

from datetime import timedelta, timezone

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from dustbench import segment

DAYS = pd.Timestamp("2024-01-01") + pd.to_timedelta(np.cumsum(np.repeat([1, 9], 20)), "D")
SECONDS = (DAYS - pd.Timestamp("1970-01-01")).total_seconds().to_numpy()
Y = (DAYS - DAYS[0]).days.to_numpy() + np.sin(np.arange(40.0) ** 2)
TIMES = {
    "dates": list(DAYS.date),
    "datetimes": list(DAYS.to_pydatetime()),
    "with a zone": [d.astimezone(timezone(timedelta(hours=5))) for d in DAYS.tz_localize("UTC")],
    "numpy's": list(DAYS.to_numpy()),
    "a series of dates": pd.Series(DAYS.date),
    "a period index": DAYS.to_period("D"),
    "a series of periods": pd.Series(DAYS.to_period("D")),
    "a list of periods": list(DAYS.to_period("D")),
    "durations": [timedelta(seconds=value) for value in SECONDS],
    "polars": pl.Series(list(DAYS.date)),
    "arrow": pa.array(list(DAYS.date)),
}


@pytest.mark.parametrize("name", TIMES)
def test_times_as_x_count_as_seconds(name):
    found, twin = (segment(Y, "regression", x=x).to_frame() for x in (TIMES[name], SECONDS))
    assert found.equals(twin)
    assert found["slope"].tolist() == pytest.approx([1 / 86_400], rel=0.01)


def test_gaps_and_strays_among_dates():
    with_gap = [None, pd.NaT, *DAYS.date[2:]]
    assert segment(Y, "regression", x=with_gap, missing="drop").breakpoints == [40]
    with pytest.raises(ValueError, match=r"x\[0\] is NaN"):
        segment(Y, "regression", x=with_gap)
    with pytest.raises(ValueError, match=r"x\[39\] is 7, and others are times"):
        segment(Y, "regression", x=[*DAYS.date[:-1], 7])


@pytest.mark.parametrize("frame", [pl.DataFrame, pa.table])
@pytest.mark.parametrize("times", [DAYS.date, DAYS.to_pydatetime(), DAYS.time])
def test_a_frames_times_are_not_data(frame, times):
    with pytest.raises(ValueError, match="Column 'day' of y holds times"):
        segment(frame({"v": Y, "day": list(times)}))
    assert segment(frame({"v": Y, "w": -Y})).cost == segment(np.c_[Y, -Y]).cost


def test_bic_in_any_case(cli, tmp_path):
    assert segment(Y, penalty="BIC").penalty == np.log(40)
    np.savetxt(tmp_path / "y.txt", Y)
    assert (
        f"penalty {np.log(40):.6g}," in cli("segment", tmp_path / "y.txt", "--penalty", "BIC").out
    )


@pytest.mark.parametrize("name", ["sigma", "penalty", "min_size", "method", "seed", "constraints"])
@pytest.mark.parametrize("value", [Y, list(Y), pd.Series(Y), [[1], [1, 2], [3]]])
@pytest.mark.parametrize("y", [Y, np.c_[Y, Y]])
def test_a_value_of_the_wrong_shape_gets_a_short_error(y, name, value):
    with pytest.raises(ValueError, match=name) as error:
        segment(y, **{name: value})
    assert len(str(error.value)) < 250


def test_one_column_takes_a_list_of_one_sigma():
    assert segment(Y[:, None], sigma=[2]).sigma == segment(Y, sigma=np.array(2.0)).sigma == 2
