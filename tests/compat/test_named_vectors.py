"""Named vectors act as R's do, and stay pandas Series. Expected values are worked by hand."""

import copy
import math
import pickle

import numpy as np
import pandas as pd
import pytest

from pyactuar import distributions
from pyactuar.compat import MASS, actuar, stats
from pyactuar.compat._named import NamedVector

X = np.array([1.0, 5.0, 9.0, 2.0])


@pytest.fixture
def one():
    return NamedVector([4.0], ["80%"])


@pytest.fixture
def two():
    return NamedVector([1.0, 10.0], ["a", "b"])


@pytest.mark.parametrize("rows", [None, [7, 3, 5, 1], list("wxyz")])
def test_a_column_keeps_its_rows_on_either_side(one, two, rows):
    column = pd.Series(X, rows, name="loss")
    for result, expected in [
        (column - one, X - 4),
        (one - column, 4 - X),
        (column > one, X > 4),
        (one >= column, X <= 4),
        (np.maximum(column, one), [4, 5, 9, 4]),
        (np.minimum(one, column), [1, 4, 4, 2]),
        (column * two, [1, 50, 9, 20]),
    ]:
        pd.testing.assert_series_equal(
            result, pd.Series(expected, rows, name="loss"), check_dtype=False
        )


def test_a_longer_array_or_list_gives_an_array(one, two):
    assert type(X - one) is type(one - X) is type(list(X) * two) is np.ndarray
    assert X[one < X].tolist() == [5, 9]
    assert (two + X).tolist() == [2, 15, 10, 12]
    assert (X[:0] - one).size == (one + X[:0]).size == 0
    with pytest.warns(RuntimeWarning, match="not a multiple"):
        assert (two + X[:3]).tolist() == [2, 15, 10]


def test_the_first_names_of_full_length_are_kept(one, two):
    assert (two - NamedVector([3.0, 4.0], ["b", "a"])).to_dict() == {"a": -2, "b": 6}
    assert (one * two).to_dict() == (np.float64(4) * two).to_dict() == {"a": 4, "b": 40}
    assert (X[:2] + two).to_dict() == {"a": 2, "b": 15}
    assert ((two > 0) & (two < one)).to_dict() == {"a": True, "b": False}
    assert np.log10(two)[1] == 1 and np.sum(two) == 11 and X[:2] @ two == 51


def test_tables_are_filled_down_their_columns(one, two):
    matrix = X.reshape(2, 2)
    table = pd.DataFrame(matrix, columns=["x", "y"])
    assert (matrix * two).tolist() == (table * two).to_numpy().tolist() == [[1, 5], [90, 20]]
    pd.testing.assert_frame_equal(one - table, 4 - table)
    pd.testing.assert_frame_equal(table > one, table > 4)
    pd.testing.assert_frame_equal(np.minimum(table, one), np.minimum(table, 4))


def test_names_that_are_the_columns_of_a_frame_pick_them(two):
    table = pd.DataFrame({"b": [10.0, 20, 30], "a": [1.0, 2, 3]})
    assert (table / two).to_numpy().tolist() == [[1, 1], [2, 2], [3, 3]]


def test_pandas_methods_take_one_value_as_a_number(one, two):
    column, capped = pd.Series(X.copy(), [7, 3, 5, 1]), [1, 4, 4, 2]
    assert column.clip(upper=one).tolist() == np.clip(column, 0, one).tolist() == capped
    assert column.where(column < one, one).tolist() == capped
    table = column.to_frame("loss")
    table["threshold"] = one
    table["excess"] = table.loss
    table["excess"] -= one
    table["loss"] = table.loss.mask(table.loss > one, one)
    assert table.to_numpy().T.tolist() == [capped, [4] * 4, list(X - 4)]
    column[column > one] = one
    assert column.tolist() == capped
    with pytest.raises(ValueError, match="matches by label"):
        column -= two
    assert pd.DataFrame({"k": [1, 2]}).assign(v=two).v.tolist() == [1, 10]


def test_arrays_take_it_in_place(one, two):
    values = X.copy()
    values -= two
    values[0] = one
    assert values.tolist() == [4, -5, 8, -8]


