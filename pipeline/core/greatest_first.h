#pragma once

#include <functional>
#include <map>
#include <type_traits>
#include <vector>

namespace vitals {

// Equals keep their order. Clang refuses the std::stable_sort of libstdc++ 12 as deprecated.
template <class Item, class KeyOf>
void sort_greatest_first(std::vector<Item>& items, const KeyOf& key_of) {
  using Key = std::decay_t<std::invoke_result_t<KeyOf, const Item&>>;
  std::multimap<Key, Item, std::greater<>> sorted;
  for (const Item& item : items) sorted.emplace(std::invoke(key_of, item), item);
  items.clear();
  for (auto& [key, item] : sorted) items.push_back(std::move(item));
}

}  // namespace vitals
