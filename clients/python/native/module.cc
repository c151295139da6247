// The module vitals_native. Programs use it through the package vitals, whose _native.py says what
// each of these takes.

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "clients/python/native/run.h"
#include "clients/report/formats.h"

namespace vitals::python {
namespace {

namespace py = pybind11;

template <class Value>
Value option(const py::dict& options, const char* key) {
  return options.contains(key) && !options[key].is_none() ? options[key].cast<Value>() : Value{};
}

analyze::SensorFile file_in(const py::dict& options) {
  analyze::SensorFile file{
      option<std::string>(options, "path"),
      {.rate_hz = option<std::optional<double>>(options, "rate"),
       .range_start_m = option<std::optional<double>>(options, "range_start_m"),
       .carrier_hz = option<std::optional<double>>(options, "carrier_hz"),
       .column = option<std::string>(options, "column"),
       .time_column = option<std::string>(options, "time_column"),
       .chirp = option<std::string>(options, "chirp"),
       .from_flags = false},
      {option<std::string>(options, "graph"), option<std::vector<std::string>>(options, "settings"),
       option<std::string>(options, "zone")}};
  if (const auto kind = option<std::optional<std::string>>(options, "kind")) {
    file.recording.kind = parse_sensor_kind(*kind);
  }
  if (const auto layout = option<std::optional<std::string>>(options, "layout")) {
    if (layout != "iq" && layout != "rf") throw invalid_argument("layout must be 'iq' or 'rf'");
    file.recording.layout = layout == "iq" ? x4::Layout::iq : x4::Layout::rf;
  }
  return file;
}

RunOptions run_options_in(const py::dict& options) {
  const auto [path, recording, graph] = file_in(options);
  RunOptions run{{path, recording, graph},
                 option<bool>(options, "runs_bed"),
                 option<bool>(options, "keeps_rows"),
                 option<std::vector<std::string>>(options, "edges")};
  for (const py::dict& added : option<std::vector<py::dict>>(options, "added")) {
    run.input.added.push_back(file_in(added));
  }
  const auto name = option<std::optional<std::string>>(options, "profile").value_or("adult");
  const auto* profile =
      std::ranges::find(all_profiles, name, [](Profile each) { return to_string(each); });
  if (profile == all_profiles.end())
    throw invalid_argument("profile must be 'adult', 'child' or 'infant'");
  run.input.graph.profile = *profile;
  run.input.check();
  return run;
}

template <class Number>
py::array_t<Number> array_of(const std::vector<Number>& numbers) {
  return py::array_t<Number>(std::ssize(numbers), numbers.data());
}

py::dict dict_of(const Table& table) {
  py::dict columns;
  for (const auto& [name, values] : table.columns) {
    const auto* numbers = std::get_if<Table::Numbers>(&values);
    columns[name.c_str()] = numbers != nullptr ? py::object(array_of(*numbers))
                                               : py::cast(std::get<Table::Texts>(values));
  }
  return columns;
}

py::dict dict_of(const std::map<std::string, Tapped>& edges) {
  py::dict all;
  for (const auto& [edge, tapped] : edges) {
    const FrameFormat format = tapped.format ? *tapped.format : FrameFormat{};
    std::optional<std::pair<double, double>> range;
    if (format.range) range = {format.range->start_m, format.range->step_m};
    all[edge.c_str()] = py::make_tuple(array_of(tapped.times_s), array_of(tapped.values),
                                       format.width, format.is_complex, format.channels, range);
  }
  return all;
}

// A file's name in a message need not be UTF-8.
py::object text_of(std::string_view bytes) {
  return py::bytes(bytes.data(), bytes.size()).attr("decode")("utf-8", "replace");
}

void bind_run(py::module_& module) {
  using Block = py::array_t<float, py::array::c_style | py::array::forcecast>;
  const py::call_guard<py::gil_scoped_release> without_gil;
  py::class_<Run>(module, "Run")
      .def(py::init([](const py::dict& given) {
        const RunOptions options = run_options_in(given);
        const py::gil_scoped_release released;
        return std::make_unique<Run>(options);
      }))
      .def(py::init([](const py::dict& given, size_t columns, bool is_complex) {
        return std::make_unique<Run>(run_options_in(given), columns, is_complex);
      }))
      .def("push",
           [](Run& run, const Block& block, size_t columns, bool is_complex) {
             const std::span<const float> values(block.data(), block.size());
             const py::gil_scoped_release released;
             run.push(values, columns, is_complex);
           })
      .def("play", &Run::play, without_gil)
      .def("elapsed_s", &Run::elapsed_s)
      .def("take_rows", [](Run& run) { return dict_of(run.take_rows()); })
      .def("take_tapped", [](Run& run) { return dict_of(run.take_tapped()); })
      .def("take_warnings",
           [](Run& run) {
             py::list texts;
             for (const std::string& text : run.take_warnings()) texts.append(text_of(text));
             return texts;
           })
      .def("report", [](Run& run, const std::string& name) {
        const v1::NightReport night = run.report(name);
        return py::make_tuple(text_of(report::to_json(night)), text_of(report::to_html(night)),
                              text_of(report::to_text(night)));
      });
}

}  // namespace
}  // namespace vitals::python

PYBIND11_MODULE(vitals_native, module) {
  using namespace vitals;
  module.attr("__version__") = VITALS_VERSION;
  static const pybind11::handle failure = pybind11::exception<Error>(module, "Failure").release();
  pybind11::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      std::rethrow_exception(std::move(thrown));
    } catch (const Error& error) {
      const char* code = error.kind() == Error::Kind::not_found ? "NOT_FOUND" : "INVALID_ARGUMENT";
      PyErr_SetObject(failure.ptr(),
                      pybind11::make_tuple(python::text_of(error.what()), code).ptr());
    }
  });
  python::bind_run(module);
}
