// The one place where errors become text and exit codes.
#pragma once

#include <functional>
#include <optional>

#include "dsl/diagnostic.h"
#include "runtime/failure.h"

namespace pdec {

// Whether a stream is a terminal, and NO_COLOR is not set.
bool has_colour(int file_descriptor);

Error error_of(const runtime::Failure& failure, const Span& place);

void write_error(const Error& error);

// What `action` throws, as an Error. Interrupted and Abandoned are no errors, and pass through.
std::optional<Error> error_from(const std::function<void()>& action);

// Writes what `action` throws to standard error. Returns the exit code.
int reporting_errors(const std::function<void()>& action);

}  // namespace pdec
