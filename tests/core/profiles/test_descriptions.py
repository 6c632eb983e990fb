"""Every phrase of a description is checked against the samples, without wearmap's measurements."""

import re
from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest

import wearmap
from wearmap import Recording
from wearmap.channels import spoken
from wearmap.profiles import described, signals_of
from wearmap.simulation import simulate_days

HOURS = {"at night": (22, 8), "in the morning": (5, 13), "in the afternoon": (12, 19)}
HOURS["in the evening"] = (17, 1)
LUX = {"dark": (0, 3), "dim light": (3, 50), "medium light": (50, 1000)}
LUX["bright light"] = (1000, np.inf)
GRADES_G = {"still": (0, 0.025), "mostly still": (0, 0.025), "little movement": (0.025, 0.08)}
GRADES_G |= {"some movement": (0.08, 0.2), "much movement": (0.2, 0.7)}
GRADES_G["intense movement"] = (0.7, np.inf)
SLACK = 1.35
"""Profiles are measured on a sample of windows, which may differ this much from all of them."""


class Raw:
    """The samples of one recording, by context."""

    def __init__(self, labelling, channels):
        self.recording, self.labels = labelling.recording, labelling.labels
        self.signals = {each.name: each for each in signals_of(self.recording, channels)}

    def of_kind(self, kind, measure="level"):
        return [n for n, s in self.signals.items() if (s.kind, s.measure) == (kind, measure)]

    def series(self, name):
        """A level by sample, or an intensity by second, with the labels that go with it."""
        signal, rate = self.signals[name], round(self.recording.rate_hz)
        columns = [self.recording.channels.index(each) for each in signal.channels]
        values = self.recording.samples[:, columns].astype(float)
        if signal.measure == "level":
            return values[:, 0], self.labels
        seconds = values[: len(values) // rate * rate].reshape(-1, rate, len(columns))
        return seconds.var(axis=1).sum(axis=1) ** 0.5, self.labels[rate // 2 :: rate][
            : len(seconds)
        ]

    def values(self, name, context, *, others=False):
        values, labels = self.series(name)
        chosen = (labels != context) & (labels >= 0) if others else labels == context
        return values[chosen & ~np.isnan(values)]

    def share_between(self, context, first_h, stop_h):
        start = self.recording.start
        hours = (
            start.hour + start.minute / 60 + self.recording.time_s[self.labels == context] / 3600
        )
        return np.mean((hours - first_h) % 24 < (stop_h - first_h) % 24)

    def gravity(self, context):
        """The median acceleration along each axis, by the axis's name."""
        return {n: np.median(self.values(n, context)) for n in self.of_kind("acceleration")}

    def strongest_hz(self, name, context):
        columns = [self.recording.channels.index(each) for each in self.signals[name].channels]
        own = np.nan_to_num(self.recording.samples[self.labels == context][:, columns])
        power = (np.abs(np.fft.rfft(own - own.mean(axis=0), axis=0)) ** 2).sum(axis=1)
        hz = np.fft.rfftfreq(len(own), 1 / self.recording.rate_hz)
        amounts, edges = np.histogram(hz, np.arange(0.5, 5, 0.05), weights=power)
        return edges[np.convolve(amounts, np.ones(5), "same").argmax()] + 0.025


def is_true(phrase, raw, context, one_g):
    if phrase in HOURS:
        return raw.share_between(context, *HOURS[phrase]) > 0.68
    if span := re.fullmatch(r"mostly (\d\d):(\d\d) to (\d\d):(\d\d)", phrase):
        hours = (int(span[at]) + int(span[at + 1]) / 60 for at in (1, 3))
        return raw.share_between(context, *hours) > 0.78
    if phrase in LUX:
        low, high = LUX[phrase]
        return any(low <= np.median(raw.values(n, context)) <= high for n in raw.of_kind("light"))
    if f"posture {phrase}" in raw.signals:
        return raw.values(f"posture {phrase}", context).mean() > 0.68
    if rhythm := re.fullmatch(r"(.*) at ([\d.]+) Hz", phrase):
        found = [raw.strongest_hz(n, context) for n in raw.of_kind("acceleration", "rhythm")]
        near = any(abs(each - float(rhythm[2])) < 0.25 for each in found)
        return near and is_true(rhythm[1], raw, context, one_g)
    if phrase in GRADES_G:
        return grade_is_true(phrase, raw, context, one_g)
    if lie := re.fullmatch(r"(.*?) ?(\w+) axis (vertical|horizontal)", phrase):
        sensor = {n: g for n, g in raw.gravity(context).items() if n.startswith(lie[1])}
        (along,) = (abs(g) for name, g in sensor.items() if lie[2] in name.split())
        return along > 0.8 * one_g if lie[3] == "vertical" else along < 0.55 * one_g
    if (compared := re.fullmatch(r"(high|low) (.*)", phrase)) and compared[2] in raw.signals:
        own, rest = (np.median(raw.values(compared[2], context, others=o)) for o in (False, True))
        return own > rest if compared[1] == "high" else own < rest
    if counted := re.fullmatch(r"([\d.]+) (\w+)(/\w+)?", phrase):
        phrase = f"{counted[2]} {counted[1]}"
    name = max((each for each in raw.signals if phrase.startswith(f"{each} ")), key=len)
    stated = float(phrase.removeprefix(name).removeprefix(" =").split()[0])
    if raw.signals[name].measure == "rhythm":
        return abs(raw.strongest_hz(name, context) - stated) < 0.3
    low, high = np.quantile(raw.values(name, context), [0.3, 0.7])
    return low - 0.05 * abs(low) <= stated <= high + 0.05 * abs(high)


def grade_is_true(phrase, raw, context, one_g):
    if sensors := raw.of_kind("acceleration", "intensity"):
        size = np.median([np.median(raw.values(each, context)) for each in sensors]) / one_g
        return GRADES_G[phrase][0] / SLACK <= size <= GRADES_G[phrase][1] * SLACK
    # Counts have no common scale, so each grade must hold against the recording's own.
    shares = []
    for name in raw.of_kind("activity"):
        everything = np.sort(raw.series(name)[0][raw.labels >= 0])
        active = np.nanmean(everything[int(0.9 * len(everything)) :])
        shares.append(raw.values(name, context).mean() / active)
    limits = {"still": (0, 0.12), "little": (0.03, 0.3), "some": (0.12, 0.6), "much": (0.3, 1.7)}
    limits["mostly"] = limits["still"]
    low, high = limits.get(phrase.split()[0], (1, np.inf))
    return low <= np.median(shares) <= high


def untrue_phrases(learnt, labelling, one_g=1.0):
    raw, contexts = Raw(labelling, learnt.plan.channels), described(learnt, [labelling]).contexts
    assert len({each.description for each in contexts}) == len(contexts)
    return [
        (each.id, phrase)
        for each in contexts
        # A few seconds have no steady median.
        if np.count_nonzero(raw.labels == each.id) > 10 * raw.recording.rate_hz
        for phrase in each.description.split(", ")
        if not is_true(phrase, raw, each.id, one_g)
    ]


def descriptions(learnt, labelling):
    return [each.description for each in described(learnt, [labelling]).contexts]


@pytest.mark.parametrize("method", ["paper", "temporal"])
def test_descriptions_of_simulated_days_are_true(method):
    found = wearmap.discover(simulate_days(), method=method)
    assert untrue_phrases(found.context_map, *found.labellings) == []


@pytest.mark.parametrize("method", ["paper", "temporal"])
@pytest.mark.parametrize(
    ("path", "options", "one_g"),
    [
        ("armband/person2.csv", {}, 1),
        ("mmash/user_3", {}, 1),
        ("hapt", {"recording": ["exp05_user03"]}, 1),
        ("pamap2/Protocol/subject109.dat", {}, 9.81),
        ("../devices/actiwatch/test_sample_rpx_eng.csv", {}, 1),
    ],
)
def test_descriptions_of_real_recordings_are_true(real_data, path, options, one_g, method):
    found = wearmap.discover(wearmap.read(real_data / path, **options), method=method)
    assert untrue_phrases(found.context_map, *found.labellings, one_g) == []


def test_the_check_rejects_the_description_of_another_context(found):
    raw = Raw(*found.labellings, found.context_map.plan.channels)
    asleep = raw.labels[20 * 60]
    false = ("intense movement", "in the afternoon", "low skin temperature", "heat flux 200")
    assert not any(is_true(each, raw, asleep, 1.0) for each in false)


@pytest.mark.parametrize("one_g", [1, 9.81])
def test_movement_is_graded_in_g_and_not_against_the_other_contexts(label_as, one_g):
    time_s = np.arange(3000) / 50
    jumps = np.sin(2 * np.pi * 2.2 * time_s) * np.where(time_s < 30, 1.5, 3)
    samples = one_g * np.column_stack([0 * jumps, 1 + jumps, 0 * jumps])
    recording = Recording.from_array(samples, 50, channels=["acc_x", "acc_y", "acc_z"])
    for words in descriptions(*label_as(recording, time_s >= 30)):
        assert words.startswith("intense movement at 2.2 Hz, movement ")


def test_lying_down_turns_the_usual_axis_horizontal(label_as):
    samples = np.repeat([[0, 1, 0], [0, 1, 0], [0.7, 0, 0.7]], 500, axis=0)
    recording = Recording.from_array(samples, 50, channels=["acc_x", "acc_y", "acc_z"])
    assert descriptions(*label_as(recording, samples[:, 1] == 0)) == [
        "still, y axis vertical",
        "still, y axis horizontal",
    ]


@pytest.mark.parametrize(
    ("bed_h", "in_utc", "when"),
    [
        (23, False, "at night"),
        (9, False, "mostly 09:00 to 15:30"),
        (0, True, "mostly 00:00 to 06:30 UTC"),
    ],
)
def test_sleep_reads_as_still_and_dark_at_its_own_time(label_as, bed_h, in_utc, when):
    asleep = (np.arange(3 * 1440) / 60 - bed_h) % 24 < 8
    samples = np.where(asleep[:, None], [0, 0.1, 1], [200, 300, 0])
    channels = ["activity", "light", "posture_off"]
    recording = Recording.from_array(samples, 1 / 60, channels=channels)
    recording = replace(
        recording, start=datetime(2024, 1, 1), units={"light": "lux"}, in_utc=in_utc
    )
    assert descriptions(*label_as(recording, asleep)) == [
        "much movement, medium light",
        f"still, dark, {when}",
    ]


def test_an_early_run_is_in_the_morning_though_the_night_has_those_hours_too(label_as):
    running = np.abs(np.arange(3 * 1440) / 60 % 24 - 7) < 0.5
    recording = Recording.from_array(500 * running, 1 / 60, channels=["activity"])
    recording = replace(recording, start=datetime(2024, 1, 1))
    assert descriptions(*label_as(recording, running))[1] == "much movement, in the morning"


def test_a_middling_context_of_unknown_channels_states_a_value(label_as):
    samples = np.repeat([1.0, 2.0, 3.0], 50)
    recording = Recording.from_array(samples, 1, channels=["sensor1"])
    name = spoken("sensor1")
    assert descriptions(*label_as(recording, samples - 1)) == [
        f"low {name}",
        f"{name} = 2",
        f"high {name}",
    ]


def test_names_survive_and_an_absent_context_keeps_its_words(found):
    learnt = found.context_map.renamed({0: "mine"})
    (whole,) = found.labellings
    merged = replace(whole, placement=replace(whole.placement, labels=whole.placement.labels * 0))
    renewed = described(learnt, [merged])
    assert (renewed.contexts[0].name, renewed.contexts[1:]) == ("mine", learnt.contexts[1:])
