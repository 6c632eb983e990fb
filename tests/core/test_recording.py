import numpy as np
import pytest

from wearmap import Annotations, Recording, WearmapError


def test_an_array_becomes_a_recording():
    recording = Recording.from_array([1, np.inf, 3, 4], 2, labels=["a", None, "b", "a"])
    assert (recording.duration_s, recording.channels) == (2, ("channel_1",))
    assert np.isnan(recording.samples[1, 0])
    assert recording.track().counts() == {"a": 2, "b": 1}


def test_breaks_part_the_stretches():
    recording = Recording("r", np.zeros((5, 1)), np.arange(5.0), 1, ("a",), breaks=np.array([2]))
    assert recording.stretches == [slice(0, 2), slice(2, 5)]


def test_an_empty_label_is_no_annotation():
    assert Annotations.from_labels([7, "", "7"]).codes.tolist() == [0, -1, 0]


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"rate_hz": 0}, "rate_hz must be positive"),
        ({"rate_hz": 1, "channels": "ab"}, "must have the shape"),
        ({"rate_hz": 1, "labels": "ab"}, "2 labels for 3 samples"),
    ],
)
def test_parts_that_do_not_fit_are_refused(keywords, cause):
    with pytest.raises(WearmapError, match=cause):
        Recording.from_array([1, 2, 3], **keywords)
