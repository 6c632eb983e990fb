"""`summary.json`: the figures of a run, for programs to read."""

from dataclasses import asdict
from typing import Any

from wearmap.evaluation import stable_transitions
from wearmap.profiles import Profile, Spread
from wearmap.profiles.quantities import clock_time
from wearmap.result import Result
from wearmap.version import __version__


def summarise(found: Result) -> dict[str, Any]:
    """Everything but the timings, in plain JSON types."""
    learnt, correspondence = found.context_map, found.correspondence
    stable = [
        stable_transitions(each.stays) if learnt.has_transitions else 0 for each in found.labellings
    ]
    return {
        "wearmap_version": __version__,
        "simulated": learnt.simulated,
        "settings": {**asdict(learnt.settings), "online": found.online},
        "features": asdict(learnt.plan),
        "recordings": [
            {
                "name": each.recording.name,
                "format": each.recording.format,
                "n_samples": each.n_samples,
                "n_rows": len(each.rows),
                "stable_transitions": count,
                "unworn_s": float(each.unworn.duration_s.sum()),
            }
            for each, count in zip(found.labellings, stable, strict=True)
        ],
        "n_clusters": learnt.clustering.n_clusters,
        "n_contexts": len(learnt.contexts),
        "contexts": [
            {**asdict(each), "colour": each.colour, "profile": _profile(found.profiles[each.id])}
            for each in learnt.contexts
        ],
        "davies_bouldin": learnt.clustering.davies_bouldin,
        "has_transitions": learnt.has_transitions,
        "transitions_before": learnt.cluster_transitions.tolist(),
        "eliminated": learnt.transient.tolist(),
        "transitions_reduced": learnt.reduction.after.tolist(),
        "transitions": learnt.transitions.tolist(),
        "stable_transitions": sum(stable),
        "quantization_error": learnt.quantization_error,
        "topographic_error": learnt.topographic_error,
        "explained_variance": learnt.projection.explained_variance[
            : learnt.projection.n_components
        ].tolist(),
        "scores": correspondence and asdict(correspondence.scores),
        "correspondence": correspondence
        and {
            "track": correspondence.track,
            "annotations": correspondence.annotations,
            "contexts": correspondence.contexts,
            "table": correspondence.table.tolist(),
            "matching": correspondence.matching,
        },
        "prediction": found.prediction
        and {**asdict(found.prediction), "outlooks": [asdict(each) for each in found.outlooks]},
        "notes": found.notes,
    }


def _profile(profile: Profile) -> dict[str, Any]:
    usual = profile.usual_time
    return {
        "hours_per_day": profile.hours_per_day,
        "usual_time": usual and {"from": clock_time(usual[0]), "to": clock_time(usual[1])},
        "by_hour": profile.by_hour and [round(each, 4) for each in profile.by_hour],
        "n_stays": profile.n_stays,
        "stay_s": profile.stay_s and _spread(profile.stay_s),
        "signals": {
            signal.name: {
                **_spread(spread),
                "unit": signal.unit,
                "measure": signal.measure,
                "channels": signal.channels,
            }
            for signal, spread in profile.signals.items()
        },
    }


def _spread(spread: Spread) -> dict[str, float]:
    """To the seven digits that the samples have."""
    return {name: float(f"{value:.7g}") for name, value in asdict(spread).items()}