def test_brackets_take_positions_names_and_masks(two):
    assert (two[0], two[-1], two[np.int64(1)], two["b"], two.iloc[1]) == (1, 10, 10, 10, 10)
    assert list(two[[1, 0]].index) == list(two[["b", "a"]].index) == ["b", "a"]
    assert two[pd.Series([False, True])].to_dict() == two[1:].to_dict() == {"b": 10}
    assert NamedVector([5.0, 6.0], [1, 0])[0] == 6
    two[0] = NamedVector([3.0], ["other"])
    two["c"] = 2
    assert two.to_dict() == {"a": 3, "b": 10, "c": 2}
    with pytest.raises(IndexError):
        two[3]


def test_one_value_is_a_number(one, two):
    assert (float(one), int(one), math.sqrt(one), max(3, one)[0]) == (4, 4, 2, 4)
    assert f"{one:.2f} {one} {round(one / 3, 1)}" == "4.00 4.0 1.3"
    assert one > 3 and not one > 5
    with pytest.raises(TypeError, match="2 values"):
        float(two)
    with pytest.raises(ValueError, match="2 values"):
        bool(two > 3)


def test_it_stays_a_series(two):
    for same in (pickle.loads(pickle.dumps(two)), copy.deepcopy(two), two.round(2), abs(-two)):
        assert type(same) is NamedVector and same.equals(two)
    other = NamedVector([2.0], ["b"])
    assert two.add(other, fill_value=0).to_dict() == {"a": 1, "b": 12}
    assert two.reindex(["b", "z"]).isna().tolist() == [False, True]
    assert pd.concat([two, other], axis=1).shape == pd.DataFrame({1: two, 2: other}).shape == (2, 2)
    assert two.describe()["mean"] == 5.5
    assert str(two / 81000).split() == ["a", "1.234568e-05", "b", "0.0001234568"]


LOSSES = np.array([1.2, 1.5, 2.0, 2.6, 3.1, 4.4, 5.0, 7.7, 9.1, 15.0])


def test_excesses_over_a_quantile():
    column = pd.Series(LOSSES)
    assert np.maximum(column - stats.quantile(column, 0.8), 0).sum() == pytest.approx(1.12 + 7.02)
    assert LOSSES[stats.quantile(LOSSES, 0.8) < LOSSES].mean() == pytest.approx(12.05)


def test_risk_measures_at_different_levels_subtract():
    """R gives 16.24883 and 15."""
    total = actuar.aggregateDist(
        "recursive", model_freq="poisson", model_sev=[0, 0.5, 0.3, 0.2], lambda_=3
    )
    gap = actuar.CTE(total, 0.99) - actuar.VaR(total, 0.995)
    assert float(gap) == pytest.approx(1.24883, abs=1e-3)
    assert f"{actuar.VaR(total, 0.995):.1f}" == "15.0"


def test_an_estimate_by_position():
    assert MASS.fitdistr(LOSSES, "lognormal").estimate[0] == pytest.approx(np.log(LOSSES).mean())


def test_one_value_is_an_argument_like_any_number(one):
    assert float(stats.pexp(one, 1 / one)) == pytest.approx(1 - math.exp(-1))
    assert stats.pexp(X, 1 / one) == pytest.approx(1 - np.exp(-X / 4))
    assert len(stats.rexp(one, one, rng=1)) == 4
    assert distributions.Exponential(rate=0.25).sf(one) == pytest.approx(math.exp(-1))
    assert distributions.Exponential(rate=1 / one).mean() == pytest.approx(4)


def test_an_estimate_of_length_one_serves_as_a_parameter():
    rate = NamedVector([2.0], ["lambda"])
    year = actuar.aggregateDist("recursive", "poisson", [0, 1], lambda_=rate)
    assert year(0) == pytest.approx(math.exp(-2))
    found = stats.optim({"a": np.array([0.0]), "b": rate}, lambda p: (p[0] - 1) ** 2 + p[1] ** 2)
    assert found.par["a"] == pytest.approx(1, abs=1e-4)
