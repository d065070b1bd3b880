// Writes out the plan as the PdecDescriptor of runtime/abi.h, emitting each kernel on the way.
#include <fmt/core.h>

#include <algorithm>
#include <span>

#include "compiler/codegen/constant_record.h"
#include "compiler/codegen/kernels.h"
#include "compiler/codegen/module.h"
#include "compiler/plan/folded.h"
#include "compiler/plan/halos.h"
#include "compiler/plan/row_pairs.h"
#include "compiler/plan/solver.h"
#include "compiler/plan/streams.h"
#include "runtime/abi.h"

namespace pdec {
namespace {

template <typename Container>
int count_of(const Container& container) {
  return static_cast<int>(container.size());
}

template <typename Tag>
int number_of(const std::optional<Id<Tag>>& id) {
  return id ? id->index : PDEC_NONE;
}

PdecSpacing spacing_of(const Axis& axis) {
  if (axis.cluster) return PDEC_CLUSTERED;
  if (axis.map) return PDEC_MAPPED;
  return axis.is_even() ? PDEC_EVEN : PDEC_LISTED;
}

PdecReadingKind kind_of(MeasureKind kind) {
  switch (kind) {
    case MeasureKind::At: return PDEC_AT;
    case MeasureKind::Integral: return PDEC_INTEGRAL;
    case MeasureKind::Maximum: return PDEC_MAXIMUM;
    case MeasureKind::Minimum: return PDEC_MINIMUM;
    case MeasureKind::Flux: return PDEC_FLUX;
    case MeasureKind::Values: return PDEC_VALUES;
    case MeasureKind::EndMaximum: break;
  }
  return PDEC_END_MAXIMUM;
}

PdecOutputKind kind_of(Probe::Kind kind) {
  switch (kind) {
    case Probe::Kind::Print: return PDEC_PRINT;
    case Probe::Kind::Spread: return PDEC_SPREAD;
    case Probe::Kind::MaximumError: return PDEC_MAXIMUM_ERROR;
    case Probe::Kind::L2Error: return PDEC_L2_ERROR;
    case Probe::Kind::View: return PDEC_VIEW;
    case Probe::Kind::Objection: break;
  }
  return PDEC_OBJECTION;
}

PdecInputKind kind_of(Input::Kind kind) {
  switch (kind) {
    case Input::Kind::Data: return PDEC_DATA;
    case Input::Kind::Table: return PDEC_TABLE;
    case Input::Kind::Positions: break;
  }
  return PDEC_POSITIONS;
}

PdecServiceKind kind_of(ServiceKind kind) {
  switch (kind) {
    case ServiceKind::SparseSolve: return PDEC_SPARSE_SOLVE;
    case ServiceKind::SpectralSolve: return PDEC_SPECTRAL_SOLVE;
    case ServiceKind::SpectralDerivative: return PDEC_SPECTRAL_DERIVATIVE;
    case ServiceKind::SlabJoin: return PDEC_SLAB_JOIN;
    case ServiceKind::HandOver: return PDEC_HAND_OVER;
    case ServiceKind::Projection: break;
  }
  return PDEC_PROJECTION;
}

PdecNumberKind kind_of(NumberKind kind) {
  switch (kind) {
    case NumberKind::Norm: return PDEC_NORM;
    case NumberKind::MaxDiagonal: return PDEC_MAX_DIAGONAL;
    case NumberKind::Gamma1: return PDEC_GAMMA1;
    case NumberKind::Gamma2: return PDEC_GAMMA2;
    case NumberKind::Sign: break;
  }
  return PDEC_SIGN;
}

PdecMask mask_of(const Mask& mask) {
  switch (mask.entries) {
    case Mask::Entries::Below: return {PDEC_ENTRIES_BELOW, mask.shift};
    case Mask::Entries::Diagonal: return {PDEC_DIAGONAL_ENTRIES, mask.shift};
    case Mask::Entries::All: break;
  }
  return {PDEC_ALL_ENTRIES, 0};
}

class DescriptorWriter {
 public:
  DescriptorWriter(const Plan& plan, const Target& target, llvm::Module& module)
      : plan_(plan), target_(target), module_(module) {}

