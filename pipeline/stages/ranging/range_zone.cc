#include "pipeline/graph/registry.h"
#include "pipeline/stages/common/zone_settings.h"

namespace vitals::range_zone_stage {
namespace {

class RangeZone final : public Stage {
  Input<EchoProfile> echoes_{this, "echoes", "All that the sensor sees."};
  Output<EchoProfile> zoned_{this, "echoes", "The zone and its margins, with exclusions blanked."};
  ZoneSettings zone_{this, 3.0};
  Parameter<> margin_m_{
      this,
      {"margin_m", "m", 0.8, 0, 5, "How far past the zone people are followed as they walk."}};

  void prepare() override { zone_.check(); }

  void process() override {
    for (const EchoProfile& whole : echoes_.fresh()) {
      const BinSpan zone = zone_.bins(whole.axis, whole.bins.size());
      const dsp::Index margin = std::lround(margin_m_() / whole.axis.step_m);
      const dsp::Index first = std::max<dsp::Index>(0, zone.first - margin);
      const dsp::Index end = std::min(whole.bins.size(), zone.first + zone.count + margin);
      EchoProfile part{whole.time,
                       whole.rate_hz,
                       {whole.axis.distance_m(static_cast<double>(first)), whole.axis.step_m},
                       whole.bins.segment(first, end - first),
                       {zone.first - first, zone.count},
                       whole.jitter_rad,
                       whole.cleaned};
      for (dsp::Index bin = 0; bin < part.bins.size(); ++bin) {
        if (zone_.excludes(part.axis.distance_m(static_cast<double>(bin)))) part.bins[bin] = 0;
      }
      zoned_.send(std::move(part));
    }
  }
};

const Registration<RangeZone> registration{
    "range_zone",
    "Marks the zone, cuts off the distances far beyond it, and blanks the excluded ones."};

}  // namespace
}  // namespace vitals::range_zone_stage
