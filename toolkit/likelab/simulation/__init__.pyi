from .study import Study, simulate, simulate_each

__all__ = ["Study", "simulate", "simulate_each"]
