// The only file that uses MPI. It is a module of its own, built once for each MPI that is
// installed, since their binary interfaces differ. An error within MPI ends all ranks, but for
// those of files.
#include <mpi.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <chrono>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "runtime/ranks/network.h"

namespace pdec::runtime {
namespace {

// MPI counts in `int`. Messages between two ranks keep their order, so a long one goes in pieces.
template <typename Value, typename Transfer>
void in_pieces(std::span<Value> values, const Transfer& transfer) {
  constexpr std::size_t longest = 1 << 27;
  for (std::size_t done = 0; done < values.size(); done += longest)
    transfer(values.data() + done, static_cast<int>(std::min(longest, values.size() - done)));
}

int error_number_of(int code) {
  int kind = MPI_SUCCESS;
  MPI_Error_class(code, &kind);
  switch (kind) {
    case MPI_SUCCESS: return 0;
    case MPI_ERR_NO_SUCH_FILE: return ENOENT;
    case MPI_ERR_ACCESS: return EACCES;
    case MPI_ERR_NO_SPACE: return ENOSPC;
    case MPI_ERR_QUOTA: return EDQUOT;
    case MPI_ERR_READ_ONLY: return EROFS;
    default: return EIO;
  }
}

int size_of(MPI_Comm communicator) {
  int size = 0;
  MPI_Comm_size(communicator, &size);
  return size;
}

int size_on_machine(MPI_Comm communicator) {
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  const int size = size_of(machine);
  MPI_Comm_free(&machine);
  return size;
}

// MPI's own waits spin, which starves the awaited rank if cores are short. To yield is quickest
// among ranks, but gives any other busy process a whole time slice; and a long wait should leave
// its core free. In both cases it sleeps instead.
class Pauses {
 public:
  void take_one() {
    using namespace std::chrono_literals;
    const Clock::time_point now = Clock::now();
    if (!first_) first_ = now;
    if (now - *first_ > 20ms) return std::this_thread::sleep_for(200us);
    if (now < sleeps_until_) return std::this_thread::sleep_for(10us);
    std::this_thread::yield();
    if (Clock::now() - now > 1ms) sleeps_until_ = Clock::now() + 20ms;
  }

  void end_wait() { first_.reset(); }

 private:
  using Clock = std::chrono::steady_clock;

  std::optional<Clock::time_point> first_;
  Clock::time_point sleeps_until_;
};

class MpiNetwork : public Network {
 public:
  MpiNetwork() {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_dup(MPI_COMM_WORLD, &farewell_);
    count_on_machine_ = size_on_machine(working_);
  }

  // A transfer that was given up can be neither ended nor left to MPI_Finalize, which may wait for
  // it. Only then does a rank leave without it, at which MPICH's launcher may add a complaint.
  ~MpiNetwork() override {
    if (!has_loose_ends_) MPI_Finalize();
  }

  MpiNetwork(const MpiNetwork&) = delete;
  MpiNetwork& operator=(const MpiNetwork&) = delete;

  int rank() const override { return rank_; }
  int count() const override { return size_of(working_); }
  int count_on_machine() const override { return count_on_machine_; }

  void keep_first(int count) override {
    MPI_Comm_split(working_, rank_ < count ? 0 : 1, rank_, &working_);
    count_on_machine_ = size_on_machine(working_);
  }

  void send(std::span<const double> values, int to, int tag) override {
    in_pieces(values, [&](const double* piece, int count) {
      MPI_Isend(piece, count, MPI_DOUBLE, to, tag, working_, &requests_.emplace_back());
      ++sent_less_received_;
    });
  }

  void receive(std::span<double> values, int from, int tag) override {
    in_pieces(values, [&](double* piece, int count) {
      MPI_Irecv(piece, count, MPI_DOUBLE, from, tag, working_, &requests_.emplace_back());
      --sent_less_received_;
    });
  }

