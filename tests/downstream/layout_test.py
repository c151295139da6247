"""The folders include each other only as docs/architecture.md draws them."""

import graphlib
import re
from collections import defaultdict
from pathlib import Path, PurePosixPath

import pytest

ROOT = Path(__file__).resolve().parents[2]
LAYERS = ["pipeline", "sensors", "server", "clients"]


def includes():
    """Pairs of folders, each as the parts of its path: one has a file that includes the other's."""
    pairs = set()
    for layer in LAYERS:
        for file in (ROOT / layer).rglob("*"):
            if file.suffix not in (".h", ".cc"):
                continue
            for name in re.findall(r'^#include "(.+)"', file.read_text(), re.MULTILINE):
                used = ("proto",) if name.endswith(".pb.h") else PurePosixPath(name).parent.parts
                pairs.add((file.parent.relative_to(ROOT).parts, used))
    return pairs


def graph_at(depth, pairs):
    """A folder stands for all that is below it. Its parent's own files are a folder beside it."""
    graph = defaultdict(set)
    for user, used in pairs:
        if user[:depth] != used[:depth]:
            graph["/".join(user[:depth])].add("/".join(used[:depth]))
    return graph


def without_shortcuts(graph):
    """The arrows that no chain of other arrows implies."""
    reach = {}
    for folder in graphlib.TopologicalSorter(graph).static_order():
        reach[folder] = set(graph[folder]).union(*(reach[used] for used in graph[folder]))
    return {(folder, used) for folder in reach for used in graph[folder]
            if not any(used in reach[other] for other in graph[folder])}


@pytest.mark.parametrize("depth", [1, 2, 3, 4])
def test_no_folders_include_each_other(depth):
    graph = graph_at(depth, includes())
    assert graph
    graphlib.TopologicalSorter(graph).prepare()  # raises CycleError, which names the folders


def test_the_picture_is_the_include_graph():
    picture = (ROOT / "docs/architecture.md").read_text().split("```mermaid")[1].split("```")[0]
    drawn = {(user, used) for user, all_used in re.findall(r"(\S+) --> (.+)", picture)
             for used in all_used.split(" & ")}
    assert drawn == without_shortcuts(graph_at(2, includes()))


@pytest.mark.parametrize("folder, forbidden", [
    ("pipeline", r"<(thread|fstream|iostream|filesystem|google/.*|boost/asio.*|unistd\.h)>"),
    ("pipeline", r"_clock::now\("),
    ("sensors", r"<grpc"),
    ("server", r"grpc::internal"),
    ("clients", r"grpc::internal"),
])
def test_a_layer_keeps_out(folder, forbidden):
    files = [file for file in (ROOT / folder).rglob("*") if file.suffix in (".h", ".cc")]
    assert files
    assert [file for file in files if re.search(forbidden, file.read_text())] == []
