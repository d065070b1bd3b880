#include "runtime/ranks/line_services.h"

#include "runtime/ranks/cut_lines.h"
#include "runtime/ranks/reduced_system.h"

namespace pdec::runtime {
namespace {

std::span<const std::int32_t> inputs_of(const PdecService& service) {
  return {service.input_ids, static_cast<std::size_t>(service.input_count)};
}

std::span<const std::int32_t> outputs_of(const PdecService& service) {
  return {service.output_ids, static_cast<std::size_t>(service.output_count)};
}

// A slab's links are the entries of its rows in the ReducedSystem of each line.
class SlabJoin : public Service {
 public:
  SlabJoin(const PdecService& service, Storage& storage)
      : service_(service),
        storage_(storage),
        ranks_(storage.ranks()),
        lines_(storage, storage.descriptor().arrays[service.output_ids[0]].axes),
        share_(share_of(ranks_.rank())),
        system_({ranks_.count(), service.before_count, service.output_count - service.before_count,
                 storage.axes()[storage.cut_axis()].is_periodic()}) {
    std::int64_t link_values = 0;
    for (const std::int32_t input : inputs_of(service))
      link_values += lines_sent(input, share_).size();
    for (int rank = 0; rank < ranks_.count(); ++rank) {
      if (const std::int64_t lines = share_of(rank).size(); lines > 0) {
        own_links_.push_back({rank, Tag::Links});
        own_solutions_.push_back(
            {rank, Tag::Solutions, std::vector<double>(service.output_count * lines)});
      }
      if (share_.size() == 0) continue;
      links_.push_back({rank, Tag::Links, std::vector<double>(link_values)});
      solutions_.push_back(
          {rank, Tag::Solutions, std::vector<double>(service.output_count * share_.size())});
    }
  }

  void run(Grids /*inputs*/, Grids /*outputs*/) override {
    for (Message& message : own_links_) {
      message.values.clear();
      for (const std::int32_t input : inputs_of(service_))
        lines_.append(input, lines_sent(input, share_of(message.rank)), message.values);
    }
    ranks_.exchange(own_links_, links_);
    for (std::int64_t first = 0; first < share_.size(); first += ReducedSystem::lanes)
      solve({first, std::min(first + ReducedSystem::lanes, share_.size())});
    ranks_.exchange(solutions_, own_solutions_);
    for (const Message& message : own_solutions_) {
      const double* values = message.values.data();
      for (const std::int32_t output : outputs_of(service_))
        values = lines_.fill(output, share_of(message.rank), values);
    }
  }

 private:
  Range share_of(int rank) const { return part_of({0, lines_.count()}, rank, ranks_.count()); }
  bool is_uniform(int input) const { return storage_.descriptor().arrays[input].axes == 0; }

  // What is the same on all lines is sent once.
  Range lines_sent(int input, Range share) const {
    return is_uniform(input) ? Range{share.begin, share.begin + 1} : share;
  }

  int slab_of(int rank) const { return service_.direction > 0 ? rank : ranks_.count() - 1 - rank; }

  // A neighbour that sweeps the other way has its first unknowns where this rank has its last, and
  // the two sides of its slab trade places likewise. `split` is how many its first group has.
  int in_own_order(int rank, int index, int split) const {
    const bool is_opposite = service_.is_staggered != 0 && (rank - ranks_.rank()) % 2 != 0;
    if (!is_opposite) return index;
    return index < split ? index + system_.size() - split : index - split;
  }

  int row_for(int rank, int row) const { return in_own_order(rank, row, service_.before_count); }

  int column_for(int rank, int column) const {
    const int after_count = service_.output_count - service_.before_count;
    return column == 0 ? 0 : 1 + in_own_order(rank, column - 1, after_count);
  }

  // The lines are counted from the start of this rank's share.
  void solve(Range lines) {
    system_.clear();
    for (const Message& message : links_) enter_links(message, lines);
    system_.solve();
    for (Message& message : solutions_) {
      for (int output = 0; output < service_.output_count; ++output) {
        const ReducedSystem::Lanes* values =
            system_.solution(slab_of(message.rank), column_for(message.rank, 1 + output));
        if (values == nullptr) continue;
        std::copy_n(values->begin(), lines.size(),
                    message.values.begin() + output * share_.size() + lines.begin);
      }
    }
  }

  void enter_links(const Message& message, Range lines) {
    const int columns = system_.size() + 1;
    const double* values = message.values.data();
    for (int index = 0; index < service_.input_count; ++index) {
      const int input = service_.input_ids[index];
      ReducedSystem::Lanes* entry =
          system_.entry(slab_of(message.rank), row_for(message.rank, index / columns),
                        column_for(message.rank, index % columns));
      if (entry != nullptr) {
        if (is_uniform(input)) {
          entry->fill(*values);
        } else {
          std::copy_n(values + lines.begin, lines.size(), entry->begin());
        }
      }
      values += lines_sent(input, share_).size();
    }
  }

  const PdecService& service_;
  Storage& storage_;
  Ranks& ranks_;
  CutLines lines_;
  Range share_;
  ReducedSystem system_;
  // This slab's, by the rank that solves for them.
  std::vector<Message> own_links_;
  std::vector<Message> own_solutions_;
  // Those of this rank's share, by the rank of their slab.
  std::vector<Message> links_;
  std::vector<Message> solutions_;
};

class HandOver : public Service {
 public:
  HandOver(const PdecService& service, Storage& storage)
      : service_(service), storage_(storage), lines_(storage, axes_of(service, storage)) {
    if (const std::optional<int> rank = storage.neighbour(service.direction))
      outgoing_.push_back({*rank, Tag::HandOver});
    if (const std::optional<int> rank = storage.neighbour(-service.direction)) {
      incoming_.push_back(
          {*rank, Tag::HandOver, std::vector<double>(service.output_count * lines_.count())});
    }
  }

  void run(Grids /*inputs*/, Grids /*outputs*/) override {
    for (Message& message : outgoing_) {
      message.values.clear();
      for (const std::int32_t input : inputs_of(service_))
        lines_.append(input, {0, lines_.count()}, message.values);
    }
    storage_.ranks().exchange(outgoing_, incoming_);
    for (const Message& message : incoming_) {
      const double* values = message.values.data();
      for (const std::int32_t output : outputs_of(service_))
        values = lines_.fill(output, {0, lines_.count()}, values);
    }
  }

 private:
  // All arrays of a hand-over have the same axes.
  static std::uint32_t axes_of(const PdecService& service, const Storage& storage) {
    return storage.descriptor().arrays[service.input_ids[0]].axes;
  }

  const PdecService& service_;
  Storage& storage_;
  CutLines lines_;
  std::vector<Message> outgoing_;
  std::vector<Message> incoming_;
};

}  // namespace

std::unique_ptr<Service> make_slab_join(const PdecService& service, Storage& storage) {
  return std::make_unique<SlabJoin>(service, storage);
}

std::unique_ptr<Service> make_hand_over(const PdecService& service, Storage& storage) {
  return std::make_unique<HandOver>(service, storage);
}

}  // namespace pdec::runtime
