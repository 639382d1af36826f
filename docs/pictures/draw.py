"""Draw the manual's pictures into docs/images: `make pictures`. All their series are simulated.

Name some of the parts to draw only those. `races` measures times, so run nothing else beside it.
"""

import sys

import analysis
import models
import pruning
import races

PARTS = {"analysis": analysis, "models": models, "pruning": pruning, "races": races}

for name in sys.argv[1:] or PARTS:
    PARTS[name].draw()
