#include "compiler/check/grid/equivalence.h"

#include <algorithm>
#include <cmath>

#include "runtime/energy_bounds.h"
#include "runtime/failure.h"

namespace pdec::check {
namespace {

// Sampled terms in the form in which the runtime reads a kernel's weights.
class WeightSource {
 public:
  WeightSource(const Selection& selection, int field_count)
      : selection_(selection), field_count_(field_count) {}

  // Terms that reach alike are added, as they are in a kernel.
  void add(const SampledTerms& terms, double factor) {
    for (const auto& [row, reach, weight] : terms) {
      const std::pair key(row, reach);
      const std::size_t index = std::ranges::find(keys_, key) - keys_.begin();
      if (index == keys_.size()) append(row, reach, 0);
      tables_[index] = tables_[index] + factor * weight;
    }
  }

  void append(FieldId row, const Reach& reach, const Table& weight) {
    PdecTerm term{.row = row, .column = reach.field};
    std::ranges::copy(reach.offset, term.offset);
    std::ranges::copy(reach.orders, term.order);
    keys_.emplace_back(row, reach);
    terms_.push_back(term);
    tables_.push_back(weight);
  }

  runtime::Weights weights() const {
    return {terms_, field_count_, [this](const runtime::WeightVisitor& visit) {
              std::vector<double> row(tables_.size());
              for_each_place(selection_.extents(), [&](const Place& place) {
                std::ranges::transform(tables_, row.begin(),
                                       [&](const Table& table) { return table.at(place); });
                visit(selection_.point_at(place), row);
              });
            }};
  }

 private:
  const Selection& selection_;
  int field_count_;
  std::vector<std::pair<FieldId, Reach>> keys_;
  std::vector<PdecTerm> terms_;
  std::vector<Table> tables_;
};

}  // namespace

std::optional<Equivalence> find_equivalence(Operators& operators, const OperatorSum& implicit_parts,
                                            const PerField<Table>& inner_product,
                                            const std::vector<double>& times) {
  const Subject& subject = operators.subject();
  const Selection& selection = operators.selection();
  double below = -HUGE_VAL;
  double above = -HUGE_VAL;
  for (const double time : times) {
    WeightSource rest(selection, subject.field_count());
    WeightSource parts(selection, subject.field_count());
    WeightSource slopes(selection, 1);
    rest.add(operators.terms(0, time), -1);
    parts.add(operators.terms(implicit_parts, time), -1);
    Sampler sample(subject, selection, time);
    for (const Expr entry : subject.system.slope_form) slopes.append({}, {}, sample(entry));

    runtime::EnergyPair pair{rest.weights(), parts.weights()};
    if (!subject.system.slope_form.empty()) pair.slope_form = slopes.weights();
    pair.inner_product = flattened(inner_product, selection.extents());
    try {
      below = raise_energy_bound(subject.storage(), pair, -1, below, std::ssize(times));
      if (std::isfinite(below)) {
        above = raise_energy_bound(subject.storage(), pair, 1, above, std::ssize(times));
      }
    } catch (const runtime::Failure&) {  // a matrix too large to write out
      return std::nullopt;
    }
    if (!std::isfinite(below) || !std::isfinite(above)) return std::nullopt;
  }
  return Equivalence{1 - below, 1 + above};
}

}  // namespace pdec::check
