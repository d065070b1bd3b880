// What the runtime asks of MPI. A module that is loaded only under mpiexec provides it, so that
// nothing else depends on MPI. No member throws.
#pragma once

#include <cstdint>
#include <span>

namespace pdec::runtime {

enum class Combination { Sum, Largest };

class Network {
 public:
  virtual ~Network() = default;

  // Among the ranks that take part, which at first are all.
  virtual int rank() const = 0;
  virtual int count() const = 0;
  virtual int count_on_machine() const = 0;
  // All must call it. The ranks from `count` on then take no part until the farewell.
  virtual void keep_first(int count) = 0;

  // These three only begin a transfer. Its values must stay in place until it is done.
  virtual void send(std::span<const double> values, int to, int tag) = 0;
  virtual void receive(std::span<double> values, int from, int tag) = 0;
  virtual void combine(std::span<double> values, Combination how) = 0;
  // Whether all transfers that have been begun are done. If not, it pauses a moment.
  virtual bool is_done() = 0;

  // Tells every other rank that this one has failed.
  virtual void raise_alarm() = 0;
  virtual bool hears_alarm() = 0;
  // Gives up the transfers that are not done. All ranks then take part again, on a fresh channel.
  virtual void begin_farewell() = 0;

  // One file at a time, which must exist. Each returns 0, or an error number as in errno.
  virtual int open_file(const char* path) = 0;
  virtual int write_at(std::int64_t byte, std::span<const double> values) = 0;
  virtual int close_file() = 0;
};

// The module's one function. It starts MPI, and deleting its result ends that.
using NetworkMaker = Network* (*)();
constexpr const char* network_maker = "pdec_make_network";

}  // namespace pdec::runtime
