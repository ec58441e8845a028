"""What every iteration returns, and the types of what it takes."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
