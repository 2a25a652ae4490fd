"""Run the benchmarks that are named, or the quick ones: `python -m benchmarks [NAME...]`."""

import argparse
import pkgutil
import sys
from importlib import import_module
from pathlib import Path

from .common import SHARED

QUICK = ["extraction", "labels", "startup"]


def main() -> int:
    found = pkgutil.iter_modules([str(Path(__file__).parent)])
    names = [module.name for module in found if module.name != "common" and module.name[0] != "_"]
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"among {', '.join(names)}")
    chosen = parser.parse_args().names or QUICK
    if unknown := set(chosen) - set(names):
        parser.error(f"no benchmark {', '.join(sorted(unknown))}; choose among {', '.join(names)}")
    if not SHARED.is_dir():
        parser.error(f"the speech is expected in {SHARED}")
    for name in chosen:
        print(f"\n## {name}")
        import_module(f"{__package__}.{name}").main()
    return 0


if __name__ == "__main__":
    sys.exit(main())
