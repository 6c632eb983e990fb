"""Teaching on one annotated recording, with its annotations standing in for the user.

Only the stretches that are handed over as examples reach the model, and they are never scored.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from wearmap.arrays import Bools, Ints
from wearmap.discovery import Discovery, discover
from wearmap.labelling import Stays, find_stays
from wearmap.model.nearest import mean_by_label, nearest
from wearmap.recording import HIGH_RATE_HZ, Recording
from wearmap.teaching import Example
from wearmap_studies.scoring import scored_codes

MOVEMENT_EXAMPLE_S, DAILY_EXAMPLE_S = 5.0, 300.0
N_QUESTIONS = 10
_MOST_TRIES = 100


@dataclass(frozen=True, eq=False)
class Annotated:
    """A recording whose annotations give examples, answer questions and score results."""

    recording: Recording

    @cached_property
    def found(self) -> Discovery:
        """The temporal method's contexts. It is not shown the annotations."""
        return discover(replace(self.recording, annotations={}), method="temporal")

    @cached_property
    def found_by_paper(self) -> Discovery:
        return discover(replace(self.recording, annotations={}), method="paper")

    @cached_property
    def codes(self) -> Ints:
        """(n_samples,) the annotation to score, or -1; also where there is no usable signal."""
        return np.where(self.found.labels < 0, -1, scored_codes(self.recording))

    @cached_property
    def stays(self) -> Stays:
        return find_stays(self.recording, self.codes)

    @property
    def names(self) -> tuple[str, ...]:
        track = self.recording.track()
        return track.names if track else ()

    @property
    def is_daily(self) -> bool:
        return self.recording.rate_hz < HIGH_RATE_HZ

    def one_of_each_label(self, rng: np.random.Generator) -> list[Example]:
        """An example of each annotation, anywhere in its time."""
        stays, examples = self.stays, []
        for code in np.unique(stays.labels):
            seconds = stays.duration_s * (stays.labels == code)
            examples.append(self._within(rng.choice(len(stays), p=seconds / seconds.sum()), rng))
        return examples

    def one_of_each_entry(self, rng: np.random.Generator) -> list[Example]:
        """An example anywhere in each run of one annotation that is twice as long as an example."""
        long = np.flatnonzero(self.stays.duration_s >= 2 * self._example_s)
        return [self._within(each, rng) for each in long.tolist()]

    def answer(self, start_s: float, end_s: float) -> Example | None:
        """The part of a stretch under one annotation, if that is most of it."""
        stays = self.stays
        starts_s, ends_s = stays.start_s.clip(min=start_s), stays.end_s.clip(max=end_s)
        at = (ends_s - starts_s).argmax()
        if 2 * (ends_s[at] - starts_s[at]) <= end_s - start_s:
            return None
        return Example(starts_s[at], ends_s[at], self.names[stays.labels[at]], self.recording.name)

    def scored(self, examples: Iterable[Example]) -> Bools:
        """(n_samples,) the annotated samples that have a context, in rows with no example."""
        rows, scored = self.found.labellings[0].rows, self.codes >= 0
        for each in examples:
            first, stop = self.recording.time_s.searchsorted([each.start_s, each.end_s])
            touched = np.flatnonzero((rows.stop_sample > first) & (rows.first_sample < stop))
            if len(touched):
                scored[rows.first_sample[touched[0]] : rows.stop_sample[touched[-1]]] = False
        return scored

    def guesses(self, result: Discovery) -> Ints:
        """(n_samples,) the code of the name of each sample's context; -1 for no such name."""
        codes = np.full(int(result.context_map.ids.max()) + 2, -1)
        for context in result.contexts:
            codes[context.id] = self.names.index(context.name) if context.name in self.names else -1
        return codes[result.labels]

    def accuracy(self, result: Discovery, scored: Bools) -> float:
        return float(np.mean(self.guesses(result)[scored] == self.codes[scored]))

    @property
    def _example_s(self) -> float:
        return DAILY_EXAMPLE_S if self.is_daily else MOVEMENT_EXAMPLE_S

    def _within(self, stay: int, rng: np.random.Generator) -> Example:
        stays = self.stays
        length_s = min(self._example_s, stays.duration_s[stay])
        start_s = stays.start_s[stay] + rng.random() * (stays.duration_s[stay] - length_s)
        name = self.names[stays.labels[stay]]
        return Example(start_s, start_s + length_s, name, self.recording.name)