  void combine(std::span<double> values, Combination how) override {
    in_pieces(values, [&](double* piece, int count) {
      MPI_Iallreduce(MPI_IN_PLACE, piece, count, MPI_DOUBLE,
                     how == Combination::Sum ? MPI_SUM : MPI_MAX, working_,
                     &requests_.emplace_back());
    });
  }

  bool is_done() override {
    int are_done = 0;
    statuses_.resize(requests_.size());
    MPI_Testall(static_cast<int>(requests_.size()), requests_.data(), &are_done, statuses_.data());
    if (are_done == 0) {
      pauses_.take_one();
      return false;
    }
    pauses_.end_wait();
    requests_.clear();
    return true;
  }

  void raise_alarm() override {
    for (int rank = 0; rank < size_of(farewell_); ++rank) {
      if (rank != rank_)
        MPI_Isend(nullptr, 0, MPI_BYTE, rank, 0, farewell_, &alarms_.emplace_back());
    }
  }

  bool hears_alarm() override {
    int has_arrived = 0;
    MPI_Iprobe(MPI_ANY_SOURCE, 0, farewell_, &has_arrived, MPI_STATUS_IGNORE);
    return has_arrived != 0;
  }

  void begin_farewell() override {
    const int own_alarm = alarms_.empty() ? 0 : 1;
    const bool is_busy = !requests_.empty() || file_ != MPI_FILE_NULL;
    std::array<std::int64_t, 3> totals = {is_busy ? 1 : 0, sent_less_received_, own_alarm};
    requests_.clear();
    working_ = farewell_;
    MPI_Iallreduce(MPI_IN_PLACE, totals.data(), totals.size(), MPI_INT64_T, MPI_SUM, working_,
                   &requests_.emplace_back());
    wait();
    const auto [busy_ranks, unreceived, alarms] = totals;
    has_loose_ends_ = busy_ranks > 0 || unreceived != 0;

    requests_ = alarms_;
    for (std::int64_t heard = own_alarm; heard < alarms; ++heard)
      MPI_Irecv(nullptr, 0, MPI_BYTE, MPI_ANY_SOURCE, 0, farewell_, &requests_.emplace_back());
    wait();
  }

  // Each rank opens the file by itself, so that none can hang in a call that another never makes.
  // MPI would take what stands before a colon for a kind of file system.
  int open_file(const char* path) override {
    const std::string name = path;
    const std::string plain = name.find(':') == std::string::npos ? name : "ufs:" + name;
    return error_number_of(
        MPI_File_open(MPI_COMM_SELF, plain.c_str(), MPI_MODE_WRONLY, MPI_INFO_NULL, &file_));
  }

  int write_at(std::int64_t byte, std::span<const double> values) override {
    const int count = static_cast<int>(values.size());
    MPI_Status status;
    const int code = MPI_File_write_at(file_, byte, values.data(), count, MPI_DOUBLE, &status);
    if (code != MPI_SUCCESS) return error_number_of(code);
    int written = 0;
    MPI_Get_count(&status, MPI_DOUBLE, &written);
    return written == count ? 0 : ENOSPC;
  }

  int close_file() override { return error_number_of(MPI_File_close(&file_)); }

 private:
  void wait() {
    while (!is_done()) {
    }
  }

  int rank_ = 0;
  int count_on_machine_ = 1;
  bool has_loose_ends_ = false;          // on any rank
  std::int64_t sent_less_received_ = 0;  // messages
  MPI_Comm working_ = MPI_COMM_WORLD;
  MPI_Comm farewell_ = MPI_COMM_NULL;  // it carries the alarms too
  MPI_File file_ = MPI_FILE_NULL;
  std::vector<MPI_Request> requests_;
  std::vector<MPI_Request> alarms_;
  std::vector<MPI_Status> statuses_;
  Pauses pauses_;
};

}  // namespace
}  // namespace pdec::runtime

extern "C" pdec::runtime::Network* pdec_make_network() { return new pdec::runtime::MpiNetwork(); }
