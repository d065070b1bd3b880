#include "runtime/spectral.h"

#include <fmt/core.h>

#include <atomic>
#include <bit>

#include "runtime/failure.h"
#include "runtime/line_transform.h"
#include "runtime/rows.h"

namespace pdec::runtime {
namespace {

// Threads share out whole lines, each with a transform of its own.
class LineFilter : public Service {
 protected:
  LineFilter(const PdecService& service, Storage& storage, Team& team)
      : storage_(storage),
        numbering_(storage),
        axis_(std::countr_zero(service.transformed)),
        team_(team) {
    for (int member = 0; member < team.size(); ++member) {
      transforms_.emplace_back(storage.axes()[axis_]);
    }
  }

  // `scale(line, spectrum)` changes the modes of each line.
  template <typename Scale>
  void filter(int input, int output, const Scale& scale) {
    const std::int64_t lines = numbering_.line_count(axis_);
    const std::int64_t stride = storage_.stride(storage_.descriptor().arrays[input].axes, axis_);
    const auto filter_lines = [&](LineTransform& transform, Range range) {
      for (std::int64_t line = range.begin; line < range.end; ++line) {
        const Point start = numbering_.point_of(numbering_.line_start(axis_, line));
        transform.analyze({storage_.address(input, start), stride});
        scale(line, transform.spectrum());
        transform.synthesize({storage_.address(output, start), stride});
      }
    };
    const std::int64_t tasks = std::min<std::int64_t>(lines, std::int64_t{8} * team_.size());
    const auto take = [&](Team::Task task) {
      filter_lines(transforms_[task.member], part_of({0, lines}, task.number, tasks));
    };
    team_.share({this, tasks}, take, [&] { filter_lines(transforms_.front(), {0, lines}); });
    storage_.wrap_rows(output);
  }

  std::vector<Complex> symbols(int order, int offset) const {
    return transforms_.front().symbols(order, offset);
  }

  Storage& storage_;
  Numbering numbering_;
  int axis_;

 private:
  Team& team_;
  std::vector<LineTransform> transforms_;
};

class Derivative : public LineFilter {
 public:
  Derivative(const PdecService& service, Storage& storage, Team& team)
      : LineFilter(service, storage, team), symbols_(symbols(service.order, 0)) {}

  void run(Grids inputs, Grids outputs) override {
    filter(inputs.front(), outputs.front(),
           [&](std::int64_t /*line*/, std::span<Complex> spectrum) {
             for (std::size_t mode = 0; mode < spectrum.size(); ++mode)
               spectrum[mode] *= symbols_[mode];
           });
  }

 private:
  std::vector<Complex> symbols_;
};

// A part of a derivative's matrix has no modes of its own, so it is multiplied out.
class MaskedDerivative : public Service {
 public:
  MaskedDerivative(const PdecService& service, Storage& storage)
      : storage_(storage),
        numbering_(storage),
        axis_(std::countr_zero(service.transformed)),
        matrix_(storage.axes()[axis_], service.order, 0, service.mask),
        values_(numbering_.extent(axis_)) {}

  void run(Grids inputs, Grids outputs) override {
    const std::uint32_t axes = storage_.descriptor().arrays[inputs.front()].axes;
    const std::int64_t stride = storage_.stride(axes, axis_);
    for (std::int64_t line = 0; line < numbering_.line_count(axis_); ++line) {
      const Point start = numbering_.point_of(numbering_.line_start(axis_, line));
      multiply({storage_.address(inputs.front(), start), stride},
               {storage_.address(outputs.front(), start), stride});
    }
    storage_.wrap_rows(outputs.front());
  }

 private:
  // The two may be the same.
  void multiply(Line input, Line output) {
    const std::int64_t size = std::ssize(values_);
    for (std::int64_t index = 0; index < size; ++index) values_[index] = input[index];
    for (std::int64_t row = 0; row < size; ++row) {
      double sum = 0;
      for (std::int64_t column = 0; column < size; ++column)
        sum += matrix_.entry(row, column) * values_[column];
      output[row] = sum;
    }
  }

  Storage& storage_;
  Numbering numbering_;
  int axis_;
  DenseLine matrix_;
  std::vector<double> values_;
};

class Solve : public LineFilter {
 public:
  Solve(const PdecService& service, Storage& storage, Team& team)
      : LineFilter(service, storage, team),
        service_(service),
        matrix_(storage.descriptor().matrices[service.matrix]) {
    for (const PdecTerm& term : terms_of(matrix_)) {
      symbols_.push_back(symbols(term.order[axis_], term.offset[axis_]));
    }
  }

  void forget_factors() override { weights_.clear(); }

  void run(Grids inputs, Grids outputs) override {
    if (weights_.empty() || matrix_.varies_in_time != 0) read_weights();
    // A sine series has neither the constant nor the last mode.
    const std::size_t unused = storage_.axes()[axis_].is_periodic() ? 0 : 1;
    std::atomic<bool> is_singular = false;
    filter(inputs.front(), outputs.front(), [&](std::int64_t line, std::span<Complex> spectrum) {
      const double* weights = &weights_[line * symbols_.size()];
      for (std::size_t mode = unused; mode + unused < spectrum.size(); ++mode) {
        Complex pivot = 0;
        double scale = 0;
        for (std::size_t term = 0; term < symbols_.size(); ++term) {
          const Complex share = weights[term] * symbols_[term][mode];
          pivot += share;
          scale += std::norm(share);
        }
        if (std::norm(pivot) <= 1e-29 * scale) is_singular = true;
        spectrum[mode] /= pivot;
      }
    });
    if (!is_singular) return;
    throw Failure(
        Failure::Kind::RunFailed, service_.site,
        fmt::format(
            "{} meets a zero pivot: its matrix is singular, and takes a mode along '{}' to zero",
            service_.title, storage_.axes()[axis_].name()));
  }

 private:
  // They are the same all along a line.
  void read_weights() {
    weights_.clear();
    weights_of(storage_, service_.matrix)
        .for_each([&](const Point& point, std::span<const double> weights) {
          if (point[axis_] != numbering_.box().begin[axis_]) return;
          weights_.insert(weights_.end(), weights.begin(), weights.end());
        });
  }

  const PdecService& service_;
  const PdecMatrix& matrix_;
  std::vector<std::vector<Complex>> symbols_;  // by term and mode
  std::vector<double> weights_;                // by line and term
};

}  // namespace

std::unique_ptr<Service> make_spectral_derivative(const PdecService& service, Storage& storage,
                                                  Team& team) {
  if (service.mask.entries != PDEC_ALL_ENTRIES)
    return std::make_unique<MaskedDerivative>(service, storage);
  return std::make_unique<Derivative>(service, storage, team);
}

std::unique_ptr<Service> make_spectral_solve(const PdecService& service, Storage& storage,
                                             Team& team) {
  return std::make_unique<Solve>(service, storage, team);
}

}  // namespace pdec::runtime
