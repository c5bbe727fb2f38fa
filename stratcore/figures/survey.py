"""How much a weighted or clustered sample has to estimate its variances from."""

import numpy as np

from stratcore.tables import BaseTables


def effective_clusters(tables: BaseTables) -> list[float]:
    """Kish's effective number of clusters in each exposure group: its squared total over the sum of its clusters'
    squared totals, or infinity if it is empty. That sum carries m / (m - 1), so survey strata lower it as they do the
    degrees of freedom.
    """
    assert tables.sampling
    counted = np.ones(tables.cube.shape)
    if tables.rates:
        counted[:, :, 0] = 0
    found = []
    for group in np.eye(tables.shape[0]):
        cells = (counted * group[:, None]).ravel()
        total = cells @ tables.cube.ravel()
        found.append(float(total**2 / (cells @ (tables.sampling.products @ cells))) if total else np.inf)
    return found
