"""Names for the array types that appear throughout the package."""

from typing import Any, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
# One number or an array of them. Formulas broadcast, so they take and return either.
Numbers: TypeAlias = Any
