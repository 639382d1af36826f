"""Draw the manual's pictures into docs/images: `make pictures`. All their series are simulated.

Name some of the parts to draw only those. `races` measures times, so run nothing else beside it.
"""

import sys

import analysis
import cells
import models
import pruning
import races

PARTS = {part.__name__: part for part in (analysis, cells, models, pruning, races)}

for name in sys.argv[1:] or PARTS:
    PARTS[name].draw()
