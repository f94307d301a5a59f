// Simulations on MPI's ranks. Hidden, since every rank must run it: CMakeLists.txt starts it with the launcher.
#include "cli/ranks.hpp"
#include "ranks/agreement.hpp"

namespace vlaskew::test {

TEST_CASE("MPI's ranks agree with one process, in the shapes of the CPU and of a GPU", "[.mpi]") {
  const std::unique_ptr<cli::World> world = cli::join_ranks();
  REQUIRE(world != nullptr);
  int count = 0;
  const auto check = [&](const Problem& problem, const std::string& description) {
    // Half of them on an even count of ranks, and the others on an odd one.
    if (++count % 2 != world->size() % 2) return;
    const bool is_vector = !build_info().gpu && count % 4 < 2;
    const Execution execution = {is_vector ? Shape::vector : Shape::grid, 1, 1, world.get()};
    const Ending whole = ending_of(problem, {Shape::automatic, 1});
    const std::string found = differences(problem, whole, ending_of(problem, execution), world.get());
    CAPTURE(description, found);
    CHECK(found.empty());
  };
  each_case(100 + world->size(), check);
  each_bounded_case(100 + world->size(), check);
}

}  // namespace vlaskew::test
