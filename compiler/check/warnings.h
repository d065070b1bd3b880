// What does not stop a run, but may spoil or slow it.
#pragma once

#include <string>
#include <vector>

#include "compiler/check/accuracy/continuum.h"
#include "compiler/check/accuracy/order.h"
#include "compiler/check/caution.h"
#include "compiler/check/examination.h"

namespace pdec::check {

// What the report and the warnings both rest on.
struct Accuracy {
  CellPeclet peclet;
  std::optional<NegativeDiffusion> negative_diffusion;
  TimeOrder in_time;
  std::optional<std::string> condition;
};

// Throws an Error for a linear equation that is ill-posed, and for a scheme that is not consistent.
Accuracy examine_accuracy(Examination& examination);

std::vector<Caution> cautions(Examination& examination, const Accuracy& accuracy);

}  // namespace pdec::check
