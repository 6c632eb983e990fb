"""wearmap's methods, a baseline, and the temporal method with each of its parts taken away.

Each gives a label per sample. None is handed the annotations.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from sklearn.cluster import KMeans

from wearmap.arrays import Floats, Ints
from wearmap.discovery import discover
from wearmap.features import FeaturePlan, extract_rows
from wearmap.methods import Method, method_for
from wearmap.methods.temporal.constants import REFITS, TimeScale
from wearmap.methods.temporal.labeller import Decoding
from wearmap.methods.temporal.search import find_states, settle
from wearmap.model.projection import fit_projection
from wearmap.recording import Recording
from wearmap.settings import FeatureSettings, ModelSettings


def own_method(method: str, recording: Recording, seed: int) -> Ints:
    """A method of wearmap with its defaults."""
    return discover(recording, method=method, random_state=seed).labels


def k_means(n_states: int, recording: Recording, seed: int) -> Ints:
    """k-means on the temporal method's features at unit variance."""
    rows = extract_rows(recording, method_for("temporal").plan([recording]))
    standard = fit_projection(rows.values).standardise(rows.values)
    labels = KMeans(n_states, n_init=3, random_state=seed).fit_predict(standard)
    return rows.to_samples(labels, recording.n_samples)


def ablations(recording: Recording, seed: int) -> Iterator[tuple[str, Ints]]:
    """The name and the labels of each variant that applies to the recording."""
    settings = ModelSettings("temporal", random_state=seed)
    method = method_for(settings)
    plan = method.plan([recording])
    rows = extract_rows(recording, plan)
    learnt, mapped = method.fit(rows.values, rows.lengths, plan)
    assert isinstance(learnt.labeller, Decoding)
    decoder, projected, seeds = learnt.labeller.decoder, mapped.projected, mapped.clusters
    sequences = np.split(projected, np.cumsum(rows.lengths)[:-1])

    by_row = {
        "the whole method": mapped.placed_by(learnt).labels,
        "causal filter": np.concatenate([decoder.filter(each, None)[0] for each in sequences]),
        "no decoding": decoder.owners[decoder.likeliest_leaves(projected)],
        "no merging": settle(projected, rows.lengths, seeds, decoder.weight, REFITS)[1],
        "the map's clusters alone": seeds,
        "principal components": _on_principal_components(rows.values, rows.lengths, plan, method),
    }
    if plan.kind == "bands":
        own = [feature.measures != "coupling" for feature in plan.features]
        blanked, remapped = method.fit(np.where(own, rows.values, 0), rows.lengths, plan)
        by_row["no coherency"] = remapped.placed_by(blanked).labels
    if set(plan.channel_kinds) != {"other"}:
        unknown = replace(plan, kinds=tuple("other" for _ in plan.channels))
        unaware, remapped = method.fit(rows.values, rows.lengths, unknown)
        by_row["no kinds of channel"] = remapped.placed_by(unaware).labels
    for name, labels in by_row.items():
        yield name, rows.to_samples(labels, recording.n_samples)
    if plan.kind == "bands":
        spectra = FeatureSettings(kind="spectrum")
        yield "the paper's features", discover(recording, settings, features=spectra).labels


def _on_principal_components(
    rows: Floats, lengths: Ints, plan: FeaturePlan, method: Method
) -> Ints:
    """As many components, scaled as a whole to the unit that the search expects."""
    own = method.project(rows, lengths, plan)
    projected = fit_projection(rows, own.n_components).transform(rows)
    if plan.daily:
        projected *= own.spread / np.sqrt(projected.var(axis=0).sum())
    else:
        lag = TimeScale.of(plan, len(rows)).lag
        projected /= np.sqrt(np.mean((projected[lag:] - projected[:-lag]) ** 2) / 2)
    som = method.train(projected)
    seeds = method.cluster(som).unit_clusters[som.best_units(projected)]
    return find_states(projected, lengths, seeds, plan).labels
