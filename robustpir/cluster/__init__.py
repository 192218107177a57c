"""Live nodes on Dask workers. Dask is imported only when a cluster starts."""

from .live import LiveCluster

__all__ = ["LiveCluster"]
