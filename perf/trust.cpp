// What it costs to know that an answer is right: the resolution monitor, and the search for its settings.
#include "app/recording/schedule.hpp"
#include "harness.hpp"
#include "vlaskew/accuracy.hpp"
#include "vlaskew/examples.hpp"

namespace vlaskew::perf {
namespace {

/// Steps, and measures what a run would write, without the writing.
TimedWork measured_run(const Configuration& configuration) {
  return [configuration](long count) {
    const Schedule schedule(configuration);
    double seconds = 0;
    for (long run = 0; run < count; ++run) {
      Simulation simulation(configuration.problem);
      seconds += seconds_of([&] {
        while (!simulation.finished()) {
          simulation.advance(schedule.free_steps(simulation.steps_taken()));
          const Due due = schedule.at(simulation.steps_taken());
          if (due.row || due.maps) static_cast<void>(due.maps ? simulation.diagnostics() : simulation.totals());
        }
        simulation.wait();
      });
    }
    return seconds;
  };
}

}  // namespace

void measure_trust(Report& report) {
  for (const std::string name :
       {"fast_two_stream", "fast_nonlinear_landau", "production", "linear_landau", "weibel", "landau_2d"}) {
    Configuration watched = parse_configuration(example(name).text, name), unwatched = watched;
    unwatched.problem.watched = false;
    const auto seconds = best_times({measured_run(watched), measured_run(unwatched), whole_run(unwatched.problem)});
    report.add("watch", name,
               {{"seconds", seconds[0]},
                {"over_unwatched", seconds[0] / seconds[1]},
                {"over_steps", seconds[0] / seconds[2]}});
  }
  for (const std::string name : {"fast_two_stream", "long_nonlinear_landau", "production", "weibel", "landau_2d"}) {
    Configuration open = parse_configuration(example(name).text, name);
    open.problem.request.emplace().species.resize(open.problem.species.size());
    for (Species& species : open.problem.species) {
      species.scale.reset();
      for (VelocityAxis& axis : species.transverse) axis.scale.reset();
    }
    Choice choice;
    const double seconds = seconds_of([&] { choice = choose_settings(open); });
    report.add("search", name,
               {{"seconds", seconds},
                {"last_runs", seconds / best_times({measured_run(choice.configuration)}, 2)[0]},
                {"estimate", choice.estimate.error}});
  }
}

}  // namespace vlaskew::perf
