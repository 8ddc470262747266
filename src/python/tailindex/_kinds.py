"""Recognises the objects of optional packages without importing them."""


def is_dask(value: object) -> bool:
    return hasattr(value, "__dask_keys__") and getattr(value, "__dask_graph__")() is not None


def is_xarray(value: object) -> bool:
    return hasattr(value, "dims") and hasattr(value, "coords")
