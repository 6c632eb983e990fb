"""The contingency table of annotations and contexts, and the scores that follow from it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wearmap.arrays import Ints, run_starts
from wearmap.errors import SettingError
from wearmap.evaluation.agreement import adjusted_mutual_information, adjusted_rand
from wearmap.labelling import Labelling
from wearmap.recording import Annotations, Recording


@dataclass(frozen=True)
class Scores:
    """Agreement over the samples that have both a context and a scored annotation.

    Attributes:
        ari, ami: The adjusted Rand index and mutual information: 0 by chance, 1 at best.
        purity: The share of samples under the commonest annotation of their context.
        matched_accuracy: The share that the best one-to-one matching gets right.
    """

    ari: float
    ami: float
    purity: float
    matched_accuracy: float
    n_samples: int


@dataclass(frozen=True, eq=False)
class Correspondence:
    """Annotations against contexts.

    Attributes:
        track: The name of the annotation track.
        annotations: The lines of `table`.
        contexts: The ids of its columns.
        table: (n_annotations, n_contexts) the number of samples that each pair shares.
        totals: (n_contexts,) each context's samples, annotated or not, if that is known.
    """

    track: str
    annotations: tuple[str, ...]
    contexts: tuple[int, ...]
    table: Ints
    totals: Ints | None = None

    @cached_property
    def matching(self) -> dict[int, str]:
        """The one-to-one pairing of context ids and annotations that covers most samples."""
        # As scipy.optimize would give it, which takes longer to import than a fit does to run.
        from scipy.sparse import csgraph, csr_array

        weights = csr_array(self.table + 1.0)
        pairs = zip(*csgraph.min_weight_full_bipartite_matching(weights, True), strict=True)
        return {self.contexts[c]: self.annotations[a] for a, c in pairs if self.table[a, c]}

    def commonest(self, context: int) -> tuple[str, float] | None:
        """A context's commonest annotation, and its share of the context's annotated samples."""
        if context not in self.contexts:
            return None
        column = self.table[:, self.contexts.index(context)]
        if not column.any():
            return None
        return self.annotations[column.argmax()], float(column.max() / column.sum())

    def coverage(self, context: int) -> float:
        """The share of the samples of one of `contexts` that have a scored annotation."""
        at = self.contexts.index(context)
        return 1.0 if self.totals is None else float(self.table[:, at].sum() / self.totals[at])

    @cached_property
    def scores(self) -> Scores:
        total = int(self.table.sum())
        matched = sum(
            self.table[self.annotations.index(name), self.contexts.index(context)]
            for context, name in self.matching.items()
        )
        return Scores(
            ari=adjusted_rand(self.table),
            ami=adjusted_mutual_information(self.table),
            purity=float(self.table.max(axis=0).sum() / total),
            matched_accuracy=float(matched / total),
            n_samples=total,
        )


def track_names(recordings: Iterable[Recording]) -> list[str]:
    """The annotation tracks of any of the recordings, the default one first."""
    return list(dict.fromkeys(name for each in recordings for name in each.annotations))


def require_track(recordings: Iterable[Recording], track: str | None) -> None:
    """Refuse the name of a track that none of the recordings has."""
    tracks = track_names(recordings)
    if track is not None and track not in tracks:
        remedy = f"Choose from {', '.join(tracks)}." if tracks else "The data has none."
        raise SettingError(f"There is no annotation track {track!r}. {remedy}")


def correspond(labellings: Sequence[Labelling], track: str | None = None) -> Correspondence | None:
    """Tabulate one track over all the recordings, or None if no sample can be scored."""
    if track is None:
        track = next(iter(track_names(each.recording for each in labellings)), "")
    ids = np.unique(np.concatenate([each.placement.labels for each in labellings]))
    ids = ids[ids >= 0]
    lines: dict[str, Ints] = {}
    totals = np.zeros(len(ids), dtype=np.int64)
    for labelling in labellings:
        first, stop, labels = labelling.stay_samples
        np.add.at(totals, np.searchsorted(ids, labels), labelling.count_samples(first, stop))
        annotations = labelling.recording.track(track)
        if annotations is None or len(ids) == 0:
            continue
        table = _tabulate(annotations, labelling, ids)
        for name, line in zip(annotations.names, table, strict=True):
            if line.any() and name not in annotations.unscored:
                lines[name] = lines[name] + line if name in lines else line
    if not lines:
        return None
    table = np.array(list(lines.values()))
    return Correspondence(track, tuple(lines), tuple(ids.tolist()), table, totals)


def _tabulate(annotations: Annotations, labelling: Labelling, ids: Ints) -> Ints:
    """Count by runs in which neither label changes, so that no label per sample is needed."""
    first, stop, labels = labelling.stay_samples
    edges = np.union1d(run_starts(annotations.codes), np.append(first, stop))
    stay = np.searchsorted(stop, edges[:-1], side="right")
    codes = annotations.codes[edges[:-1]]
    both = (codes >= 0) & (edges[:-1] >= np.append(first, edges[-1])[stay])
    table = np.zeros((len(annotations.names), len(ids)), dtype=np.int64)
    counts = labelling.count_samples(edges[:-1], edges[1:])
    np.add.at(table, (codes[both], np.searchsorted(ids, labels[stay[both]])), counts[both])
    return table
