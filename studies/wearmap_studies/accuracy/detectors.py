"""wearmap's methods, a baseline, and the temporal method with each of its parts taken away.

Each gives a label per sample. None is handed the annotations.
"""

from collections.abc import Iterator

import numpy as np
from sklearn.cluster import KMeans

from wearmap.arrays import Floats, Ints
from wearmap.discovery import discover
from wearmap.features import FeaturePlan, choose_plan, extract_rows
from wearmap.model.fitting import TEMPORAL_COMPONENTS, cluster, find_contexts, map_rows, train
from wearmap.model.projection import fit_projection
from wearmap.model.temporal.search import REFITS, find_states, settle
from wearmap.model.temporal.tempo import Tempo
from wearmap.recording import Recording
from wearmap.settings import FeatureSettings, Method, ModelSettings


def own_method(method: Method, recording: Recording, seed: int) -> Ints:
    """A method of wearmap with its defaults."""
    return discover(recording, method=method, random_state=seed).labels


def k_means(n_states: int, recording: Recording, seed: int) -> Ints:
    """k-means on the temporal method's features at unit variance."""
    rows = extract_rows(recording, choose_plan([recording], method="temporal"))
    standard = fit_projection(rows.values).standardise(rows.values)
    labels = KMeans(n_states, n_init=3, random_state=seed).fit_predict(standard)
    return rows.to_samples(labels, recording.n_samples)


def ablations(recording: Recording, seed: int) -> Iterator[tuple[str, Ints]]:
    """The name and the labels of each variant that applies to the recording."""
    settings = ModelSettings("temporal", random_state=seed)
    plan = choose_plan([recording], method="temporal")
    rows = extract_rows(recording, plan)
    mapped = map_rows(rows.values, rows.lengths, plan, settings)
    learnt, placement = find_contexts(mapped, settings)
    decoder, projected = learnt.decoder, mapped.projected
    assert decoder is not None
    seeds = mapped.clustering.unit_clusters[mapped.units]
    sequences = np.split(projected, np.cumsum(rows.lengths)[:-1])

    by_row = {
        "the whole method": placement.labels,
        "causal filter": np.concatenate([decoder.filter(each, None)[0] for each in sequences]),
        "no decoding": decoder.owners[decoder.likeliest_leaves(projected)],
        "no merging": settle(projected, rows.lengths, seeds, decoder.weight, REFITS)[1],
        "the map's clusters alone": seeds,
        "principal components": _on_principal_components(rows.values, rows.lengths, plan, settings),
    }
    if plan.kind == "bands":
        own = [feature.measures != "coupling" for feature in plan.features]
        blanked = map_rows(np.where(own, rows.values, 0), rows.lengths, plan, settings)
        by_row["no coherency"] = find_contexts(blanked, settings)[1].labels
    for name, labels in by_row.items():
        yield name, rows.to_samples(labels, recording.n_samples)
    if plan.kind == "bands":
        spectra = FeatureSettings(kind="spectrum")
        yield "the paper's features", discover(recording, settings, features=spectra).labels


def _on_principal_components(
    rows: Floats, lengths: Ints, plan: FeaturePlan, settings: ModelSettings
) -> Ints:
    """As many components, scaled as a whole to the unit that the search expects."""
    projected = fit_projection(rows, TEMPORAL_COMPONENTS).transform(rows)
    lag = Tempo.of(plan, len(rows)).lag
    projected /= np.sqrt(np.mean((projected[lag:] - projected[:-lag]) ** 2) / 2)
    som = train(projected, settings)
    seeds = cluster(som, settings).unit_clusters[som.best_units(projected)]
    return find_states(projected, lengths, seeds, plan).labels
