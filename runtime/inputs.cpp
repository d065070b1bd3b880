#include "runtime/inputs.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <boost/math/special_functions/expint.hpp>
#include <cmath>

#include "runtime/axis.h"
#include "runtime/failure.h"
#include "runtime/memory.h"

namespace pdec::runtime {
namespace {

double expint(double x) {
  if (x > 0) return boost::math::expint(1, x);
  return x == 0 ? HUGE_VAL : NAN;
}

std::span<const std::int32_t> axes_of(const PdecInput& data) {
  return {data.axes, static_cast<std::size_t>(data.argument_count)};
}

// Beyond an end, data repeat their outermost value.
double datum(const PdecFrame& frame, const Lookups& lookups, int input,
             std::span<const double> numbers) {
  std::int64_t position = 0;
  for (std::size_t index = 0; index < numbers.size(); ++index) {
    const int axis = lookups.descriptor.inputs[input].axes[index];
    const std::int64_t count = frame.points[axis];
    const auto number = static_cast<std::int64_t>(numbers[index]);
    const bool wraps = lookups.descriptor.axes[axis].is_periodic != 0;
    position = position * count +
               (wraps ? wrapped(number, count) : std::clamp<std::int64_t>(number, 0, count - 1));
  }
  return lookups.inputs[input]->numbers()[position];
}

void look_up(const PdecFrame* frame, std::int32_t input, std::uint32_t slopes, std::int32_t lanes,
             double* values) {
  const Lookups& lookups = *static_cast<const Lookups*>(frame->inputs);
  const PdecInput& description = lookups.descriptor.inputs[input];
  std::array<double, PDEC_MAX_AXES> room;
  const std::span arguments(room.data(), description.argument_count);
  for (int lane = 0; lane < lanes; ++lane) {
    for (std::size_t index = 0; index < arguments.size(); ++index)
      arguments[index] = values[index * lanes + lane];
    values[lane] = description.kind == PDEC_TABLE
                       ? lookups.inputs[input]->between_knots(arguments, slopes)
                       : datum(*frame, lookups, input, arguments);
  }
}

// A CSV file has only rows and columns, however many the axes are.
bool fits(const formats::Shape& shape, const formats::Shape& needed) {
  if (shape.size() != 2 || needed.size() <= 2) return shape == needed;
  double columns = 1;
  for (const std::int64_t extent : std::span(needed).subspan(1))
    columns *= static_cast<double>(extent);
  return shape[0] == needed[0] && static_cast<double>(shape[1]) == columns;
}

formats::Gridded refined_along(const formats::Gridded& coarse, std::size_t argument,
                               const PdecAxis& axis, std::int64_t points, std::int64_t factor) {
  formats::Gridded fine{coarse.shape};
  fine.shape[argument] = points;
  const std::int64_t length = coarse.shape[argument];
  const std::int64_t inner = formats::count_of(
      {coarse.shape.begin() + static_cast<std::ptrdiff_t>(argument) + 1, coarse.shape.end()});
  check_memory(
      static_cast<double>(coarse.values.size() * sizeof(double)) * static_cast<double>(factor),
      "refining these data", axis.site);
  fine.values.reserve(formats::count_of(fine.shape));
  for (std::int64_t block = 0; block < std::ssize(coarse.values); block += length * inner) {
    for (std::int64_t point = 0; point < points; ++point) {
      const double* below = &coarse.values[block + point / factor * inner];
      const double* above = &coarse.values[block + (point / factor + 1) % length * inner];
      const double share = axis.has_cells != 0
                               ? 0
                               : static_cast<double>(point % factor) / static_cast<double>(factor);
      for (std::int64_t index = 0; index < inner; ++index)
        fine.values.push_back(std::lerp(below[index], above[index], share));
    }
  }
  return fine;
}

Failure wrong_shape(const PdecInput& data, const formats::Shape& shape,
                    const formats::Shape& needed, const PdecDescriptor& descriptor) {
  std::string names;
  for (const int axis : axes_of(data))
    names += fmt::format("{}{}", names.empty() ? "" : ", ", descriptor.axes[axis].name);
  const bool is_transposed =
      std::ranges::equal(shape.rbegin(), shape.rend(), needed.begin(), needed.end());
  return {
      Failure::Kind::BadProgram, data.site,
      fmt::format("'{}' has {} values, but {}({}) needs {}", data.file, formats::shape_text(shape),
                  data.name, names, formats::shape_text(needed)),
      is_transposed
          ? "rows follow the first axis: transpose the file, or name the axes in the other order"
          : "data have a value for each point, fixed ones too; a 'table' serves any grid"};
}

const PdecInput* first_misfit(const PdecDescriptor& descriptor, const Given& given,
                              std::span<const double> scalars) {
  for (int index = 0; index < descriptor.input_count; ++index) {
    const PdecInput& input = descriptor.inputs[index];
    if (input.kind == PDEC_DATA &&
        !fits(given.inputs[index]->shape, needed_shape(input, descriptor, scalars)))
      return &input;
  }
  return nullptr;
}

}  // namespace

PdecFrame frame_of_constants(double* scalars, const Lookups& lookups) {
  return {.scalars = scalars, .expint = expint, .look_up = look_up, .inputs = &lookups};
}

std::vector<double> constants_of(const PdecDescriptor& descriptor, const Given& given) {
  std::vector<double> scalars(descriptor.array_count);
  for (int index = 0; index < descriptor.parameter_count; ++index) {
    scalars[descriptor.parameters[index].given_id] = given.parameters[index];
  }
  scalars[descriptor.refinement_id] = static_cast<double>(given.refinement.in_time);
  const Lookups lookups{descriptor, given.inputs};
  const PdecFrame frame = frame_of_constants(scalars.data(), lookups);
  descriptor.constants(&frame, nullptr, nullptr);
  return scalars;
}

formats::Shape needed_shape(const PdecInput& data, const PdecDescriptor& descriptor,
                            std::span<const double> scalars) {
  formats::Shape shape;
  for (const int axis : axes_of(data))
    shape.push_back(size_of_axis(descriptor.axes[axis], scalars.data(), 1).points);
  return shape;
}

const PdecInput* misfit(const PdecDescriptor& descriptor, const Given& given) {
  if (descriptor.input_count == 0) return nullptr;
  return first_misfit(descriptor, given, constants_of(descriptor, given));
}

Given fitted(const PdecDescriptor& descriptor, Given given) {
  if (descriptor.input_count == 0) return given;
  const std::vector<double> scalars = constants_of(descriptor, given);
  if (const PdecInput* data = first_misfit(descriptor, given, scalars)) {
    throw wrong_shape(*data, given.inputs[data - descriptor.inputs]->shape,
                      needed_shape(*data, descriptor, scalars), descriptor);
  }
  const std::int64_t factor = given.refinement.in_space;
  for (int index = 0; index < descriptor.input_count; ++index) {
    const PdecInput& data = descriptor.inputs[index];
    if (data.kind != PDEC_DATA || factor == 1) continue;
    formats::Gridded values{needed_shape(data, descriptor, scalars), given.inputs[index]->values};
    for (int argument = 0; argument < data.argument_count; ++argument) {
      const PdecAxis& axis = descriptor.axes[data.axes[argument]];
      values = refined_along(values, argument, axis,
                             size_of_axis(axis, scalars.data(), factor).points, factor);
    }
    given.inputs[index] = std::make_shared<const formats::Gridded>(std::move(values));
  }
  return given;
}

}  // namespace pdec::runtime
