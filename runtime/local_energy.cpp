#include "runtime/local_energy.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "runtime/least_passing.h"
#include "runtime/rows.h"

namespace pdec::runtime {
namespace {

// The variables of a point's form are its slopes u[q] - u[p], two for each axis, and last -u[p]
// itself, which is also the slope to any point that is no unknown.
constexpr int most_slopes = 2 * PDEC_MAX_AXES;
using Form = std::array<std::array<double, most_slopes + 1>, most_slopes + 1>;

int axis_of(int slope) { return slope / 2; }
int direction_of(int slope) { return slope % 2 == 0 ? -1 : 1; }
int opposite(int slope) { return slope ^ 1; }

// Whether it is a stencil for one field that couples only points at most two steps apart.
bool is_narrow(const Weights& matrix) {
  return matrix.field_count == 1 && std::ranges::all_of(matrix.terms, [](const PdecTerm& term) {
           int steps = 0;
           for (const int points : term.offset) steps += std::abs(points);
           return steps <= 2 && std::ranges::count(term.order, 0) == PDEC_MAX_AXES;
         });
}

// The numbers of a point and its neighbours; -1 for one that is no unknown.
struct Star {
  std::int64_t centre = 0;
  std::array<std::int64_t, most_slopes> neighbours{};
};

template <typename Visit>
void for_each_star(const Storage& storage, const Visit& visit) {
  const Numbering numbering(storage);
  Star star;
  for_each_point(numbering.box(), storage.axis_count(), [&](const Point& point) {
    for (int slope = 0; slope < 2 * storage.axis_count(); ++slope) {
      const int axis = axis_of(slope);
      const std::int64_t here = point[axis] - numbering.box().begin[axis];
      std::int64_t there = here + direction_of(slope);
      if (storage.axes()[axis].is_periodic()) there = wrapped(there, numbering.extent(axis));
      const bool is_unknown = there >= 0 && there < numbering.extent(axis);
      star.neighbours[slope] =
          is_unknown ? star.centre + (there - here) * numbering.stride(axis) : -1;
    }
    visit(star);
    ++star.centre;
  });
}

// By point and term.
std::vector<double> weighted_terms(const Weights& matrix, double factor,
                                   std::span<const double> inner_product) {
  std::vector<double> weights;
  weights.reserve(inner_product.size() * matrix.terms.size());
  auto weight = inner_product.begin();
  matrix.for_each([&](const Point& /*point*/, std::span<const double> row) {
    for (const double value : row) weights.push_back(factor * *weight * value);
    ++weight;
  });
  return weights;
}

// How much of an edge or of a diagonal pair each of its two points gets. Any shares give the same
// sum, but those of the equation's own coefficients give the tightest bound.
class Sharing {
 public:
  Sharing() = default;  // in halves
  Sharing(std::vector<double> forms, int slopes)
      : forms_(std::move(forms)), form_size_(slopes * (slopes + 1) / 2) {
    for (std::int64_t point = 0; point < std::ssize(forms_) / form_size_; ++point) {
      for (int first = 0; first < slopes; ++first) {
        for (int second = 0; second < slopes; ++second) {
          is_used_[first] |= own(point, first, second) != 0;
        }
      }
    }
  }

  // For an operator that is compared with this one.
  Sharing with_same_sides() const {
    Sharing other;
    other.is_used_ = is_used_;
    return other;
  }

  double of_edge(const Star& star, int slope, double whole) const {
    const int back = opposite(slope);
    if (is_idle(slope)) return 0;
    if (is_idle(back)) return whole;
    const double mine = own(star.centre, slope, slope);
    const double rest = whole - mine - own(star.neighbours[slope], back, back);
    return mine + rest / 2;
  }

  double of_diagonal(const Star& star, int first, int second, double whole) const {
    const bool is_idle_here = is_idle(first) || is_idle(second);
    const bool is_idle_across = is_idle(opposite(first)) || is_idle(opposite(second));
    if (is_idle_here != is_idle_across) return is_idle_here ? 0 : whole;
    if (forms_.empty()) return whole / 2;
    const double mine = -own(star.centre, first, second);
    if (star.neighbours[first] < 0 || star.neighbours[second] < 0) return mine;
    const std::int64_t across = star.neighbours[first] + star.neighbours[second] - star.centre;
    return (whole + mine + own(across, opposite(first), opposite(second))) / 2;
  }

 private:
  // The equation takes its slopes along this axis on the other side only.
  bool is_idle(int slope) const { return !is_used_[slope] && is_used_[opposite(slope)]; }

  double own(std::int64_t point, int first, int second) const {
    if (forms_.empty()) return 0;
    const auto [column, row] = std::minmax(first, second);
    return forms_[point * form_size_ + row * (row + 1) / 2 + column];
  }

