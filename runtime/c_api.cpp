// The C API of a built solver. `pdec build` gives each `pdec_` name the solver's own prefix, and
// hides all others.
#include <array>
#include <cmath>
#include <cstdio>
#include <new>

#include "runtime/built_solver.h"

extern "C" const PdecManifest pdec_manifest;

namespace pdec::runtime {

struct Handle {
  BuiltSolver solver{pdec_manifest};
  // A failed allocation must be reported without another.
  std::array<char, 2048> error{};
};

namespace {

void note_error(Handle& handle, const char* place, const char* what, const char* help) {
  std::snprintf(handle.error.data(), handle.error.size(), "%s%s%s%s%s", place,
                *place == '\0' ? "" : ": ", what, *help == '\0' ? "" : "; ", help);
}

// Returns 0, or the exit code of what `action` throws.
template <typename Action>
int attempt(Handle* handle, const Action& action) noexcept {
  if (handle == nullptr) return static_cast<int>(Failure::Kind::BadRequest);
  try {
    action(handle->solver);
    return 0;
  } catch (const Failure& failure) {
    note_error(*handle, place_of(failure, pdec_manifest), failure.what(), failure.help().c_str());
    return static_cast<int>(failure.kind());
  } catch (const std::bad_alloc&) {
    note_error(*handle, "", "there is not enough memory", "");
  } catch (const std::exception& fault) {
    note_error(*handle, "internal error", fault.what(), "");
  }
  return static_cast<int>(Failure::Kind::BadProgram);
}

// A call that returns a code also clears the message of an earlier one.
template <typename Action>
int request(Handle* handle, const Action& action) noexcept {
  if (handle != nullptr) handle->error.front() = '\0';
  return attempt(handle, action);
}

template <typename Pointee>
Pointee* not_null(Pointee* pointer, const std::string& what) {
  if (pointer != nullptr) return pointer;
  throw Failure(Failure::Kind::BadRequest, PDEC_NONE, what + " is a null pointer");
}

std::string_view name_at(const char* name) { return not_null(name, "the name"); }

template <typename Number>
std::span<Number> array_at(Number* values, std::size_t count) {
  return {not_null(values, "the array"), count};
}

}  // namespace

extern "C" {

Handle* pdec_create() noexcept {
  try {
    auto* handle = new Handle;
    attempt(handle, [](BuiltSolver& solver) { solver.solver(); });
    return handle;
  } catch (const std::bad_alloc&) {
    return nullptr;
  }
}

void pdec_destroy(Handle* handle) noexcept { delete handle; }

int pdec_set(Handle* handle, const char* parameter, double value) noexcept {
  return request(handle, [&](BuiltSolver& solver) { solver.set(name_at(parameter), value); });
}

int pdec_set_data(Handle* handle, const char* name, const double* values,
                  std::size_t count) noexcept {
  return request(handle, [&](BuiltSolver& solver) {
    solver.set_data(name_at(name), array_at(values, count));
  });
}

int pdec_set_field(Handle* handle, const char* field, const double* values,
                   std::size_t count) noexcept {
  return request(handle, [&](BuiltSolver& solver) {
    solver.set_field(name_at(field), array_at(values, count));
  });
}

int pdec_set_threads(Handle* handle, int threads) noexcept {
  return request(handle, [&](BuiltSolver& solver) { solver.set_threads(threads); });
}

int pdec_step(Handle* handle, long steps) noexcept {
  return request(handle, [&](BuiltSolver& solver) { solver.advance(steps); });
}

int pdec_run(Handle* handle) noexcept {
  return request(handle, [](BuiltSolver& solver) { solver.advance(INT64_MAX); });
}

double pdec_time(Handle* handle) noexcept {
  double time = NAN;
  attempt(handle, [&](BuiltSolver& solver) { time = solver.solver().time(); });
  return time;
}

std::size_t pdec_extent(Handle* handle, int axis) noexcept {
  std::size_t points = 0;
  attempt(handle, [&](BuiltSolver& solver) { points = solver.axis(axis).points().size(); });
  return points;
}

int pdec_axis(Handle* handle, int axis, double* out, std::size_t count) noexcept {
  return request(handle,
                 [&](BuiltSolver& solver) { solver.copy_axis(axis, array_at(out, count)); });
}

int pdec_field(Handle* handle, const char* field, double* out, std::size_t count) noexcept {
  return request(handle, [&](BuiltSolver& solver) {
    solver.copy_field(name_at(field), array_at(out, count));
  });
}

int pdec_result(Handle* handle, const char* print, double* out) noexcept {
  return request(handle, [&](BuiltSolver& solver) {
    *not_null(out, "the place for the result") = solver.result(name_at(print));
  });
}

const char* pdec_error(Handle* handle) noexcept {
  return handle == nullptr ? "the solver is a null pointer" : handle->error.data();
}

}  // extern "C"

}  // namespace pdec::runtime
