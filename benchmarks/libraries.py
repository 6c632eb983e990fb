"""Each job that wearmap does itself although scikit-learn offers it, in CPU time and memory.

    python benchmarks/libraries.py

`wearmap study speed` has MiniSom, and `benchmarks/window.py` has pyqtgraph.
"""

import subprocess
import sys
import time
import tracemalloc

import numpy as np
from sklearn import cluster, decomposition, metrics, pipeline, preprocessing
from threadpoolctl import threadpool_limits

from wearmap.evaluation.agreement import adjusted_mutual_information, adjusted_rand
from wearmap.model.clustering import cluster_codebook, davies_bouldin
from wearmap.model.grid import HexGrid
from wearmap.model.nearest import nearest
from wearmap.model.projection import fit_projection
from wearmap.model.som import train_map
from wearmap.simulation import simulate_day


def cost(work):
    """The least CPU time of three runs in ms, and the peak memory in MB."""
    times = []
    for _ in range(3):
        started = time.process_time()
        work()
        times.append(1000 * (time.process_time() - started))
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    return min(times), peak


def compare(job, ours, theirs):
    (our_ms, our_mb), (their_ms, their_mb) = cost(ours), cost(theirs)
    print(f"{job}: {our_ms:.4g} ms, {our_mb:.3g} MB against {their_ms:.4g} ms, {their_mb:.3g} MB")


def import_s():
    """What importing those parts of scikit-learn adds to the start of a command."""
    script = (
        "import time, wearmap.discovery; started = time.process_time(); "
        "import sklearn.cluster, sklearn.decomposition, sklearn.metrics; "
        "print(time.process_time() - started)"
    )
    return float(subprocess.check_output([sys.executable, "-c", script]))


def main():
    print(f"Importing scikit-learn: {min(import_s() for _ in range(3)):.2f} s")
    rng = np.random.default_rng(0)
    rows = simulate_day(hours=200, rate_per_minute=10).samples
    projected = fit_projection(rows).transform(rows)
    codebook = train_map(projected[::25], HexGrid()).codebook
    found = cluster_codebook(codebook)
    compare(
        "k-means for k from 11 to 22, 8 starts each",
        lambda: cluster_codebook(codebook),
        lambda: [cluster.KMeans(k, n_init=8, random_state=0).fit(codebook) for k in range(11, 23)],
    )
    compare(
        "The Davies-Bouldin index, 12 times",
        lambda: [davies_bouldin(codebook, found.unit_clusters, found.centres) for _ in range(12)],
        lambda: [metrics.davies_bouldin_score(codebook, found.unit_clusters) for _ in range(12)],
    )
    compare(
        "The best units of 120,000 rows",
        lambda: nearest(projected, codebook),
        lambda: metrics.pairwise_distances_argmin(projected, codebook),
    )
    spectra = rng.normal(size=(20_000, 1152)).astype(np.float32)
    steps = preprocessing.StandardScaler(), decomposition.PCA(5, random_state=0)
    compare(
        "Unit variance and PCA of 20,000 spectra of 18 channels",
        lambda: fit_projection(spectra).transform(spectra),
        lambda: pipeline.make_pipeline(*steps).fit_transform(spectra),
    )
    labels = np.repeat(rng.integers(8, size=(2, 1000)), 2000, axis=1)

    def from_table():
        table = np.bincount(8 * labels[0] + labels[1]).reshape(8, 8)
        return adjusted_rand(table), adjusted_mutual_information(table)

    compare(
        "ARI and AMI of 2 million samples",
        from_table,
        lambda: (metrics.adjusted_rand_score(*labels), metrics.adjusted_mutual_info_score(*labels)),
    )


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
