#pragma once

#include <string>
#include <vector>

#include "pipeline/dsp/network.h"
#include "pipeline/stages/packets/rate_evidence.h"

// From signals to what a rate network is given, for any sensor.
namespace vitals {

// Measures of a window of signal, at RateEvidence's rates and on up to 11 Hz for their overtones.
struct Spectra {
  static constexpr std::string_view type_name = "spectra";
  static constexpr dsp::Index bins = 304;
  static const dsp::Signal& bins_hz();
  static dsp::Index bin_of(double bpm);  // the nearest, which may lie past either end
  // The step by which to decimate a signal, so that it still holds all the bins.
  static dsp::Index decimation_of(double rate_hz);

  FrameTime time{};
  std::vector<Eigen::ArrayXf> measures{};  // the first is always the frequency

  Spectra() = default;
  explicit Spectra(FrameTime end);
  // Networks do best with values of about -2 to 2.
  void add(const dsp::Signal& measure) { measures.emplace_back(measure.cast<float>()); }
  void add(double everywhere) { add(dsp::Signal::Constant(bins, everywhere)); }

  dsp::Rows rows() const;  // one for each bin
  Frame as_frame() const;
};

struct LineModel {
  double levelling_s = 0.3;    // bursts longer than this are brought down to the usual level
  double background_hz = 0.5;  // the background is taken to be smooth over this much
};

// The power of a signal at each of the bins of Spectra.
class LineSpectrum {
 public:
  // Of the last `seconds` of `signal`. An empty one gives zeros.
  LineSpectrum(const dsp::Signal& signal, double rate_hz, double seconds, const LineModel& model);

  // How far each bin stands out from those around it: about 0 for noise of any colour.
  dsp::Signal lines() const;
  // How strong each bin is beside the whole, which shows the shape of the beats.
  dsp::Signal levels() const;

 private:
  dsp::Signal in_bins(const dsp::Signal& power) const;

  dsp::Signal power_;
  double step_hz_ = 0;
  double background_hz_;
};

// The mean of the last seconds' lines, in which a faint but steady one comes to stand out.
class LastingLines {
 public:
  static constexpr double memory_s = 15;

  // Call once a second.
  dsp::Signal add(const dsp::Signal& lines);
  void add_again();
  double fullness() const { return seconds_ / memory_s; }

 private:
  Eigen::ArrayXf mean_ = Eigen::ArrayXf::Zero(Spectra::bins);
  Eigen::ArrayXf last_ = mean_;
  double seconds_ = 0;
};

}  // namespace vitals
