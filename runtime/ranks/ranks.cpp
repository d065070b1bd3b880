#include "runtime/ranks/ranks.h"

#include <algorithm>
#include <chrono>
#include <cmath>

namespace pdec::runtime {

Ranks::Ranks(std::unique_ptr<Network> network)
    : network_(std::move(network)), rank_(network_->rank()), count_(network_->count()) {}

// MPI cannot interrupt the split, so it begins only when no rank can fail before it.
bool Ranks::keep_first(int count) {
  if (count >= count_) return true;
  meet();
  network_->keep_first(count);
  count_ = count;
  return rank_ < count;
}

// Returns false if an alarm has ended the wait. It listens only after a while, so that a rank that
// lags can still meet a failure of its own.
bool Ranks::wait_for_transfers() {
  using namespace std::chrono_literals;
  using Clock = std::chrono::steady_clock;
  const Clock::time_point start = Clock::now();
  while (!network_->is_done()) {
    if (Clock::now() - start > 200ms && !is_concluding_ && network_->hears_alarm()) return false;
  }
  return true;
}

void Ranks::count_sending(const Message& message) {
  const int distance = std::abs(message.rank - rank_);
  if (distance == 0) return;
  ++traffic_.messages;
  traffic_.bytes += std::ssize(message.values) * std::int64_t{sizeof(double)};
  if (distance != 1 && distance != count_ - 1) ++traffic_.distant_messages;
}

void Ranks::exchange(std::span<Message> outgoing, std::span<Message> incoming) {
  if (outgoing.empty() && incoming.empty()) return;
  for (Message& message : incoming)
    network_->receive(message.values, message.rank, static_cast<int>(message.tag));
  for (const Message& message : outgoing) {
    network_->send(message.values, message.rank, static_cast<int>(message.tag));
    count_sending(message);
  }
  if (wait_for_transfers()) return;
  for (const std::span<Message> messages : {outgoing, incoming}) {
    for (Message& message : messages) given_up_.push_back(std::move(message.values));
  }
  throw Abandoned();
}

void Ranks::combine(std::span<double> values, Combination how) {
  if (!are_several()) return;
  combined_.assign(values.begin(), values.end());
  if (how == Combination::Largest)
    std::ranges::replace_if(combined_, [](double value) { return std::isnan(value); }, HUGE_VAL);
  network_->combine(combined_, how);
  ++traffic_.combinations;
  if (!wait_for_transfers()) {
    given_up_.push_back(std::move(combined_));
    throw Abandoned();
  }
  std::ranges::copy(combined_, values.begin());
}

double Ranks::sum(double value) {
  combine({&value, 1}, Combination::Sum);
  return value;
}

double Ranks::largest(double value) {
  combine({&value, 1}, Combination::Largest);
  return value;
}

// Texts are short and rare, so they travel as sums to which all others add zeros.
std::optional<std::string> Ranks::first_text(const std::optional<std::string>& own) {
  if (!are_several()) return own;
  const double first = smallest(own ? rank_ : count_);
  if (first == count_) return std::nullopt;
  std::vector<double> codes;
  if (first == rank_) codes.assign(own.value().begin(), own.value().end());
  codes.resize(static_cast<std::size_t>(sum(static_cast<double>(codes.size()))));
  combine(codes, Combination::Sum);
  std::string text;
  for (const double code : codes) text += static_cast<char>(code);
  return text;
}

std::optional<std::string> Ranks::conclude(const std::optional<std::string>& own_failure) {
  if (!network_) return own_failure;
  if (own_failure) network_->raise_alarm();
  network_->begin_farewell();
  is_concluding_ = true;
  count_ = network_->count();
  const double lowest = smallest(own_failure ? failure_number_ : HUGE_VAL);
  return first_text(failure_number_ == lowest ? own_failure : std::nullopt);
}

}  // namespace pdec::runtime