def named_alone(found: Discovery, examples: Sequence[Example]) -> Discovery:
    """The baseline. Each context is named after most of its examples' time or, if it has no
    example, like the nearest context that has."""
    (labelling,), learnt = found.labellings, found.context_map
    names, stays = list(dict.fromkeys(each.label for each in examples)), labelling.stays
    seconds = np.zeros((len(learnt.ids), len(names)))
    for each in examples:
        shared_s = stays.end_s.clip(max=each.end_s) - stays.start_s.clip(min=each.start_s)
        by_context = np.bincount(stays.labels, shared_s.clip(min=0), len(seconds))
        seconds[:, names.index(each.label)] += by_context
    projected = learnt.projection.transform(labelling.rows.values)
    centres = mean_by_label(projected, labelling.placement.labels, len(seconds))
    named = np.flatnonzero(seconds.any(axis=1))
    sources = named[nearest(centres, centres[named])]
    return found.renamed({at: names[seconds[each].argmax()] for at, each in enumerate(sources)})


def compare_with_naming(truth: Annotated, examples: Sequence[Example]) -> dict[str, float]:
    """The accuracy of teaching, and of only naming the contexts, from the same examples."""
    scored = truth.scored(examples)
    return {
        "naming": truth.accuracy(named_alone(truth.found, examples), scored),
        "taught": truth.accuracy(truth.found.taught(examples), scored),
    }


def teach_by_paper(truth: Annotated, examples: Sequence[Example]) -> float:
    """The accuracy of teaching on the features of the paper's method."""
    return truth.accuracy(truth.found_by_paper.taught(examples), truth.scored(examples))


def compare_questions(
    truth: Annotated, examples: Sequence[Example], rng: np.random.Generator
) -> dict[str, float]:
    """The accuracy after ten answers to its own questions, and to random ones of their length.

    A question that the annotations cannot answer is passed over. Both are scored on the same
    samples.
    """
    start = truth.found.taught(examples) if examples else truth.found
    stretches = [(each.start_s, each.end_s) for each in start.questions(_MOST_TRIES)]
    length_s = max((end_s - start_s for start_s, end_s in stretches), default=1.0)
    starts_s = rng.choice(truth.recording.time_s, _MOST_TRIES)
    asked = list(_answers(truth, stretches))[:N_QUESTIONS]
    random = list(_answers(truth, zip(starts_s, starts_s + length_s, strict=True)))[:N_QUESTIONS]
    scored = truth.scored([*examples, *asked, *random])
    return {
        "random": truth.accuracy(start.taught(random), scored),
        "asked": truth.accuracy(start.taught(asked), scored),
    }


def answer_one_by_one(truth: Annotated) -> float:
    """The accuracy from no examples but the answers to ten questions, each asked after the last."""
    result = truth.found
    for _ in range(N_QUESTIONS):
        stretches = ((each.start_s, each.end_s) for each in result.questions(_MOST_TRIES))
        if answer := next(_answers(truth, stretches), None):
            result = result.taught([answer])
    return truth.accuracy(result, truth.scored(result.examples))


def leave_one_out(
    truth: Annotated, examples: Sequence[Example], rng: np.random.Generator
) -> dict[str, float]:
    """With `unknown` and no example of one annotation: how much of that has no label, and how
    much of the others has the right one."""
    absent = examples[int(rng.integers(len(examples)))].label
    taught = truth.found.taught([each for each in examples if each.label != absent], unknown=True)
    scored, is_absent = truth.scored(examples), truth.codes == truth.names.index(absent)
    if not (scored & is_absent).any():
        return {}
    return {
        "left_empty": float(np.mean(truth.guesses(taught)[scored & is_absent] < 0)),
        "others_right": truth.accuracy(taught, scored & ~is_absent),
    }


def _answers(truth: Annotated, stretches: Iterable[tuple[float, float]]) -> Iterator[Example]:
    return filter(None, (truth.answer(start_s, end_s) for start_s, end_s in stretches))