  std::vector<double> forms_;
  int form_size_ = 1;
  std::array<bool, most_slopes> is_used_{};
};

// One operator's energy, as forms at the points. An edge weighs the squared slope between two
// neighbours, a corner the product of two slopes at a point, and a point's ground its own square.
class Energy {
 public:
  Energy(const Storage& storage, const Weights& matrix, double factor,
         std::span<const double> inner_product, Sharing sharing)
      : storage_(storage),
        sharing_(std::move(sharing)),
        slopes_(2 * storage.axis_count()),
        term_count_(static_cast<int>(matrix.terms.size())),
        weights_(weighted_terms(matrix, factor, inner_product)),
        edges_(inner_product.size() * storage.axis_count()),
        ground_(inner_product.size()) {
    index_terms(matrix);
    for_each_star(storage, [&](const Star& star) { collect_squares(star); });
  }

  bool has_corners() const { return has_corners_; }
  double diagonal(std::int64_t point) const { return -weight(point, own_term_); }
  double& ground(std::int64_t point) { return ground_[point]; }
  std::span<const double> grounds() const { return ground_; }
  std::span<const double> edges() const { return edges_; }

  void write_form(const Star& star, Form& form) const {
    for (int row = 0; row <= slopes_; ++row) std::fill_n(form[row].begin(), slopes_ + 1, 0);
    form[slopes_][slopes_] = ground_[star.centre];
    const auto variable = [&](int slope) { return star.neighbours[slope] < 0 ? slopes_ : slope; };
    for (int first = 0; first < slopes_; ++first) {
      if (star.neighbours[first] >= 0) {
        form[first][first] = sharing_.of_edge(star, first, edges_[edge_of(star, first)]);
      }
      for (int second = 0; second < first && has_corners_; ++second) {
        const double share = corner_share(star, first, second);
        form[variable(first)][variable(second)] -= share;
        form[variable(second)][variable(first)] -= share;
      }
    }
  }

 private:
  void index_terms(const Weights& matrix) {
    const auto term_at = [&](std::optional<int> from, std::optional<int> to) {
      std::array<int, PDEC_MAX_AXES> offset{};
      if (from) offset[axis_of(*from)] -= direction_of(*from);
      if (to) offset[axis_of(*to)] += direction_of(*to);
      const auto found = std::ranges::find_if(matrix.terms, [&](const PdecTerm& term) {
        return std::ranges::equal(term.offset, offset);
      });
      return static_cast<int>(found - matrix.terms.begin());
    };
    own_term_ = term_at({}, {});
    for (int to = 0; to < slopes_; ++to) {
      edge_terms_[to] = term_at({}, to);
      for (int from = 0; from < slopes_; ++from) {
        corner_terms_[from][to] = term_at(from, to);
        has_corners_ = has_corners_ || (from != to && corner_terms_[from][to] < term_count_);
      }
    }
  }

  double weight(std::int64_t point, int term) const {
    return term < term_count_ ? weights_[point * term_count_ + term] : 0;
  }

  std::int64_t edge_of(const Star& star, int slope) const {
    const std::int64_t lower_end = direction_of(slope) > 0 ? star.centre : star.neighbours[slope];
    return lower_end * storage_.axis_count() + axis_of(slope);
  }

  // This point's share of the pair of two of its neighbours. A diagonal pair has two such points.
  // A weight towards a ghost is no coupling, since the ghost has been eliminated.
  double corner_share(const Star& star, int first, int second) const {
    double sum = 0;
    int unknowns = 0;
    for (const auto& [from, to] : {std::pair(first, second), std::pair(second, first)}) {
      if (star.neighbours[from] >= 0) {
        sum += weight(star.neighbours[from], corner_terms_[from][to]);
        ++unknowns;
      } else if (storage_.descriptor().axes[axis_of(from)].is_fixed[from % 2] == 0) {
        return 0;
      }
    }
    if (unknowns == 0) return 0;
    const double whole = sum / unknowns;
    return first == opposite(second) ? whole : sharing_.of_diagonal(star, first, second, whole);
  }

  // Each multiple of a squared slope goes to its edge. A point's ground is whatever then makes the
  // diagonal come out right.
  void collect_squares(const Star& star) {
    ground_[star.centre] += diagonal(star.centre);
    const auto add_square = [&](int slope, double value) {
      (star.neighbours[slope] < 0 ? ground_[star.centre] : edges_[edge_of(star, slope)]) += value;
    };
    for (int first = 0; first < slopes_; ++first) {
      if (const std::int64_t other = star.neighbours[first]; other >= 0) {
        const double half = weight(star.centre, edge_terms_[first]) / 2;
        add_square(first, half);
        ground_[star.centre] -= half;
        ground_[other] -= half;
      }
      for (int second = 0; second < first && has_corners_; ++second) {
        const double share = corner_share(star, first, second);
        for (const int slope : {first, second}) {
          add_square(slope, share);
          if (star.neighbours[slope] >= 0) ground_[star.neighbours[slope]] -= share;
        }
      }
    }
  }

