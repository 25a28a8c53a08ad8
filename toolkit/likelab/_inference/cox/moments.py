from likelab._inference.cox import cox_moments, standardise

__all__ = ["cox_moments", "standardise"]
