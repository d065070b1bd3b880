#include "runner/errors.h"

#include <unistd.h>

#include <cstdio>
#include <cstdlib>

#include "formats/file_error.h"

namespace pdec {

bool has_colour(int file_descriptor) {
  const char* no_colour = std::getenv("NO_COLOR");
  return isatty(file_descriptor) != 0 && (no_colour == nullptr || *no_colour == '\0');
}

Error error_of(const runtime::Failure& failure, const Span& place) {
  return Error(place, "{}", failure.what())
      .help("{}", failure.help())
      .exits_with(static_cast<ExitCode>(failure.kind()));
}

void write_error(const Error& error) {
  std::fputs(error.render(has_colour(STDERR_FILENO) ? Colour::On : Colour::Off).c_str(), stderr);
}

std::optional<Error> error_from(const std::function<void()>& action) {
  try {
    action();
    return std::nullopt;
  } catch (const Error& error) {
    return error;
  } catch (const runtime::Failure& failure) {
    return error_of(failure, {});
  } catch (const formats::FileError& failure) {
    return Error({}, "{}", failure.what()).help("{}", failure.help());
  } catch (const std::bad_alloc&) {
    return Error({}, "there is not enough memory for this program");
  } catch (const std::exception& fault) {
    return Error({}, "internal error: {}", fault.what())
        .help("this is a fault of pdec; please report it with the program");
  }
}

int reporting_errors(const std::function<void()>& action) {
  const std::optional<Error> error = error_from(action);
  if (!error) return 0;
  write_error(*error);
  return static_cast<int>(error->exit_code());
}

}  // namespace pdec
