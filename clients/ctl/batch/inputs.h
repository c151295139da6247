#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "sensors/formats/recording/recording.h"

// Which recordings the paths of a command line stand for.
namespace vitals::batch {

struct Item {
  std::string path{};
  // For the files that are made from it, such as "ward-3/night" for "study/ward-3/night.edf". No
  // two items have the same.
  std::string name{};
};

// Whether there is one path, and it is no folder of several recordings.
bool is_one_recording(const std::vector<std::string>& paths);

// Each file, and each recording in each folder and below it, once. `left_out` are the files and
// folders that serve another purpose. Throws Error if there is no recording.
std::vector<Item> find_recordings(const std::vector<std::string>& paths,
                                  const std::vector<std::string>& left_out,
                                  const WarningHandler& warn);

// FOLDER/NAME + `suffix`, whose folders this makes. Throws Error, also if it is one of `items`.
std::filesystem::path output_path(const std::filesystem::path& folder, const Item& item,
                                  std::string_view suffix, const std::vector<Item>& items);

}  // namespace vitals::batch
