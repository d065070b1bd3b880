#include "runtime/sparse_solve.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "runtime/diagnosis.h"
#include "runtime/failure.h"
#include "runtime/iteration.h"
#include "runtime/line_transform.h"
#include "runtime/linear_solver.h"

namespace pdec::runtime {
namespace {

// In multiply-adds. A 2049^2 grid still fits. On three axes, or at every step, a Krylov method wins
// long before that.
constexpr double most_work = 1e11;
constexpr double most_work_on_three_axes = 1e9;
constexpr double most_work_at_every_step = 2e7;

struct Prepared {
  SparseMatrix matrix;
  std::unique_ptr<LinearSolver> solver;  // null until it is needed
  bool has_fallen_back = false;
};

bool all_finite(std::span<const double> values) {
  return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
}

bool is_same(const SparseMatrix& a, const SparseMatrix& b) {
  const auto is_close = [](double x, double y) { return std::abs(x - y) <= 4e-15 * std::abs(x); };
  return a.starts == b.starts && a.columns == b.columns &&
         std::ranges::equal(a.values, b.values, is_close);
}

// To rounding. Two rounds of inverse iteration find the gain of the inverse, with rows of size 1.
bool is_singular(SparseMatrix& matrix, LinearSolver& factors) {
  std::vector<double> vector(matrix.size());
  for (int row = 0; row < matrix.size(); ++row) vector[row] = std::cos(row) + 0.5;
  double gain = 1;
  for (int round = 0; round < 2; ++round) {
    for (int row = 0; row < matrix.size(); ++row) {
      double size = 0;
      for (const double value : matrix.row(row)) size += std::abs(value);
      vector[row] *= size / gain;
    }
    factors.solve(vector);
    gain = std::abs(std::ranges::max(vector, {}, [](double value) { return std::abs(value); }));
  }
  return !(gain < 4e14);
}

class SparseSolve;

}  // namespace

struct SharedFactors {
  std::vector<SparseSolve*> constant_solves;
};

namespace {

class SparseSolve : public Service {
 public:
  SparseSolve(const PdecService& service, Storage& storage, std::shared_ptr<SharedFactors> shared)
      : service_(service),
        storage_(storage),
        shared_(std::move(shared)),
        numbering_(storage),
        matrix_(storage.descriptor().matrices[service.matrix]),
        cost_(factor_cost(storage, weights_of(storage, service.matrix), service.transformed)) {
    for (int axis = 0; axis < storage.axis_count(); ++axis) {
      if (has_axis(service.transformed, axis)) transforms_.emplace_back(axis, storage.axes()[axis]);
    }
    if (!changes()) shared_->constant_solves.push_back(this);
  }

  void forget_factors() override {
    prepared_.reset();
    begins_with_factors_ = false;
  }
  bool has_fallen_back() const override {
    return !changes() && (prepared_ ? prepared_->has_fallen_back : begins_with_factors_);
  }
  void fall_back() override { begins_with_factors_ = true; }

  void run(Grids inputs, Grids outputs) override {
    const double now = storage_.scalar(storage_.descriptor().now_id);
    const bool is_stale = !prepared_ || (matrix_.varies_in_time != 0 && now != prepared_at_);
    if (is_stale && matrix_.holds_iterates == 0) prepare();
    prepared_at_ = now;
    values_.resize(numbering_.size() * inputs.size());
    numbering_.gather(storage_, inputs, values_);
    // What is not finite goes through as it is, to be reported with its place.
    if (all_finite(values_)) {
      if (matrix_.holds_iterates != 0) prepare();
      transform_lines(&LineTransform::to_real_modes);
      for (std::size_t row = 0; row < values_.size(); ++row) values_[row] *= scales_[row];
      solve();
      transform_lines(&LineTransform::from_real_modes);
    }
    numbering_.scatter(values_, storage_, outputs);
  }

 private:
  bool changes() const { return matrix_.varies_in_time != 0 || matrix_.holds_iterates != 0; }

