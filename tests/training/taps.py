"""Plays clips through the real graphs, by way of tap_clips.cc."""

import struct
import subprocess
from typing import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from clips import Clip
from places import BUILD

Frame = tuple[float, NDArray[np.float32]]  # its time in seconds, and its values
RECORD = struct.Struct("qdq")


def tapped(clips: Iterable[Clip], *edges: str) -> Iterator[tuple[Clip, list[list[Frame]]]]:
    """Each clip with the frames of each edge."""
    with subprocess.Popen([BUILD / "tests/bin/tap_clips", *edges], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE) as player:
        assert player.stdin and player.stdout
        for clip in clips:
            player.stdin.write(struct.pack("16s3d3q", clip.graph.encode(), clip.rate_hz,
                                           clip.carrier_hz, clip.bin_m, clip.is_complex,
                                           *clip.rows.shape))
            player.stdin.write(clip.rows.astype(np.float32).tobytes())
            player.stdin.flush()
            frames: list[list[Frame]] = [[] for _ in edges]
            while (record := RECORD.unpack(player.stdout.read(RECORD.size)))[0] >= 0:
                edge, time_s, count = record
                frames[edge].append((time_s, np.frombuffer(player.stdout.read(4 * count), "f")))
            yield clip, frames
