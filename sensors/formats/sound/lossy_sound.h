#pragma once

#include "sensors/formats/recording/input_file.h"

namespace vitals::sound {

// Throws Error for MP3, AAC, M4A, Ogg and AMR, which would be taken for a video or a table. They
// are not decoded, since what their codecs leave of a chirp could give a wrong rate. Consumes
// nothing.
void refuse_lossy_sound(InputFile& file);

}  // namespace vitals::sound