  std::vector<Span> write() && {
    Record descriptor(PdecDescriptor{.field_count = count_of(plan_.fields),
                                     .axis_count = count_of(plan_.axes),
                                     .parameter_count = count_of(plan_.parameters),
                                     .array_count = count_of(plan_.arrays.all()),
                                     .start_value_count = count_of(plan_.start_values),
                                     .setup_count = count_of(plan_.setup),
                                     .service_count = count_of(plan_.services),
                                     .number_count = count_of(plan_.numbers),
                                     .reading_count = count_of(plan_.readings),
                                     .output_count = count_of(plan_.outputs),
                                     .file_count = count_of(plan_.files),
                                     .decision_count = count_of(plan_.decided),
                                     .event_count = count_of(plan_.events),
                                     .input_count = count_of(plan_.inputs),
                                     .activity = number_of(plan_.activity),
                                     .slack_id = plan_.slack,
                                     .capacity = number_of(plan_.capacity),
                                     .scratch = most_scratch(),
                                     .now_id = plan_.now,
                                     .refinement_id = plan_.refinement,
                                     .row_id = plan_.row,
                                     .lines_per_block = target_.lines_per_block(),
                                     .cut_axis = plan_.cut ? plan_.cut->axis.index : PDEC_NONE,
                                     .start_slope_count = count_of(plan_.start_slopes),
                                     .time_order = plan_.time_order,
                                     .is_linear = plan_.is_linear});
    descriptor.point(&PdecDescriptor::fields, list(plan_.fields, "fields"))
        .point(&PdecDescriptor::constants, function(plan_.constants, "constants", Heat::Cold))
        .point(&PdecDescriptor::axes, list(plan_.axes, "axes"))
        .point(&PdecDescriptor::parameters, list(plan_.parameters, "parameters"))
        .point(&PdecDescriptor::arrays, list(plan_.arrays.all(), "arrays"))
        .point(&PdecDescriptor::start_slopes, list(plan_.start_slopes, "start_slopes", Heat::Cold))
        .point(&PdecDescriptor::start_values, list(plan_.start_values, "start_values", Heat::Cold))
        .point(&PdecDescriptor::setup, list(plan_.setup, "setup", Heat::Cold))
        .point(&PdecDescriptor::solve, list(std::vector{plan_.solve}, "solve"))
        .point(&PdecDescriptor::start, one_or_null(plan_.start, "start"))
        .point(&PdecDescriptor::time, one_or_null(plan_.time, "time"))
        .point(&PdecDescriptor::steady, one_or_null(plan_.steady, "steady"))
        .point(&PdecDescriptor::matrices, list(plan_.matrices, "matrices"))
        .point(&PdecDescriptor::services, list(plan_.services, "services"))
        .point(&PdecDescriptor::numbers, list(plan_.numbers, "numbers"))
        .point(&PdecDescriptor::readings, list(plan_.readings, "readings"))
        .point(&PdecDescriptor::outputs, list(plan_.outputs, "outputs"))
        .point(&PdecDescriptor::files, list(plan_.files, "files"))
        .point(&PdecDescriptor::events, list(plan_.events, "events"))
        .point(&PdecDescriptor::inputs, list(plan_.inputs, "inputs"))
        .point(&PdecDescriptor::decisions, list(plan_.decided, "decisions"));
    constant_array(module_, std::vector{descriptor}, descriptor_symbol)
        ->setLinkage(llvm::GlobalValue::ExternalLinkage);
    return std::move(sites_);
  }

 private:
  using Emitted = std::pair<Kernel, llvm::Constant*>;

  template <typename Item, typename... Extra>
  llvm::Constant* list(const std::vector<Item>& items, const std::string& name, Extra... extra) {
    std::vector<decltype(record(items.front(), extra...))> records;
    records.reserve(items.size());
    for (const Item& item : items) records.push_back(record(item, extra...));
    return constant_array(module_, records, name);
  }

  template <typename Item, typename... Extra>
  llvm::Constant* one_or_null(const std::optional<Item>& item, const std::string& name,
                              Extra... extra) {
    if (item) return list(std::vector{*item}, name, extra...);
    return null();
  }

  llvm::Constant* null() const {
    return llvm::ConstantPointerNull::get(llvm::PointerType::get(module_.getContext(), 0));
  }

  // Only a solve keeps values between its legs.
  int most_scratch() const {
    int most = 0;
    for (const Turn* turn : plan_.all_turns()) {
      for (const Pass& pass : turn->passes) {
        for (const Kernel& kernel : pass.kernels)
          most = std::max(most, scratch_of(kernel, target_));
      }
    }
    return most;
  }