  const Storage& storage_;
  Sharing sharing_;
  int slopes_;
  int term_count_;  // also the number of a term that the stencil does not have
  int own_term_ = 0;
  std::array<int, most_slopes> edge_terms_{};
  std::array<std::array<int, most_slopes>, most_slopes> corner_terms_{};
  bool has_corners_ = false;
  std::vector<double> weights_;  // by point and term
  std::vector<double> edges_;    // by lower end and axis
  std::vector<double> ground_;
};

// Tests the form of_r*r + of_a*a, by symmetric elimination in `work`.
bool is_non_negative(double of_r, const Form& r, double of_a, const Form& a, int size, double slack,
                     Form& work) {
  for (int row = 0; row < size; ++row) {
    for (int column = 0; column <= row; ++column) {
      work[row][column] = of_r * r[row][column] + of_a * a[row][column];
    }
    work[row][row] += slack * diagonal_size(of_a * a[row][row], r[row][row], of_r);
  }
  for (int pivot = 0; pivot < size; ++pivot) {
    if (!(work[pivot][pivot] > 0)) return false;
    for (int row = pivot + 1; row < size; ++row) {
      if (work[row][pivot] == 0) continue;
      const double multiple = work[row][pivot] / work[pivot][pivot];
      for (int column = pivot + 1; column <= row; ++column) {
        work[row][column] -= multiple * work[column][pivot];
      }
    }
  }
  return true;
}

// The least b from `known` on with a <= b*r, or infinity.
double raise_bound(double known, const Form& a, const Form& r, int size, Form& work) {
  if (!is_non_negative(1, r, 0, a, size, rounding_slack, work)) return HUGE_VAL;
  double low = known;
  for (int row = 0; row < size; ++row) {
    if (r[row][row] > 0) low = std::max(low, a[row][row] / r[row][row]);
  }
  const auto holds = [&](double bound, double slack) {
    return is_non_negative(bound, r, -1, a, size, slack, work);
  };
  if (low == -HUGE_VAL) return holds(0, rounding_slack) ? low : HUGE_VAL;
  return least_passing(low, holds);
}

// Without corners, each form is diagonal.
double largest_ratio(std::span<const double> a, std::span<const double> r) {
  double most = -HUGE_VAL;
  for (std::size_t index = 0; index < a.size(); ++index) {
    if (r[index] > 0) {
      most = std::max(most, a[index] / r[index]);
    } else if (!(r[index] == 0 && a[index] <= 0)) {
      return HUGE_VAL;
    }
  }
  return most;
}

double bound_by_forms(const Storage& storage, const Energy& a, const Energy& r) {
  double bound = -HUGE_VAL;
  Form a_form{};
  Form r_form{};
  Form work{};
  for_each_star(storage, [&](const Star& star) {
    if (bound == HUGE_VAL) return;
    a.write_form(star, a_form);
    r.write_form(star, r_form);
    bound = raise_bound(bound, a_form, r_form, 2 * storage.axis_count() + 1, work);
  });
  return bound;
}

// Takes out of `a` its multiples of u[p]^2 at the points where `r` has none, and returns them. A
// row that sums to zero does so only to rounding, so such noise is cleared first.
std::vector<double> take_excess(Energy& a, Energy& r, std::int64_t size) {
  std::vector<double> excess;
  for (std::int64_t point = 0; point < size; ++point) {
    const double noise = 1e-12 * std::abs(r.diagonal(point));
    if (std::abs(r.ground(point)) <= noise) r.ground(point) = 0;
    if (std::abs(a.ground(point)) <= noise + 1e-12 * std::abs(a.diagonal(point)))
      a.ground(point) = 0;
    if (r.ground(point) != 0 || a.ground(point) <= 0) continue;
    excess.resize(size);
    excess[point] = std::exchange(a.ground(point), 0);
  }
  return excess;
}

}  // namespace

LocalBound bound_locally(const Storage& storage, const EnergyPair& pair, double sign) {
  if (!is_narrow(pair.a) || !is_narrow(pair.r)) return {HUGE_VAL};
  const std::vector<double>& inner_product = pair.inner_product;
  Sharing sharing;
  if (pair.slope_form) {
    sharing = {weighted_terms(*pair.slope_form, sign, inner_product), 2 * storage.axis_count()};
  }
  Energy r(storage, pair.r, 1, inner_product, sharing.with_same_sides());
  Energy a(storage, pair.a, sign, inner_product, std::move(sharing));
  LocalBound local{.excess = take_excess(a, r, std::ssize(inner_product))};
  const bool has_corners = a.has_corners() || r.has_corners();
  local.bound = has_corners ? bound_by_forms(storage, a, r)
                            : std::max(largest_ratio(a.edges(), r.edges()),
                                       largest_ratio(a.grounds(), r.grounds()));
  if (!std::isfinite(local.bound)) return {HUGE_VAL};
  local.is_by_edges = !has_corners && local.excess.empty();
  return local;
}

}  // namespace pdec::runtime
