#include <fmt/core.h>
#include <mpi.h>
#if defined(OPEN_MPI) && __has_include(<mpi-ext.h>)
#include <mpi-ext.h>
#endif

#include <algorithm>
#include <chrono>
#include <iostream>
#include <numeric>
#include <thread>

#include "cli/commands.hpp"
#include "cli/ranks.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::cli {
namespace {

using namespace std::chrono_literals;

constexpr int request_tag = 1;
constexpr int answer_tag = 2;

std::string version_of_mpi() {
  std::string version(MPI_MAX_LIBRARY_VERSION_STRING, '\0');
  int length = 0;
  MPI_Get_library_version(version.data(), &length);
  return version.substr(0, version.find('\0'));
}

/// By Open MPI's queries, or by MPICH's.
std::optional<bool> mpi_reaches_gpu() {
  [[maybe_unused]] const std::string backend = build_info().backend;
#ifdef MPIX_CUDA_AWARE_SUPPORT
  if (backend == "Cuda") return MPIX_Query_cuda_support() != 0;
#endif
#ifdef MPIX_ROCM_AWARE_SUPPORT
  if (backend == "HIP") return MPIX_Query_rocm_support() != 0;
#endif
#if defined(MPIX_GPU_SUPPORT_CUDA) && defined(MPIX_GPU_SUPPORT_HIP)
  int answer = 0;
  if (build_info().gpu && MPIX_GPU_query_support(backend == "Cuda" ? MPIX_GPU_SUPPORT_CUDA : MPIX_GPU_SUPPORT_HIP,
                                                 &answer) == MPI_SUCCESS)
    return answer != 0;
#endif
  return std::nullopt;
}

class MpiWorld : public World {
 public:
  MpiWorld() {
    // For a shared file pointer, which nothing here uses, Open MPI's own way to files keeps a semaphore or a lock
    // file that outlives a kill. ROMIO keeps neither, and so goes first where it is installed.
    setenv("OMPI_MCA_io_ompio_priority", "1", 0);
    setenv("OMPI_MCA_sharedfp", "^sm,lockedfile", 0);
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
    MPI_Comm_dup(MPI_COMM_WORLD, &grid_);
    MPI_Comm_dup(MPI_COMM_WORLD, &failures_);
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &on_this_machine_);
    MPI_Comm_free(&machine);
  }
  ~MpiWorld() override {
    // The launcher may end all ranks as soon as one has left with a status other than 0.
    std::cout.flush();
    std::fflush(stdout);
    wait_for_all();
    MPI_Comm_free(&grid_);
    MPI_Comm_free(&failures_);
    MPI_Finalize();
  }
  MpiWorld(const MpiWorld&) = delete;
  MpiWorld& operator=(const MpiWorld&) = delete;

  // A scan: rank 0 keeps the number of the next member, and answers requests for it between its own work.

  [[nodiscard]] bool leads() const override { return rank_ == 0; }
  [[nodiscard]] int processes() const override { return size_; }

  std::size_t take() override {
    if (leads()) return next_++;
    unsigned long long member = 0;
    MPI_Request answer = MPI_REQUEST_NULL;
    MPI_Irecv(&member, 1, MPI_UNSIGNED_LONG_LONG, 0, answer_tag, MPI_COMM_WORLD, &answer);
    MPI_Send(nullptr, 0, MPI_BYTE, 0, request_tag, MPI_COMM_WORLD);
    while (!is_done(answer)) answer_requests();
    return member;
  }

  void serve() override { answer_requests(); }

  std::vector<std::string> exchange(const std::string& text) override {
    wait_for_all();
    const int length = static_cast<int>(text.size());
    std::vector<int> lengths(size_);
    MPI_Allgather(&length, 1, MPI_INT, lengths.data(), 1, MPI_INT, MPI_COMM_WORLD);
    std::vector<int> offsets(size_ + 1, 0);
    std::partial_sum(lengths.begin(), lengths.end(), offsets.begin() + 1);
    std::string all(offsets.back(), '\0');
    MPI_Allgatherv(text.data(), length, MPI_CHAR, all.data(), lengths.data(), offsets.data(), MPI_CHAR,
                   MPI_COMM_WORLD);
    std::vector<std::string> texts(size_);
    for (int rank = 0; rank < size_; ++rank) texts[rank] = all.substr(offsets[rank], lengths[rank]);
    return texts;
  }

  // One run.

  [[nodiscard]] int rank() const override { return rank_; }
  [[nodiscard]] int size() const override { return size_; }
  [[nodiscard]] int on_this_machine() const override { return on_this_machine_; }
  [[nodiscard]] bool reaches_gpu() const override { return reaches_gpu_; }
  [[nodiscard]] GpuTransport gpu_transport() const override {
    return choose_gpu_transport(version_of_mpi(), mpi_reaches_gpu());
  }
  [[nodiscard]] std::optional<int> communicator() const override { return MPI_Comm_c2f(MPI_COMM_WORLD); }