  Record<PdecAxis> record(const AxisPlan& planned) {
    const Axis& axis = planned.axis;
    Record result(PdecAxis{
        .site = site(axis.span),
        .count_site = site(axis.count.span),
        .has_cells = axis.placement == Placement::Cells,
        .is_periodic = axis.periodic,
        .radial_power = static_cast<int>(axis.radial),
        .is_fixed = {planned.ends.lower == EndKind::Fixed, planned.ends.upper == EndKind::Fixed},
        .halo = planned.halo,
        .reach = planned.reach,
        .spacing = spacing_of(axis),
        .from_id = planned.from,
        .to_id = planned.to,
        .count_id = planned.count,
        .shape_id = planned.shape.empty() ? PDEC_NONE : planned.shape.front().index,
        .shape_count = count_of(planned.shape),
        .input = axis.input.value_or(PDEC_NONE),
        .position_id = number_of(planned.quadrature_position)});
    if (planned.map) result.point(&PdecAxis::map, function(*planned.map, "map", Heat::Cold));
    return result.point(&PdecAxis::name, text(axis.name));
  }

  Record<PdecField> record(const FieldPlan& field) {
    return Record(PdecField{
                      .site = site(field.span),
                      .grid_id = field.grid,
                      .multiplier_id = number_of(field.multiplier),
                      .fixed_ends = {field.fixed_ends.lower.bits(), field.fixed_ends.upper.bits()}})
        .point(&PdecField::name, text(plan_.arrays[field.grid].name));
  }

  Record<PdecParameter> record(const ParameterPlan& parameter) {
    return Record(PdecParameter{.given_id = parameter.given, .value_id = parameter.value})
        .point(&PdecParameter::name, text(plan_.arrays[parameter.value].name));
  }

  Record<PdecDecision> record(const DecisionPlan& decided) {
    return Record(PdecDecision{.site = site(decided.decision.span), .value_id = decided.value})
        .point(&PdecDecision::what, text(decided.decision.what));
  }

  Record<PdecInput> record(const Input& input) {
    PdecInput plain{.kind = kind_of(input.kind),
                    .site = site(input.file.span),
                    .argument_count = static_cast<int>(input.argument_count)};
    std::ranges::copy(input.axes, plain.axes);
    return Record(plain)
        .point(&PdecInput::name, text(input.name))
        .point(&PdecInput::file, text(input.file.text));
  }

  Record<PdecEvent> record(const EventPlan& planned) {
    std::vector<int> time_sites;
    time_sites.reserve(planned.times.size());
    for (const Written& time : planned.event.times) time_sites.push_back(site(time.span));
    return Record(PdecEvent{.time_count = count_of(planned.times),
                            .reading_count = count_of(planned.readings),
                            .pass_count = count_of(planned.passes),
                            .site = site(planned.event.span)})
        .point(&PdecEvent::time_ids, numbers(planned.times))
        .point(&PdecEvent::time_sites, numbers(time_sites))
        .point(&PdecEvent::readings, numbers(planned.readings))
        .point(&PdecEvent::passes, list(planned.passes, "event", Heat::Cold))
        .point(&PdecEvent::result_ids, numbers(planned.results));
  }

  Record<PdecFile> record(const FilePlan& planned) {
    const OutputFile& file = planned.file;
    return Record(PdecFile{.site = site(file.path.span),
                           .every_id = number_of(planned.every),
                           .every_site = file.every ? site(file.every->span) : PDEC_NONE})
        .point(&PdecFile::path, text(file.path.text));
  }

  Record<PdecArray> record(const Array& array) {
    Record result(PdecArray{.axes = array.axes.bits(), .is_row = array.role == Role::Row});
    if (!array.fault.empty()) result.point(&PdecArray::fault, text(array.fault));
    return result;
  }

  Record<PdecTime> record(const TimePlan& time) {
    return Record(PdecTime{.site = site(time.time.span),
                           .steps_site = site(time.time.steps.span),
                           .from_id = time.from,
                           .to_id = time.to,
                           .steps_id = time.steps,
                           .step_id = time.step})
        .point(&PdecTime::name, text(time.time.name));
  }

  Record<PdecStart> record(const StartPlan& start) {
    return Record(PdecStart{.steps_id = start.steps,
                            .steps_site = site(start.start.steps.span),
                            .substeps_id = start.substeps,
                            .substeps_site = site(start.start.substeps.span)})
        .point(&PdecStart::method, list(std::vector{start.method}, "start"));
  }

