"""The columns made from buffers are those that PyArrow itself would make."""

import numpy as np
import pyarrow as pa
import pytest

from termwh.engine.arrow import label_column, list_column, number_column, numbers_in, text_column

TEXTS = ["", "Åland", "東京", "it's", "a" * 300]


def valid(column):
    column.validate(full=True)
    return column


@pytest.mark.parametrize("kind", [bool, np.int16, np.int64, np.float32, float])
@pytest.mark.parametrize("rows", [0, 1, 7])
def test_numbers_keep_their_kind_and_order_however_they_lie_in_memory(kind, rows):
    values = np.random.default_rng(0).integers(0, 3, (6, rows)).astype(kind).T[:, ::2]
    assert valid(number_column(values)).equals(pa.array(values.flatten()))
    assert valid(number_column(values, values != 0)).equals(pa.array(values.flatten(), mask=values.flatten() == 0))


def test_texts_and_labels():
    assert valid(text_column(TEXTS)).equals(pa.array(TEXTS))
    assert valid(text_column([])).to_pylist() == []
    assert valid(label_column(np.array([2, -1, 0, 2]), TEXTS)).to_pylist() == ["東京", None, "", "東京"]
    assert valid(label_column(np.array([-1]), [])).to_pylist() == [None]


def test_lists():
    assert valid(list_column(number_column(np.arange(3)), [2, 0, 1])).to_pylist() == [[0, 1], [], [2]]
    assert valid(list_column(number_column(np.arange(0)), [])).to_pylist() == []


@pytest.mark.parametrize("kind", [pa.int32(), pa.float32(), pa.float64(), pa.decimal128(12, 2)])
@pytest.mark.parametrize("start", [0, 3, 9, 20])
def test_numbers_come_back_from_any_part_of_a_column(kind, start):
    given = [None if number % 4 == 0 else number for number in range(20)]
    found = numbers_in(pa.array(given, kind)[start:], float, np.nan)
    np.testing.assert_array_equal(found, np.array(given[start:], float))
