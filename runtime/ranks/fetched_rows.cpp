#include "runtime/ranks/fetched_rows.h"

#include <cmath>

namespace pdec::runtime {

FetchedRows::FetchedRows(const Storage& storage, const PdecBox& points)
    : storage_(storage),
      points_(points),
      axis_(storage.is_cut() ? storage.cut_axis() : 0),
      wanted_(storage.ranks().count()) {}

void FetchedRows::want(const Point& point) {
  Range& rows = wanted_[storage_.owner_of(point)];
  if (rows.size() == 0) rows = {point[axis_], point[axis_]};
  rows = {std::min(rows.begin, point[axis_]), std::max(rows.end, point[axis_] + 1)};
}

PdecBox FetchedRows::box_of(Range rows) const {
  PdecBox box = points_;
  box.begin[axis_] = rows.begin;
  box.end[axis_] = rows.end;
  return box;
}

void FetchedRows::fetch(const Sampler& sample) {
  Ranks& ranks = storage_.ranks();
  if (!storage_.is_cut()) {
    numberings_.emplace_back(storage_, points_);
    return sample(points_, fetched_.emplace_back().values);
  }
  std::vector<Message> requests;
  for (int rank = 0; rank < ranks.count(); ++rank) {
    const Range rows = wanted_[rank];
    requests.push_back(
        {rank, Tag::Request, {static_cast<double>(rows.begin), static_cast<double>(rows.end)}});
    const Numbering& numbering = numberings_.emplace_back(storage_, box_of(rows));
    fetched_.push_back({rank, Tag::Answer, std::vector<double>(numbering.size())});
  }
  std::vector<Message> asked = requests;
  ranks.exchange(requests, asked);
  std::vector<Message> answers;
  for (const Message& request : asked) {
    const Range rows{std::llround(request.values[0]), std::llround(request.values[1])};
    answers.push_back({request.rank, Tag::Answer});
    if (rows.size() > 0) sample(box_of(rows), answers.back().values);
  }
  ranks.exchange(answers, fetched_);
}

double FetchedRows::value(const Point& point) const {
  const int owner = storage_.owner_of(point);
  return fetched_[owner].values[numberings_[owner].number_of(point)];
}

}  // namespace pdec::runtime