  Record<PdecSteady> record(const SteadyPlan& steady) {
    const Solve& solve = steady.solve;
    return Record(PdecSteady{.matrix = steady.matrix,
                             .inverts_operator = steady.inverts_operator,
                             .site = site(steady.span),
                             .scheme_site = site(solve.scheme.span),
                             .tolerance_id = steady.tolerance,
                             .tolerance_site = site(solve.tolerance.span),
                             .max_steps_id = steady.max_steps,
                             .max_steps_site = site(solve.max_steps.span)})
        .point(&PdecSteady::residual, list(std::vector{steady.residual}, "residual", Heat::Hot));
  }

  Record<PdecMethod> record(const MethodPlan& method) {
    Record result(PdecMethod{.first_count = count_of(method.firsts),
                             .turn_count = count_of(method.turns),
                             .staggers_ranks = method.staggers_ranks});
    result.point(&PdecMethod::other_ids, numbers(method.other_layer));
    result.point(&PdecMethod::turns, list(method.turns, "turns", Heat::Hot));
    return result.point(&PdecMethod::firsts, list(method.firsts, "firsts", Heat::Cold));
  }

  Record<PdecTurn> record(const Turn& turn, Heat heat) {
    std::vector<llvm::Constant*> iterations;
    iterations.reserve(turn.iterations.size());
    for (const Iteration& iteration : turn.iterations)
      iterations.push_back(list(std::vector{iteration}, "iteration"));
    return Record(PdecTurn{.pass_count = count_of(turn.passes),
                           .update_count = static_cast<int>(turn.update_count)})
        .point(&PdecTurn::result_ids, numbers(turn.results))
        .point(&PdecTurn::passes, list(turn.passes, "passes", heat, std::span(iterations)))
        .point(&PdecTurn::seam, one_or_null(turn.seam, "seam", heat));
  }

  Record<PdecIteration> record(const Iteration& iteration) {
    return Record(PdecIteration{.site = site(iteration.span),
                                .count = iteration.count.value_or(0),
                                .is_newton = iteration.linearization == Linearization::Newton})
        .point(&PdecIteration::residual_ids, numbers(iteration.residual))
        .point(&PdecIteration::change_ids, numbers(iteration.change))
        .point(&PdecIteration::size_ids, numbers(iteration.size))
        .point(&PdecIteration::title, text(iteration.title))
        .point(&PdecIteration::iterate_ids, numbers(iteration.iterate))
        .point(&PdecIteration::next_ids, numbers(iteration.next))
        .point(&PdecIteration::before_ids, numbers(iteration.before));
  }

  Record<PdecMatrix> record(const Matrix& matrix) {
    const auto position_of = [&](FieldId field) {
      return static_cast<int>(std::ranges::find(matrix.fields, field) - matrix.fields.begin());
    };
    std::vector<Record<PdecTerm>> terms;
    for (const auto& [row, reach, masks, inner] : matrix.terms) {
      PdecTerm term{.row = position_of(row),
                    .column = position_of(reach.field),
                    .inner = number_of(inner),
                    .row_id = matrix.kernel.legs.front().stores[terms.size()].array};
      std::ranges::copy(reach.offset, term.offset);
      std::ranges::copy(reach.orders, term.order);
      std::ranges::transform(masks, term.mask, mask_of);
      terms.emplace_back(term);
    }
    std::vector<FieldId> fields = matrix.fields;
    for (FieldId& field : fields) field = original_of(field, plan_.fields.size());
    return Record(PdecMatrix{.term_count = count_of(terms),
                             .field_count = count_of(matrix.fields),
                             .varies_in_time = matrix.varies_in_time,
                             .holds_iterates = matrix.holds_iterates})
        .point(&PdecMatrix::fields, numbers(fields))
        .point(&PdecMatrix::function, function(matrix.kernel, "weights", Heat::Cold))
        .point(&PdecMatrix::terms, constant_array(module_, terms, "terms"));
  }

