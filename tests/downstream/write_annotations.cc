// Writes a night of annotations to the file that is named, for other tools to read.

#include "sensors/formats/edf/annotations.h"

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  std::vector<vitals::Annotation> annotations(3000, {.duration_s = 8.25, .text = "Apnea"});
  for (size_t index = 0; index < annotations.size(); ++index) {
    annotations[index].onset_s = 9.5 * static_cast<double>(index);
  }
  vitals::write_edf_annotations(argv[1], vitals::StartTime{1'709'418'615, true}, 8 * 3600,
                                annotations);
}
