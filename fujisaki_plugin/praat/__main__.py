"""What bridge.praat starts: `python -m fujisaki_plugin.praat PREFIX`."""

import gc
import os
import sys

if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("The Praat plugin runs this. To install it: fujisaki praat install")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from .serving import serve

    serve(sys.argv[1])
    gc.freeze()  # the user is waiting, and collecting Numba's objects would only delay the end