  Record<PdecService> record(const Service& service) {
    return Record(PdecService{.input_count = count_of(service.inputs),
                              .output_count = count_of(service.outputs),
                              .before_count = service.before_count,
                              .direction = sign_of(service.direction),
                              .is_staggered = service.is_staggered,
                              .kind = kind_of(service.kind),
                              .site = site(service.span),
                              .matrix = number_of(service.matrix),
                              .transformed = service.transformed.bits(),
                              .order = service.order,
                              .mask = mask_of(service.mask)})
        .point(&PdecService::input_ids, numbers(service.inputs))
        .point(&PdecService::output_ids, numbers(service.outputs))
        .point(&PdecService::title, text(service.title));
  }

  Record<PdecNumber> record(const NumberPlan& number) {
    return Record(PdecNumber{.kind = kind_of(number.number->number_kind),
                             .site = site(number.span),
                             .result_id = number.result,
                             .matrix = number.matrix,
                             .relative_to = number_of(number.relative_to),
                             .slope_form = number_of(number.slope_form)});
  }

  Record<PdecPass> record(const Pass& pass, Heat heat, std::span<llvm::Constant*> iterations = {}) {
    if (pass.alone && !target_.shares_passes) return record(*pass.alone, heat, iterations);
    const std::optional<IterationId> iteration = pass.kernels.front().iteration;
    const std::vector<Stream> streams =
        heat == Heat::Hot && target_.prefetches ? streams_of(pass, plan_) : std::vector<Stream>();
    const std::vector<ArrayId> halos = outer_halo(pass, plan_);
    const std::vector<InnerHalo> inner = inner_halos(pass.kernels, plan_);
    return Record(PdecPass{.kernel_count = count_of(pass.kernels),
                           .stream_count = count_of(streams),
                           .halo_count = count_of(halos),
                           .relay = relay_of(pass.kernels.front(), plan_),
                           .has_slabs = pass.has_slabs,
                           .direction = pass.direction ? sign_of(*pass.direction) : 0})
        .point(&PdecPass::alone,
               pass.alone ? list(std::vector{*pass.alone}, "alone", heat, iterations) : null())
        .point(&PdecPass::inner_halo, inner.empty() ? null() : list(inner, "inner_halo"))
        .point(&PdecPass::halo_ids, numbers(halos))
        .point(&PdecPass::streams, list(streams, "streams"))
        .point(&PdecPass::kernels, list(pass.kernels, "kernels", heat))
        .point(&PdecPass::iteration, iteration ? iterations[*iteration] : null())
        .point(&PdecPass::lags, numbers(pass.lags));
  }

  Record<PdecInnerHalo> record(const InnerHalo& halo) {
    return Record(PdecInnerHalo{.grid_count = count_of(halo.grids),
                                .writer = halo.writer,
                                .reader = halo.reader})
        .point(&PdecInnerHalo::grid_ids, numbers(halo.grids));
  }

  static Record<PdecStream> record(const Stream& stream) {
    return Record(
        PdecStream{.array_id = stream.array, .kernel = stream.kernel, .lead = stream.lead});
  }

  Record<PdecKernel> service_call(const Kernel& kernel) {
    std::vector<int> inputs;
    for (const auto& [output, input] : kernel.legs.front().stores)
      inputs.push_back(input.is(Op::Load) ? input->id : PDEC_NONE);
    return Record(PdecKernel{.axes = kernel.axes.bits(),
                             .service = kernel.service.value(),
                             .grid_count = count_of(inputs)})
        .point(&PdecKernel::input_ids, numbers(inputs))
        .point(&PdecKernel::output_ids, numbers(written_arrays(kernel)));
  }

  Record<PdecKernel> record(const Kernel& kernel, Heat heat) {
    if (kernel.service) return service_call(kernel);
    AxisSet ordered = kernel.sweep ? AxisSet(*kernel.sweep) : AxisSet();
    ordered |= axes_of(kernel.order);
    if (kernel.crossing) ordered |= AxisSet(kernel.row_axis());
    // A row that wraps is finished as a whole.
    if (plan_.wraps(plan_.all_axes().last())) ordered |= AxisSet(plan_.all_axes().last());
    const auto is_in_other_row = [&](Expr load) {
      return !axes_of(load->offset).without(plan_.all_axes().last()).empty();
    };
    PdecKernel plain{
        .folded_unless_id = number_of(kernel.folded_unless),
        .axes = kernel.axes.bits(),
        .ordered_axes = ordered.bits(),
        .rereads_rows = !takes_rows_in_pairs(kernel) &&
                        std::ranges::any_of(find_all(kernel, Op::Load), is_in_other_row),
        .scratch = scratch_of(kernel, target_)};
    std::ranges::copy(kernel.before, plain.before);
    std::ranges::copy(kernel.after, plain.after);
    const std::string name = heat == Heat::Hot ? "step" : "setup";
    if (kernel.axes.empty()) heat = Heat::Cold;
    const Kernel unfolded =
        kernel.folded_unless ? as_one_block(kernel, plan_.axes.back().axis.periodic) : kernel;
    const bool folds = kernel.folded_unless && target_.folds_lines;
    return Record(plain)
        .point(&PdecKernel::function, function(unfolded, name, heat))
        .point(&PdecKernel::folded, folds ? function(kernel, name, heat) : null());
  }

