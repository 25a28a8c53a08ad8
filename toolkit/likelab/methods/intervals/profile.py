"""The profile interval: the values that a likelihood ratio test keeps (lessons 2 and 3)."""

from scipy import special

from likelab._engine.profile import Profile
from likelab.arrays import Array


def profile_interval(ell_p: Profile, level: float, roots: Array | None = None) -> Array:
    """The two values at which W = 2 (highest log-likelihood - profile log-likelihood) is z^2.

    ``ell_p(value)`` maximises the log-likelihood with the quantity held at that value. At the true
    value, the signed root of W is roughly standard normal, so the ends lie where it is z and -z.
    The bootstrap gives better ``roots`` than those.
    """
    z = special.ndtri((1 + level) / 2)

    def W(value: Array) -> Array:
        return 2 * (ell_p.top - ell_p(value))

    return ell_p.solve(W, [z, -z] if roots is None else roots)
