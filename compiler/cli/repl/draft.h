// The program that the REPL holds. It may be incomplete, but all of its names resolve.
#pragma once

#include "compiler/cli/repl/entry.h"
#include "dsl/resolve.h"

namespace pdec::repl {

// What an edit touches, from least to most.
enum class Change { Nothing, Outputs, Values, Problem };

struct Effect {
  Change change = Change::Nothing;
  bool replaces = false;

  Effect& operator|=(const Effect& other) {
    return *this = {std::max(change, other.change), replaces || other.replaces};
  }
};

// A member that throws an Error may leave it half changed, so it is edited as a copy.
class Draft {
 public:
  Draft() = default;
  explicit Draft(std::vector<Entry> entries);

  // It takes the place of what it clashes with. Whatever it needs is moved before it.
  Effect add(const Entry& entry);
  // Removes the last statement that begins so, and returns its text.
  std::string remove(std::string_view beginning);

  std::shared_ptr<const syntax::File> file() const;
  Sketch sketch() const { return resolve_sketch(file()); }
  std::string text_in(const std::filesystem::path& folder) const;

 private:
  void check_names() const { sketch(); }  // for its Errors
  Effect add_piece(Entry entry);
  std::vector<std::size_t> isolate_replaced(const Entry& entry);
  std::optional<std::size_t> equation_replaced_by(const Entry& entry) const;
  std::size_t place_for_new(const Entry& entry) const;
  void move_needs_before(std::size_t position);

  std::vector<Entry> entries_;
};

}  // namespace pdec::repl