  Record<PdecReading> record(const Reading& reading) {
    const Attributes measure = reading.measure.value_or(Attributes{});
    std::vector<Kernel> kernels = {reading.kernel};
    if (reading.positions) kernels.push_back(plan_.matrices[*reading.positions].kernel);
    const std::vector<ArrayId> halos = halo_grids(kernels, plan_);
    return Record(PdecReading{.preparation_count = count_of(reading.preparation),
                              .halo_count = count_of(halos),
                              .kind = reading.measure ? kind_of(measure.measure) : PDEC_FORMULA,
                              .site = site(reading.span),
                              .result_id = reading.result,
                              .fixed_ends = {measure.fixed_ends.lower.bits(),
                                             measure.fixed_ends.upper.bits()},
                              .mask_id = number_of(reading.mask),
                              .axis = measure.axis,
                              .side = measure.side == Side::Upper,
                              .sliced = measure.domain.bits(),
                              .position_id = reading.first_position,
                              .has_constant_position = reading.has_constant_position,
                              .stays_inside = reading.stays_inside,
                              .positions = number_of(reading.positions)})
        .point(&PdecReading::halo_ids, numbers(halos))
        .point(&PdecReading::preparation, list(reading.preparation, "preparation", Heat::Cold))
        .point(&PdecReading::function, function(reading.kernel, "reading", Heat::Cold));
  }

  Record<PdecOutput> record(const Output& output) {
    const Probe& probe = output.probe;
    return Record(PdecOutput{.reading_count = count_of(output.readings),
                             .kind = kind_of(probe.kind),
                             .site = site(probe.value.span),
                             .value_id = output.value,
                             .every_id = number_of(output.every),
                             .every_site = probe.every ? site(probe.every->span) : PDEC_NONE,
                             .file = probe.file.value_or(PDEC_NONE)})
        .point(&PdecOutput::name, text(probe.name))
        .point(&PdecOutput::help, text(probe.help))
        .point(&PdecOutput::readings, numbers(output.readings));
  }

  // Turns and seams have kernels in common.
  llvm::Constant* function(const Kernel& kernel, const std::string& name, Heat heat) {
    const auto known = std::ranges::find(functions_, kernel, &Emitted::first);
    if (known != functions_.end()) return known->second;
    const std::string numbered = fmt::format("{}_{}", name, ++name_counts_[name]);
    functions_.emplace_back(kernel, emit_function(kernel, numbered, heat, plan_, target_, module_));
    return functions_.back().second;
  }

  // Null if there are none.
  template <typename Number>
  llvm::Constant* numbers(const std::vector<Number>& values) {
    if (values.empty()) return null();
    const std::vector<std::uint32_t> words(values.begin(), values.end());
    return constant_global(module_, llvm::ConstantDataArray::get(module_.getContext(), words),
                           "numbers");
  }

  llvm::Constant* text(const std::string& value) {
    llvm::Constant*& global = texts_[value];
    if (global == nullptr) global = constant_text(module_, value);
    return global;
  }

  int site(const Span& span) {
    sites_.push_back(span);
    return count_of(sites_) - 1;
  }

  const Plan& plan_;
  const Target& target_;
  llvm::Module& module_;
  std::vector<Span> sites_;
  std::vector<Emitted> functions_;
  std::map<std::string, int> name_counts_;
  std::map<std::string, llvm::Constant*> texts_;
};

}  // namespace

EmittedModule emit_module(const Plan& plan, const Target& target, llvm::LLVMContext& context) {
  auto module = std::make_unique<llvm::Module>("pdec", context);
  std::vector<Span> sites = DescriptorWriter(plan, target, *module).write();
  return {std::move(module), std::move(sites)};
}

}  // namespace pdec
