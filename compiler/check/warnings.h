// What may spoil or slow a stable run. Most of it gets a warning, and what is hopeless an error.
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
  std::optional<std::string> condition;  // why the scheme is consistent only as dt/h -> 0, if so
};

// Throws an Error for a linear equation that is ill-posed, and for a scheme that is not consistent.
Accuracy examine_accuracy(Examination& examination);

std::vector<Caution> cautions(Examination& examination, const Accuracy& accuracy);

}  // namespace pdec::check
