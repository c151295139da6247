"""The way into the compiled part, which is a package of its own and may be missing."""

import contextlib
import importlib
import os
import re
import warnings
import wave
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import IO, Any, TypeAlias, TypedDict

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vitals._errors import Error

Source: TypeAlias = ArrayLike | os.PathLike[str]


class Options(TypedDict, total=False):
    """What `vitalsctl analyze` takes as flags. An array needs `kind` and `rate`."""

    kind: str  # "uwb", "ppg", "sonar", "doppler", "camera" or "chest"
    rate: float  # samples or frames a second
    column: str | int  # by name, or by number from 1
    time_column: str | int
    layout: str  # of a radar's real frames: "iq" or "rf"
    range_start_m: float
    carrier_hz: float
    chirp: str  # "START_HZ:END_HZ:SAMPLES:PERIOD_SAMPLES"
    zone_m: tuple[float, float]
    graph: str | os.PathLike[str]  # built in, or a YAML file
    settings: Mapping[str, float | bool | str]  # such as {"apnea.least_share": 0.2}
    profile: str  # "adult", "child" or "infant"


class InputWarning(UserWarning):
    """Something about a recording had to be assumed, or was left out."""


@dataclass(frozen=True, eq=False)
class Output:
    """What one edge of the graph showed."""

    times_s: NDArray[np.float64]
    values: NDArray[np.float32] | NDArray[np.complex64]  # a row for each time
    channels: list[str]  # a name for each column, unless they are range bins
    ranges_m: NDArray[np.float64] | None


_FLAGS = {"rate_hz": "rate", "--rate": "rate", "--kind": "kind", "--column": "column",
          "--zone": "zone_m", "--set": "settings", "--graph": "graph", "--with": "spo2"}


def _in_python_words(message: str) -> str:
    message = re.sub(r"/proc/self/fd/\d+", "the array", message)
    return re.sub(r"\brate_hz\b|--[a-z-]+", lambda flag: _FLAGS.get(flag[0], flag[0]), message)


def module() -> Any:
    try:
        return importlib.import_module("vitals_native")
    except ImportError as error:
        raise Error(f"this needs the compiled part of the package ({error}); install it with"
                    " pip install clients/python/native", "FAILED_PRECONDITION") from error


@contextlib.contextmanager
def failures_as_errors() -> Iterator[None]:
    failure = module().Failure
    try:
        yield
    except failure as error:
        raise Error(_in_python_words(error.args[0]), error.args[1]) from None


def pass_warnings_on(run: Any) -> None:
    for text in run.take_warnings():
        warnings.warn(_in_python_words(text), InputWarning, stacklevel=4)


def outputs_of(run: Any) -> dict[str, Output]:
    outputs = {}
    for edge, (times_s, values, width, is_complex, channels, axis) in run.take_tapped().items():
        rows = (values.view(np.complex64) if is_complex else values).reshape(-1, width)
        ranges_m = None if axis is None else axis[0] + axis[1] * np.arange(width)
        outputs[edge] = Output(times_s, rows, channels, ranges_m)
    return outputs


def run_options(options: Mapping[str, Any], edges: Sequence[str] = ()) -> dict[str, Any]:
    """As the module takes them."""
    if unknown := sorted(set(options) - set(Options.__annotations__)):
        raise Error(f"there is no option '{unknown[0]}'; the options are"
                    f" {', '.join(Options.__annotations__)}")
    given = {key: value for key, value in options.items() if value is not None}
    try:
        native: dict[str, Any] = {
            key: float(value) if key in ("rate", "range_start_m", "carrier_hz") else str(value)
            for key, value in given.items()}
        native["zone"] = ":".join(str(float(end_m)) for end_m in given.get("zone_m", ()))
        native["settings"] = [f"{key}={str(value).lower() if isinstance(value, bool) else value}"
                              for key, value in dict(given.get("settings", {})).items()]
    except (TypeError, ValueError) as error:
        raise Error(f"an option has the wrong type ({error}); see vitals.Options") from error
    return native | {"edges": [edges] if isinstance(edges, str) else list(edges)}


def numbers_in(source: ArrayLike) -> NDArray[Any]:
    """What is masked or missing becomes NaN, which is a gap."""
    try:
        array: NDArray[Any] = np.asanyarray(source)
        if np.ma.isMaskedArray(array) or array.dtype.kind not in "iufc":  # type: ignore
            array = array.astype(complex if array.dtype.kind == "c" else float)
            return np.asarray(np.ma.filled(array, np.nan))  # type: ignore
        return array
    except (TypeError, ValueError) as error:
        raise Error(f"the array must hold numbers, in rows of one length ({error})") from error


def _has_named_columns(source: Source) -> bool:
    """As a pandas.DataFrame has, which is then read as a text table is."""
    return any(isinstance(name, str) for name in getattr(source, "columns", ()))


class Files(contextlib.ExitStack):
    """Hands arrays over as files in memory, so that they are read exactly as files are."""

    def path_of(self, source: Source, options: Mapping[str, Any]) -> bytes:
        if isinstance(source, (str, bytes, os.PathLike)):
            return os.fsencode(source)
        file = self._new_file()
        if _has_named_columns(source):
            source.to_csv(file, index=False)  # type: ignore[union-attr]
            return self._path_to(file)
        array = numbers_in(source)
        if array.ndim == 0 or not np.isfinite(array).any():
            raise Error("the array has no samples; give an array of numbers, or a file")
        if options.get("kind") == "sonar":
            _write_sound(file, array, options.get("rate"))
        else:
            np.save(file, array)
        return self._path_to(file)

    def path_of_saturation(self, spo2: Source, rate_hz: float) -> bytes:
        if isinstance(spo2, (str, bytes, os.PathLike)):
            return os.fsencode(spo2)
        percent = numbers_in(spo2).squeeze()
        if percent.ndim != 1 or not rate_hz > 0:
            raise Error("spo2 must be one column of percentages, at a spo2_rate above 0")
        file = self._new_file()
        np.savetxt(file, np.column_stack([np.arange(len(percent)) / rate_hz, percent]), "%.10g",
                   delimiter=",", header="t_s,spo2_percent", comments="")
        return self._path_to(file)

    def _new_file(self) -> IO[bytes]:
        return self.enter_context(open(os.memfd_create("vitals"), "wb"))

    @staticmethod
    def _path_to(file: IO[bytes]) -> bytes:
        file.flush()
        return f"/proc/self/fd/{file.fileno()}".encode()


def _write_sound(file: IO[bytes], sound: NDArray[Any], rate_hz: float | None) -> None:
    if not rate_hz or rate_hz < 1 or sound.ndim not in (1, 2) or np.iscomplexobj(sound):
        raise Error("sound needs a rate, and a column of real samples for each microphone")
    samples = np.nan_to_num(sound.astype(float), posinf=0, neginf=0)
    is_float = sound.dtype.kind == "f"
    full_scale = np.abs(samples).max(initial=1) if is_float else np.iinfo(sound.dtype).max + 1
    with wave.open(file, "wb") as out:
        out.setparams((1 if sound.ndim == 1 else sound.shape[1], 4, round(rate_hz), 0, "NONE", ""))
        out.writeframes((samples / full_scale * (2**31 - 1)).astype("<i4").tobytes())
