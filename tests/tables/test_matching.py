"""Labels are paired in one way, for files and for DataFrames."""

from permqio.tables.labels import match_labels


def test_labels_that_repeat_are_paired_in_turn_and_the_rest_is_named():
    assert match_labels("baxa", "aAyb", str.lower) == ([1, 3, 0], [2], [2])
