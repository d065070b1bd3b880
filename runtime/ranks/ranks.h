// The processes that share one run. A serial run is one rank, and then nothing here does anything.
//
// Unless it says otherwise, all ranks must call a member, in the same order. A rank that fails does
// not: it raises an alarm in `conclude`, which ends every wait of the others.
#pragma once

#include <list>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "runtime/ranks/network.h"

namespace pdec::runtime {

// Thrown out of a wait, since another rank has failed. It is no std::exception, so that nothing
// reports it or takes it for a failure of its own.
struct Abandoned {};

// What a message is for. Several may be on their way between the same two ranks.
enum class Tag { HaloDown, HaloUp, Links, Solutions, HandOver, Request, Answer };

struct Message {
  int rank = 0;  // at the other end
  Tag tag{};
  std::vector<double> values;
};

// A grid of more unknowns is never worked on whole by one of several ranks.
constexpr std::int64_t most_gathered_unknowns = 1 << 20;

// What one rank has sent to others.
struct Traffic {
  std::int64_t messages = 0;
  std::int64_t bytes = 0;
  std::int64_t combinations = 0;      // sums and maxima over all ranks
  std::int64_t distant_messages = 0;  // to a rank that is no neighbour on the ring of all ranks
};

class Ranks {
 public:
  Ranks() = default;
  explicit Ranks(std::unique_ptr<Network> network);

  // A rank may call these by itself.
  int rank() const { return rank_; }
  int count() const { return count_; }
  bool is_first() const { return rank_ == 0; }
  bool are_several() const { return count_ > 1; }
  int count_on_machine() const { return are_several() ? network_->count_on_machine() : 1; }
  const Traffic& traffic() const { return traffic_; }
  Network& network() { return *network_; }

  // Only the first `count` ranks go on. Returns whether this one is among them. If not, it must go
  // straight to `conclude`.
  bool keep_first(int count);

  // Only the ranks that the messages name take part. The incoming ones must have their sizes.
  void exchange(std::span<Message> outgoing, std::span<Message> incoming);

  // In a maximum, a value that is no number counts as infinite.
  void combine(std::span<double> values, Combination how);
  double sum(double value);
  double largest(double value);
  double smallest(double value) { return -largest(-value); }
  bool any(bool holds) { return largest(holds ? 1 : 0) != 0; }
  void meet() { any(false); }

  // All get the text of the first rank that has one.
  std::optional<std::string> first_text(const std::optional<std::string>& own);

  // A rank calls this by itself, before it fails. Of several failures, that with the lowest number
  // is reported, and of those that of the first rank.
  void number_failure(double number) { failure_number_ = number; }
  // The last call, on all ranks that there ever were. Each gets the same failure, if there is any.
  std::optional<std::string> conclude(const std::optional<std::string>& own_failure);

 private:
  bool wait_for_transfers();
  void count_sending(const Message& message);

  // MPI may go on using the memory of a transfer that was given up, until it has ended.
  std::list<std::vector<double>> given_up_;
  std::vector<double> combined_;
  std::unique_ptr<Network> network_;
  int rank_ = 0;
  int count_ = 1;
  bool is_concluding_ = false;
  double failure_number_ = 0;
  Traffic traffic_;
};

}  // namespace pdec::runtime
