// The values of outputs: generated code samples an expression row by row, and this reduces it.
// The reduction runs on one thread and in one order, and then over the ranks. Only views, events
// and masks allocate.
#pragma once

#include <string>
#include <vector>

#include "runtime/scheduler.h"
#include "runtime/view_reader.h"

namespace pdec::runtime {

double evaluate_output(const PdecOutput& output, Storage& storage, Scheduler& scheduler);
void take_readings(std::span<const std::int32_t> numbers, Storage& storage, Scheduler& scheduler);

// Takes the outputs of the kind PDEC_SPREAD. It must come before any other kernel runs.
void measure_spreads(Storage& storage, Scheduler& scheduler);

// The axes along which a view has all points.
std::vector<int> axes_of_view(const PdecOutput& view, const PdecDescriptor& descriptor);
// Its positions on the others: "y = 0.5, z = 0"
std::string slice_text(const PdecOutput& view, const Storage& storage);

// Hands this rank's part of a view's values to `take`, a row at a time and the first axis slowest.
// A derivative has its neighbour's value at a fixed end node.
void read_view(const PdecOutput& view, Storage& storage, Scheduler& scheduler,
               const PlacedSink& take);

// Reports a position outside its axis before the run, if it is known by then.
void check_constant_positions(const Storage& storage);

}  // namespace pdec::runtime
