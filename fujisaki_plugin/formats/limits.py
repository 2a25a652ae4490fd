"""How much a file may hold. Each limit is far above real use, and keeps memory bounded."""

from ..model.errors import FujisakiError

LARGEST_TEXT_BYTES = 512 * 2**20
LARGEST_DOCUMENT_BYTES = 128 * 2**20
LARGEST_COMMAND_BYTES = 96 * 2**20  # a day of speech has about half of it
LONGEST_RECORDING_HOURS = 24
MOST_SAMPLES = 2**30
MOST_FRAMES = 10_000_000
MOST_TABLE_CELLS = 50_000_000
MOST_COLUMNS = 1_000
MOST_TIERS = 10_000
MOST_LABELS = 3_000_000
MOST_COMMANDS = 1_000_000


def require_at_most(count: float, limit: int, things: str) -> None:
    if count > limit:
        raise FujisakiError(
            f"{count:,.0f} {things} are over the limit of {limit:,}; split the file into parts"
        )
