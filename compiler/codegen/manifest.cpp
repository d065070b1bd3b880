#include "compiler/codegen/manifest.h"

#include "compiler/codegen/constant_record.h"
#include "dsl/diagnostic.h"
#include "runtime/abi.h"

namespace pdec {
namespace {

llvm::Constant* constant_texts(llvm::Module& module, const std::vector<std::string>& texts) {
  std::vector<llvm::Constant*> pointers;
  pointers.reserve(texts.size());
  for (const std::string& text : texts) pointers.push_back(constant_text(module, text));
  return constant_global(module, llvm::ConstantStruct::getAnon(module.getContext(), pointers),
                         "texts");
}

llvm::Constant* constant_numbers(llvm::Module& module, const std::vector<double>& numbers) {
  return constant_global(module, llvm::ConstantDataArray::get(module.getContext(), numbers),
                         "numbers");
}

llvm::Constant* constant_inputs(llvm::Module& module,
                                const std::vector<formats::SharedGridded>& inputs) {
  std::vector<Record<PdecValues>> records;
  for (const formats::SharedGridded& input : inputs) {
    PdecValues plain{.rank = std::ssize(input->shape)};
    std::ranges::copy(input->shape, plain.shape);
    std::vector<double> knots;
    for (const std::vector<double>& own : input->knots)
      knots.insert(knots.end(), own.begin(), own.end());
    records.push_back(Record(plain)
                          .point(&PdecValues::values, constant_numbers(module, input->values))
                          .point(&PdecValues::knots, constant_numbers(module, knots)));
  }
  return constant_array(module, records, "inputs");
}

// Without its folder, which says nothing on the machine where the solver runs.
std::string short_place_of(const Span& span) {
  const std::string place = span.source ? place_of(span) : "";
  return place.substr(place.rfind('/') + 1);
}

}  // namespace

void emit_manifest(const Manifest& manifest, const std::string& processor,
                   const std::vector<std::string>& features, const EmittedModule& emitted) {
  llvm::Module& module = *emitted.module;
  std::vector<std::string> places(emitted.sites.size());
  std::ranges::transform(emitted.sites, places.begin(), short_place_of);
  llvm::GlobalVariable* descriptor = module.getNamedGlobal(descriptor_symbol);
  descriptor->setLinkage(llvm::GlobalValue::PrivateLinkage);

  Record record(PdecManifest{.feature_count = static_cast<int>(features.size()),
                             .is_unconditionally_stable = manifest.is_unconditionally_stable});
  record.point(&PdecManifest::descriptor, descriptor)
      .point(&PdecManifest::name, constant_text(module, manifest.name))
      .point(&PdecManifest::processor, constant_text(module, processor))
      .point(&PdecManifest::features, constant_texts(module, features))
      .point(&PdecManifest::places, constant_texts(module, places))
      .point(&PdecManifest::inputs, constant_inputs(module, manifest.inputs))
      .point(&PdecManifest::given, constant_numbers(module, manifest.given));
  constant_array(module, std::vector{record}, manifest_symbol)
      ->setLinkage(llvm::GlobalValue::ExternalLinkage);
}

}  // namespace pdec
