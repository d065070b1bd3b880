// The steps of a run. Events cut its interval into pieces, each with equal steps.
#pragma once

#include <vector>

#include "runtime/storage.h"

namespace pdec::runtime {

struct Piece {
  std::int64_t first_step = 0;
  std::int64_t end_step = 0;
  double from = 0;
  double to = 0;
  double dt = 1;
};

class Timeline {
 public:
  // A steady problem counts its iterations as steps of length 1, up to the most that it may take.
  explicit Timeline(const Storage& storage);

  const std::vector<Piece>& pieces() const { return pieces_; }
  std::int64_t step_count() const { return pieces_.back().end_step; }
  double longest_step() const;

  // The piece that holds the step of this number, or else the nearest one.
  const Piece& piece_of(std::int64_t step) const;
  double time_at(double steps) const;

  // The events that are due after so many steps, in the order of their statements.
  std::vector<const PdecEvent*> events_at(std::int64_t steps) const;
  bool has_events_at(std::int64_t steps) const;

 private:
  struct Occasion {
    double time;
    const PdecEvent* event;
    std::int64_t steps = 0;
  };

  void find_occasions(const Storage& storage, double from, double to);
  void cut(const Piece& whole, std::int64_t refinement, int site);

  std::vector<Piece> pieces_;
  std::vector<Occasion> occasions_;  // by time
};

}  // namespace pdec::runtime
