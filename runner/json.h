// What the commands' JSON reports share.
#pragma once

#include <nlohmann/json.hpp>
#include <optional>

namespace pdec {

using Json = nlohmann::ordered_json;

// The library writes what is not finite as null, too.
template <typename Value>
Json or_null(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}

}  // namespace pdec
