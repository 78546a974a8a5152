"""Guarding against zip archives that expand without bound."""

import zipfile
import zlib
from collections.abc import Iterable

from rotplan.ingest import limits
from rotplan.ingest.faults import InputError

# What zipfile raises for a damaged, encrypted or oddly packed member.
UNPACKING_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, OSError)


def check_expansion(name: str, members: Iterable[zipfile.ZipInfo], most: int) -> None:
    """Refuse by the declared sizes. zipfile never yields more than a member declares."""
    sizes = [(member.file_size, member.compress_size) for member in members]
    total = sum(size for size, _ in sizes)
    swollen = sum(size for size, packed in sizes if size > limits.PACKING_RATIO * packed)
    if total > most:
        limit = f"{most // limits.MB:,} MB"
    elif swollen > limits.ALWAYS_UNPACKED_BYTES:
        limit = f"{limits.PACKING_RATIO} times its packed size"
    else:
        return
    raise InputError(
        f"{name}: it expands to {total // limits.MB:,} MB, over the limit of {limit}. "
        "Check where it came from, and save only the tables that are needed."
    )
