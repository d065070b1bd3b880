#include "compiler/cli/repl/session.h"

#include <algorithm>
#include <cmath>

#include "compiler/cli/notes.h"
#include "runner/views.h"

namespace pdec::repl {
namespace {

// Beyond two axes, a plot takes the middle of the last ones.
void complete_slice(syntax::Output& plot, const Program& program) {
  for (auto axis = program.axes.rbegin(); program.axes.size() > plot.slice.size() + 2; ++axis) {
    const auto is_own = [&](const syntax::Definition& cut) { return cut.name.text == axis->name; };
    if (std::ranges::any_of(plot.slice, is_own)) continue;
    const double middle = evaluate((axis->from + axis->to) / 2, program.known).value();
    plot.slice.push_back({{axis->name, plot.span},
                          syntax::Expression{.number = middle, .span = plot.span},
                          plot.span});
  }
}

}  // namespace

Session::Session(Target target, RunOptions options)
    : target_(std::move(target)), options_(std::move(options)) {
  apply(Change::Problem, state_);
}

// ---- The program

void Session::enter(const Source& statement) {
  before_last_ = {state_.draft, state_.set_aside};
  edit(state_, entries_of(statement));
}

void Session::enter_again(const Source& statement) {
  State state = state_;
  state.draft = before_last_.draft;
  state.set_aside = before_last_.set_aside;
  edit(std::move(state), entries_of(statement));
}

void Session::load(const Source& source) {
  std::vector<Entry> entries = entries_of(source);
  const auto holds = [&](auto test) { return std::ranges::any_of(entries, std::mem_fn(test)); };
  if (!holds(&Entry::is<syntax::Axis>) || !holds(&Entry::is<syntax::Field>))
    return edit(state_, entries);
  state_ = {Draft(std::move(entries))};
  apply(Change::Problem, state_);
}

std::string Session::remove(std::string_view beginning) {
  Draft shorter = state_.draft;
  std::string text = shorter.remove(beginning);
  state_.draft = std::move(shorter);
  apply(Change::Problem, state_);
  return text;
}

// A program is incomplete while it is being written, so only an edit that would spoil a working
// one is refused.
void Session::edit(State state, const std::vector<Entry>& entries) {
  if (accepts_set_aside(state, entries)) return;
  State before = state;
  const Effect effect = add(entries, state);
  try {
    if (effect.replaces || effect.change == Change::Outputs) started(state);
  } catch (const Error&) {
    if (can_start(before)) {
      if (effect.change == Change::Problem)
        std::ranges::copy(entries, std::back_inserter(state_.set_aside));
      throw;
    }
  }
  state_ = std::move(state);
}

// Some changes take several statements, as a wave equation needs its own kind of scheme.
bool Session::accepts_set_aside(State state, const std::vector<Entry>& entries) {
  std::vector<Entry> earlier = std::exchange(state.set_aside, {});
  if (earlier.empty()) return false;
  try {
    add(earlier, state);
    add(entries, state);
    started(state);
  } catch (const Error&) {
    return false;
  }
  state_ = std::move(state);
  const std::string text = state_.draft.text_in(".");
  for (const Entry& entry : earlier) {
    if (text.find(entry.text) != std::string::npos)
      write_note(fmt::format("the program now takes '{}'", entry.text));
  }
  return true;
}

Effect Session::add(const std::vector<Entry>& entries, State& state) const {
  Effect all;
  for (const Entry& entry : entries) all |= state.draft.add(entry);
  apply(all.change, state);
  return all;
}

void Session::apply(Change change, State& state) const {
  if (change == Change::Nothing) return;
  if (change != Change::Values) state.store = std::make_shared<CodeStore>(target_);
  const bool keeps_run =
      change == Change::Outputs && state.run && state.run->simulation.solver().steps_taken() > 0;
  if (!keeps_run) state.run.reset();
  state.has_new_outputs = keeps_run;
}

// ---- The run

std::shared_ptr<Session::Run> Session::new_run(const State& state) const {
  Runnable runnable = state.store->prepare(resolve(state.draft.file()), {});
  Simulation simulation(runnable.compilation.program, runnable.code, options_.threads);
  return std::make_shared<Run>(Run{std::move(runnable), std::move(simulation)});
}

Session::Run& Session::started(State& state) const {
  if (state.run && !state.has_new_outputs) return *state.run;
  const std::shared_ptr<Run> run = new_run(state);
  if (state.run) {
    run->simulation.with_solver([&](runtime::Solver& solver) {
      solver.take_over(state.run->simulation.solver());
      run->recorder.emplace(solver, options_.folder).take_over(state.run->recorder.value());
    });
    run->is_admitted = true;
  }
  state.run = run;
  state.has_new_outputs = false;
  return *run;
}

bool Session::can_start(State& state) const {
  try {
    started(state);
    return true;
  } catch (const Error&) {
    return false;
  }
}

void Session::advance(std::int64_t steps) {
  Run& run = started(state_);
  const std::shared_ptr<Run> kept = state_.run;  // `run` must outlive the reset below
  if (!run.is_admitted) {
    write_notes(run.runnable.compilation);
    write_warnings(admit(run.runnable.compilation, run.simulation, options_.unstable));
    run.is_admitted = true;
  }
  run.simulation.with_solver([&](runtime::Solver& solver) {
    Recorder& recorder =
        run.recorder ? *run.recorder : run.recorder.emplace(solver, options_.folder);
    try {
      take_steps(solver, steps, {&recorder});
    } catch (...) {
      state_.run.reset();
      throw;
    }
    if (solver.is_finished()) recorder.write_files(solver);
  });
}

Inspection Session::check() {
  const std::shared_ptr<Run> fresh = new_run(state_);
  write_notes(fresh->runnable.compilation);
  return inspect(fresh->runnable.compilation, fresh->simulation);
}

// ---- Looking at the state

std::shared_ptr<const syntax::File> Session::program_with(syntax::Statement statement) const {
  syntax::File file = *state_.draft.file();
  file.statements.push_back(std::move(statement));
  return std::make_shared<const syntax::File>(std::move(file));
}

Simulation Session::observer(Program program) const {
  for (Field& field : program.fields) field.exact.reset();
  const Compilation compilation = compile(std::move(program), {});
  Simulation simulation(compilation.program,
                        compile_in_memory(without_steps(compilation.plan), target_), 1);
  if (state_.run)
    simulation.with_solver(
        [&](runtime::Solver& solver) { solver.take_over(state_.run->simulation.solver()); });
  return simulation;
}

double Session::evaluate(const syntax::Expression& expression) {
  const auto text = program_with(syntax::Print{{"this expression", expression.span}, expression});
  const Program sketched = resolve_sketch(text).program;
  if (const std::optional<double> value =
          pdec::evaluate(sketched.prints.back().value.value, sketched.known)) {
    if (std::isfinite(*value)) return *value;
    throw Error(expression.span, "this expression is not finite");
  }
  Program program = resolve(text);
  program.prints = {program.prints.back()};
  program.files.clear();
  return observer(std::move(program)).results().prints.front().second;
}

Picture Session::picture(syntax::Output plot) {
  complete_slice(plot, resolve(state_.draft.file()));
  if (plot.values.size() > 1)
    throw Error(plot.values[1].span, "the terminal shows one expression at a time");
  Program program = resolve(program_with(plot));
  program.prints.clear();
  program.files = {program.files.back()};
  const Expr view = program.files.front().views.front().value.value;
  if (view->domain == program.all_axes())
    throw Error(plot.slice.back().span, "this leaves no axis to plot along");
  return observer(std::move(program)).with_solver([](runtime::Solver& solver) {
    return picture_of(0, solver);
  });
}

}  // namespace pdec::repl
