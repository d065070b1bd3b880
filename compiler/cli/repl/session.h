// A program that is being written, and its run. A member that throws an Error changes nothing,
// except that a step that fails returns to the start.
#pragma once

#include "compiler/cli/commands.h"
#include "compiler/cli/repl/draft.h"
#include "compiler/driver/admission.h"
#include "compiler/driver/code_store.h"
#include "runner/plot/picture.h"
#include "runner/recorder.h"

namespace pdec::repl {

class Session {
 public:
  Session(Target target, RunOptions options);

  void enter(const Source& statement);
  // Undoes the last `enter`, and enters this instead.
  void enter_again(const Source& statement);
  // A file with a problem of its own replaces the program. Any other is added to it.
  void load(const Source& source);
  std::string remove(std::string_view beginning);
  void forget_set_aside() { state_.set_aside.clear(); }
  const Draft& draft() const { return state_.draft; }
  const Target& target() const { return target_; }

  void return_to_start() { state_.run.reset(); }
  // An Interruption stops it early. At the end it writes the files.
  void advance(std::int64_t steps);
  Simulation& simulation() { return started(state_).simulation; }

  // These take the current state.
  double evaluate(const syntax::Expression& expression);
  Picture picture(syntax::Output plot);

  Compilation compilation() const { return compile(resolve(state_.draft.file()), {}); }
  Inspection check();

 private:
  struct Run {
    Runnable runnable;
    Simulation simulation;
    bool is_admitted = false;
    std::optional<Recorder> recorder;  // from its first step on
  };

  struct State {
    Draft draft;
    // Statements that the program cannot take as it is, but may after the next ones.
    std::vector<Entry> set_aside;
    std::shared_ptr<CodeStore> store;
    std::shared_ptr<Run> run;      // none at the start, until it is needed
    bool has_new_outputs = false;  // which the run does not have
  };

  void edit(State state, const std::vector<Entry>& entries);
  bool accepts_set_aside(State state, const std::vector<Entry>& entries);
  Effect add(const std::vector<Entry>& entries, State& state) const;
  void apply(Change change, State& state) const;
  std::shared_ptr<Run> new_run(const State& state) const;
  // Compiles and sets up the state's run if need be. Throws an Error if the program is not ready.
  Run& started(State& state) const;
  bool can_start(State& state) const;
  std::shared_ptr<const syntax::File> program_with(syntax::Statement statement) const;
  // A simulation that takes no steps, and holds the current state for `program`'s prints and plots.
  Simulation observer(Program program) const;

  Target target_;
  RunOptions options_;
  State state_;
  State before_last_;  // the statements before the last `enter`; it has no store and no run
};

}  // namespace pdec::repl
