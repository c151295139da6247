from __future__ import annotations

import json
import os
import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vitals import _native
from vitals._errors import Error
from vitals._native import Options, Output, Source

if TYPE_CHECKING:
    from typing_extensions import Unpack

Table: TypeAlias = dict[str, NDArray[Any]]

_FRAMES_BETWEEN_SIGNALS = 500  # so that Ctrl-C is heard


class Readings(Table):
    """The columns of `vitalsctl analyze`, with a row for each second. pandas.DataFrame takes it.

    A missing number is NaN. `outputs` has what was seen at each of the `edges` that were asked for.
    """

    def __init__(self, run: Any) -> None:
        super().__init__({name: np.array(values, object) if isinstance(values, list) else values
                          for name, values in run.take_rows().items()})
        self.outputs: dict[str, Output] = _native.outputs_of(run)


@dataclass(frozen=True, eq=False)
class Report:
    """A night, as `vitalsctl report` gives it. pandas.DataFrame takes each of its tables."""

    figures: dict[str, Any]  # such as "events_per_hour". What is not known is None
    concerns: list[dict[str, str]]
    episodes: Table = field(repr=False)
    alerts: Table = field(repr=False)
    trends: Table = field(repr=False)
    html: str = field(repr=False)
    text: str = field(repr=False)

    def __str__(self) -> str:
        return self.text


def _table_of(records: Sequence[Mapping[str, Any]], **types_if_empty: type) -> Table:
    table: Table = {name: np.array([], kind) for name, kind in types_if_empty.items()}
    for name in dict.fromkeys(name for record in records for name in record):
        values = [record.get(name) for record in records]
        types = set(map(type, values))
        if types <= {int, float, type(None)} or types == {bool}:
            table[name] = np.array(values, bool if types == {bool} else float)
        else:
            table[name] = np.fromiter(values, object, len(values))
    return table


def _report_of(run: Any, name: str) -> Report:
    as_json, html, text = run.report(name.encode(errors="replace"))
    whole = json.loads(as_json)
    return Report(
        figures={key: value for key, value in whole.items() if not isinstance(value, list)},
        concerns=whole["concerns"],
        episodes=_table_of(whole["episodes"], kind=object, start_s=float, end_s=float,
                           counted=bool),
        alerts=_table_of(whole["alerts"]), trends=_table_of(whole["trend_points"]),
        html=html, text=text)


def _check_ends_together(spo2_s: float, recording_s: float) -> None:
    """At a wrong rate, every fall of the saturation would come at a wrong time, or not at all."""
    if abs(spo2_s - recording_s) > max(0.1 * recording_s, 30):
        raise Error(f"spo2 lasts {spo2_s:.0f} s and the recording {recording_s:.0f} s; give its"
                    " samples a second as spo2_rate, or fill it with NaN to the same length")


def _play(source: Source, spo2: Source | None, spo2_rate: float, options: dict[str, Any]) -> Any:
    with _native.failures_as_errors(), _native.Files() as files:
        options["path"] = files.path_of(source, options)
        if spo2 is not None:
            options["added"] = [{"path": files.path_of_saturation(spo2, spo2_rate)}]
        run = _native.module().Run(options)
        while run.play(_FRAMES_BETWEEN_SIGNALS):
            pass
    if spo2 is not None and not isinstance(spo2, (str, bytes, os.PathLike)):
        _check_ends_together(np.size(spo2) / spo2_rate, run.elapsed_s())
    _native.pass_warnings_on(run)
    return run


def analyze(
    source: Source, *, spo2: Source | None = None, spo2_rate: float = 1, alerts: bool = False,
    edges: Sequence[str] = (), **options: Unpack[Options],
) -> Readings:
    """Reads vitals from an array or a file, with no daemon. Raises Error.

    `spo2` is an oximeter's percentages from the same start, or a file of them. With `alerts`, a bed
    is run over the readings. Each of `edges` is a stage's output, such as "chest.motion".
    """
    more = {"runs_bed": bool(alerts), "keeps_rows": True}
    return Readings(_play(source, spo2, spo2_rate, _native.run_options(options, edges) | more))


def report(
    source: Source, *, spo2: Source | None = None, spo2_rate: float = 1, **options: Unpack[Options]
) -> Report:
    """Sums up the night in an array or a file, which it takes as `analyze` does. Raises Error."""
    run = _play(source, spo2, spo2_rate, _native.run_options(options) | {"runs_bed": True})
    is_file = isinstance(source, (str, os.PathLike))
    return _report_of(run, str(source) if is_file else "array")


class Stream:
    """Takes samples as they come, in blocks of any length, and gives each second once it is whole.

    It needs `kind` and `rate`. A chest's samples must be in millimetres, and a radar's frames must
    be complex. Its calls raise Error.
    """

    def __init__(
        self, *, alerts: bool = False, edges: Sequence[str] = (), **options: Unpack[Options]
    ) -> None:
        _native.module()
        self._options = _native.run_options(options, edges)
        self._options |= {"runs_bed": bool(alerts), "keeps_rows": True}
        if not {"kind", "rate"} <= self._options.keys():
            raise Error("a stream does not say what it measures, nor how fast; give kind and rate")
        self._run: Any = None  # its first block tells its shape
        self._has_ended = False
        self._report: Report | None = None
        self._lock = threading.Lock()  # the interpreter's is released while it works

    def push(self, block: ArrayLike) -> Readings:
        """`block` has a row for each sample. A row with NaN is a gap."""
        rows = np.atleast_1d(_native.numbers_in(block))
        if rows.ndim > 2:
            raise Error(f"a block has rows and columns, not {rows.ndim} axes")
        columns, is_complex = (*rows.shape, 1)[1], np.iscomplexobj(rows)
        values = np.ascontiguousarray(rows, np.complex64 if is_complex else np.float32)
        with self._lock, _native.failures_as_errors():
            if self._has_ended:
                raise Error("this stream has ended; make a new one", "FAILED_PRECONDITION")
            self._run = self._run or _native.module().Run(self._options, columns, is_complex)
            self._run.push(values.view(np.float32), columns, is_complex)
            return Readings(self._run)

    def finish(self) -> Readings:
        """Ends the stream, and gives any seconds that are left."""
        with self._lock, _native.failures_as_errors():
            self._end()
            return Readings(self._run)

    def report(self) -> Report:
        """Ends the stream, which must have been made with `alerts`, and sums it up."""
        with self._lock, _native.failures_as_errors():
            if not self._options["runs_bed"]:
                raise Error("a report needs a bed; make the stream with alerts=True")
            self._end()
            self._report = self._report or _report_of(self._run, "stream")
            return self._report

    def _end(self) -> None:
        if self._run is None:
            raise Error("the stream has had no samples yet", "FAILED_PRECONDITION")
        if not self._has_ended:
            self._has_ended = True
            self._run.play(1)