  // Weighted as in the inner product, a self-adjoint operator has a symmetric matrix. With its
  // largest diagonal entry 1, it is positive if it is definite at all.
  void prepare() {
    prepared_.reset();
    SparseMatrix matrix = assemble(storage_, weights_of(storage_, service_.matrix), service_.site,
                                   service_.transformed);
    scales_ = inner_product_weights(storage_, service_.matrix);
    double largest = 0;
    for (int row = 0; row < matrix.size(); ++row) {
      if (!all_finite(matrix.row(row))) throw failure("has a coefficient that is not finite", row);
      if (matrix.row(row).empty()) throw failure("meets a zero pivot", row);
      const double diagonal = scales_[row] * matrix.diagonal(row);
      if (std::abs(diagonal) > std::abs(largest)) largest = diagonal;
    }
    for (int row = 0; row < matrix.size(); ++row) {
      if (largest != 0) scales_[row] /= largest;
      for (double& value : matrix.row(row)) value *= scales_[row];
    }
    prepared_ = changes() ? nullptr : earlier_twin(matrix);
    if (!prepared_) prepared_ = std::make_shared<Prepared>(Prepared{std::move(matrix), nullptr});
    prepared_->has_fallen_back |= begins_with_factors_;
  }

  // Twins agree only to rounding, so which one is factored must not depend on which runs first.
  std::shared_ptr<Prepared> earlier_twin(const SparseMatrix& matrix) const {
    for (SparseSolve* other : shared_->constant_solves) {
      if (other == this) break;
      if (other->matrix_.term_count != matrix_.term_count) continue;
      if (!other->prepared_) other->prepare();
      if (is_same(other->prepared_->matrix, matrix)) return other->prepared_;
    }
    return nullptr;
  }

  bool prefers_factors() const {
    if (changes() && cost_.coupled_axes > 1) return cost_.work <= most_work_at_every_step;
    return cost_.work <= (cost_.coupled_axes > 2 ? most_work_on_three_axes : most_work);
  }

  void solve() {
    Prepared& prepared = *prepared_;
    if (!prepared.solver) prepared.solver = try_substitution(prepared.matrix);
    if (!prepared.solver && !prefers_factors() && !prepared.has_fallen_back)
      prepared.solver = prepare_krylov(prepared.matrix);
    if (prepared.solver && prepared.solver->solve(values_)) return;
    if (cost_.work > most_work) {
      throw failure("is too large to factor, and the Krylov method does not converge on it", {},
                    "a shorter step, upwind differences or a splitting scheme make it easier");
    }
    prepared.has_fallen_back = true;
    prepared.solver = factor(prepared.matrix);
    if (!prepared.solver || is_singular(prepared.matrix, *prepared.solver)) {
      prepared.solver.reset();
      throw failure("meets a zero pivot: its matrix is singular", {},
                    "a coefficient may be an eigenvalue of the other terms, or a part of the grid "
                    "may have only its fluxes given");
    }
    prepared.solver->solve(values_);
  }

  void transform_lines(void (LineTransform::*change)(Line)) {
    for (auto& [axis, transform] : transforms_) {
      const int fields = matrix_.field_count;
      for (std::int64_t line = 0; line < numbering_.line_count(axis); ++line) {
        double* start = &values_[numbering_.line_start(axis, line) * fields];
        for (int field = 0; field < fields; ++field)
          (transform.*change)({start + field, numbering_.stride(axis) * fields});
      }
    }
  }

  Failure failure(std::string_view what, std::optional<int> row, std::string help = {}) const {
    std::string message = fmt::format("{} {}", service_.title, what);
    if (row && transforms_.empty()) {
      message += " at " + place_text(storage_, numbering_.point_of(*row / matrix_.field_count));
    }
    if (matrix_.holds_iterates != 0) {
      message += ", as it is linearized at an iterate";
      help = mend_for_iteration(storage_.descriptor(), true);
    }
    return {Failure::Kind::RunFailed, service_.site, message, std::move(help)};
  }

  const PdecService& service_;
  Storage& storage_;
  std::shared_ptr<SharedFactors> shared_;
  Numbering numbering_;
  const PdecMatrix& matrix_;
  FactorCost cost_;
  std::vector<std::pair<int, LineTransform>> transforms_;
  std::shared_ptr<Prepared> prepared_;
  double prepared_at_ = 0;
  bool begins_with_factors_ = false;
  std::vector<double> scales_;  // of the rows
  std::vector<double> values_;
};

}  // namespace

std::shared_ptr<SharedFactors> make_shared_factors() { return std::make_shared<SharedFactors>(); }

std::unique_ptr<Service> make_sparse_solve(const PdecService& service, Storage& storage,
                                           std::shared_ptr<SharedFactors> shared) {
  return std::make_unique<SparseSolve>(service, storage, std::move(shared));
}

}  // namespace pdec::runtime