  // The ranks keep their numbers, since their parts of an initial file have been read by then.
  void arrange(const std::array<int, 3>& counts) override {
    const int slowest_first[] = {counts[2], counts[1], counts[0]}, periodic[] = {1, 1, 1};
    MPI_Comm_free(&grid_);
    MPI_Cart_create(MPI_COMM_WORLD, 3, slowest_first, periodic, 0, &grid_);
    reaches_gpu_ = gpu_transport().is_direct;
  }

  void gather(const void* own, std::size_t bytes, void* all) override {
    MPI_Allgather(own, static_cast<int>(bytes), MPI_BYTE, all, static_cast<int>(bytes), MPI_BYTE, grid_);
  }

  void post(const std::vector<Message>& sent, const std::vector<Message>& received) override {
    start(received, MPI_Irecv);
    start(sent, MPI_Isend);
  }

  void wait() override {
    MPI_Waitall(static_cast<int>(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE);
    requests_.clear();
  }

  void meet_after_failure(const std::string& message) override {
    MPI_Request meeting = MPI_REQUEST_NULL;
    MPI_Ibarrier(failures_, &meeting);
    for (const auto end = std::chrono::steady_clock::now() + failure_timeout; !is_done(meeting);) {
      if (std::chrono::steady_clock::now() > end) abort(fmt::format("on rank {}: {}", rank_, message));
    }
  }

  [[noreturn]] void abort(const std::string& message) override {
    if (message.empty()) std::this_thread::sleep_for(failure_timeout);
    if (!message.empty()) std::cerr << "error: " + message + '\n';
    MPI_Abort(MPI_COMM_WORLD, static_cast<int>(Exit::failed));
    std::_Exit(static_cast<int>(Exit::failed));
  }

 private:
  /// How long a rank that has failed waits for the others. An error that all of them throw follows a collective
  /// call, so they arrive almost at once.
  static constexpr auto failure_timeout = 20s;

  /// MPI's own wait spins, which would take a core from a rank that still works.
  static bool is_done(MPI_Request& request) {
    int done = 0;
    MPI_Test(&request, &done, MPI_STATUS_IGNORE);
    if (done == 0) std::this_thread::sleep_for(250us);
    return done != 0;
  }

  void wait_for_all() {
    MPI_Request arrival = MPI_REQUEST_NULL;
    MPI_Ibarrier(MPI_COMM_WORLD, &arrival);
    while (!is_done(arrival)) answer_requests();
  }

  void answer_requests() {
    while (rank_ == 0) {
      int asked = 0;
      MPI_Status request;
      // The first probe may only bring a message in.
      for (int probe = 0; probe < 2 && asked == 0; ++probe) {
        MPI_Iprobe(MPI_ANY_SOURCE, request_tag, MPI_COMM_WORLD, &asked, &request);
      }
      if (asked == 0) return;
      MPI_Recv(nullptr, 0, MPI_BYTE, request.MPI_SOURCE, request_tag, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
      const unsigned long long member = next_++;
      MPI_Send(&member, 1, MPI_UNSIGNED_LONG_LONG, request.MPI_SOURCE, answer_tag, MPI_COMM_WORLD);
    }
  }

  /// Posts each message in pieces whose bytes an `int` can count.
  template <class Call>
  void start(const std::vector<Message>& messages, Call call) {
    constexpr std::size_t longest = std::size_t{1} << 27;
    for (const Message& message : messages) {
      for (std::size_t first = 0; first < message.count; first += longest) {
        call(message.values + first, static_cast<int>(std::min(longest, message.count - first)), MPI_DOUBLE,
             message.peer, 0, grid_, &requests_.emplace_back());
      }
    }
  }

  int rank_ = 0;
  int size_ = 1;
  int on_this_machine_ = 1;
  bool reaches_gpu_ = false;
  MPI_Comm grid_ = MPI_COMM_NULL;
  MPI_Comm failures_ = MPI_COMM_NULL;  ///< apart from `grid_`, which a failure may leave within any call
  std::vector<MPI_Request> requests_;
  std::size_t next_ = 0;
};

std::string name_of_mpi() {
  const std::string version = version_of_mpi();
  return version.substr(0, version.find_first_of(",\n"));
}

}  // namespace

bool has_mpi() { return true; }

std::unique_ptr<World> join_ranks() {
  if (!launched_with_others()) return nullptr;
  auto world = std::make_unique<MpiWorld>();
  if (world->size() > 1) return world;
  if (launched_processes() < 2 || are_independent()) return nullptr;
  throw InputError(fmt::format(
      "this command was started as several ranks ({}), but each finds itself alone, as rank 0 of 1: the launcher "
      "belongs to another MPI than {}, which this vlaskew was built with. Use that one's mpirun, or srun "
      "with the --mpi that suits it (pmix, pmi2 or cray_shasta); or, if each process has a file of its own, set "
      "VLASKEW_INDEPENDENT=1",
      launched_processes(), name_of_mpi()));
}

}  // namespace vlaskew::cli
