#include "runner/views.h"

namespace pdec {

std::vector<const PdecOutput*> views_of_file(int file, const runtime::Solver& solver) {
  std::vector<const PdecOutput*> views;
  for (const PdecOutput& output : solver.outputs()) {
    if (output.kind == PDEC_VIEW && output.file == file) views.push_back(&output);
  }
  return views;
}

formats::Shape shape_of_view(const PdecOutput& view, const runtime::Solver& solver) {
  formats::Shape shape;
  for (const int axis : runtime::axes_of_view(view, solver.storage().descriptor()))
    shape.push_back(solver.axes()[axis].points().size());
  return shape;
}

formats::Recording live_recording(int file, runtime::Solver& solver) {
  const std::vector<const PdecOutput*> views = views_of_file(file, solver);
  formats::Recording recording;
  for (const int index : runtime::axes_of_view(*views.front(), solver.storage().descriptor())) {
    const runtime::Axis& axis = solver.axes()[index];
    const double* positions = axis.table(PDEC_POSITION);
    recording.axes.push_back(
        {axis.name(), {positions, positions + axis.points().end}, axis.from(), axis.to()});
  }
  for (const PdecOutput* view : views) recording.names.emplace_back(view->name);
  recording.read = [views, &solver](std::size_t /*frame*/, std::size_t name,
                                    const formats::ValueSink& take) {
    solver.read(*views[name], take);
  };
  return recording;
}

Picture picture_of(int file, runtime::Solver& solver) {
  const formats::Recording recording = live_recording(file, solver);
  const std::string slice =
      runtime::slice_text(*views_of_file(file, solver).front(), solver.storage());
  return {recording.names.front() + (slice.empty() ? "" : " at " + slice), recording.axes,
          recording.values(0, 0)};
}

}  // namespace pdec
