"""How much a weighted or clustered sample has to estimate its variances from."""

import numpy as np

from stratcore.tables import BaseTables


def effective_clusters(tables: BaseTables) -> float:
    """Kish's effective number of clusters in the exposure level that has fewest: its squared total over the sum of
    its clusters' squared totals. That sum carries m / (m - 1), so each survey stratum costs about one cluster.
    """
    assert tables.sampling
    counted = np.ones(tables.cube.shape)
    if tables.rates:
        counted[:, :, 0] = 0
    found = []
    for level in np.eye(tables.shape[0]):
        cells = (counted * level[:, None]).ravel()
        if total := cells @ tables.cube.ravel():
            found.append(total**2 / (cells @ (tables.sampling.products @ cells)))
    return float(min(found, default=np.inf))
