"""The files that a view stores when it is given none."""

import struct
import zlib
from functools import lru_cache

import numpy as np

import robustpir as rp
from robustpir.toolkit import Randomness

SMALL_SEED = 38389  # for the paper's examples, it gives files with few zeros or repeats


def small_files(scheme: rp.Scheme) -> dict[str, np.ndarray]:
    """Three files of one symbol for each block and stripe, as in the paper, so that all can be checked by hand.

    A scheme that names its files gets as many as it names, under their letters.
    """
    files = _small_symbols(scheme.code.gf.order, scheme.secret.m or 3, scheme.code.k, scheme.alpha).copy()
    return {f"file {name}": file for name, file in zip(scheme.secret.files or "123", files, strict=True)}


@lru_cache(maxsize=8)
def _small_symbols(order: int, m: int, k: int, alpha: int) -> np.ndarray:
    return Randomness(SMALL_SEED, "files").below(order, (m, k, alpha))


def are_small(scenario: rp.Scenario) -> bool:
    small = small_files(scenario.scheme)
    return list(scenario.files) == list(small) and all(np.array_equal(scenario.files[f], small[f]) for f in small)


def are_samples(scenario: rp.Scenario) -> bool:
    are_bytes = all(isinstance(content, bytes) for content in scenario.files.values())
    return are_bytes and scenario.files == sample_files_for(scenario.scheme)


def sample_files() -> dict[str, bytes]:
    """All of about one length, or the shorter ones would be mostly padding, and their numbers all zero."""
    return {
        "note.txt": b"Meet me in the library at noon. Bring the paper on robust private information retrieval, "
        b"a pencil, and a good reason why none of the five servers should find out what we two are reading.",
        "recipe.txt": b"Pancakes for a lecture: two eggs, a cup of flour, a cup of milk and a pinch of salt. Whisk "
        b"until the batter is uniformly random, fry on both sides, and do not tell the servers who ordered.",
        "sunrise.png": _sunrise(),
    }


def sample_files_for(scheme: rp.Scheme) -> dict[str, bytes]:
    """The samples, cut short or added to for a scheme that names its files."""
    files = list(sample_files().items())
    m = scheme.secret.m or len(files)
    for number in range(len(files) + 1, m + 1):
        files.append((f"page {number}.txt", f"This is page {number}. ".encode() * 11))
    return dict(files[:m])


def _sunrise() -> bytes:
    y, x = np.mgrid[:36, :56]
    picture = np.where((x - 36) ** 2 + (y - 15) ** 2 < 70, 1, 0)
    picture[y > 22 + 4 * np.sin(x / 7)] = 2
    picture[y > 28 + 3 * np.cos(x / 5)] = 3
    chunks = {
        b"IHDR": struct.pack(">IIBBBBB", 56, 36, 8, 3, 0, 0, 0),
        b"PLTE": bytes.fromhex("a5d8f7 f5b021 009e73 00614a"),
        b"IDAT": zlib.compress(np.pad(picture, ((0, 0), (1, 0))).astype(np.uint8).tobytes(), 9),
        b"IEND": b"",
    }
    png = b"\x89PNG\r\n\x1a\n"
    for name, data in chunks.items():
        png += len(data).to_bytes(4) + name + data + zlib.crc32(name + data).to_bytes(4)
    return png
