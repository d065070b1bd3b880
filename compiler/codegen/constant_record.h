// A C structure as an LLVM constant. The C compiler's layout is copied byte for byte, so that the
// ABI is written down once.
#pragma once

#include <llvm/IR/Constants.h>
#include <llvm/IR/Module.h>

#include <cstring>
#include <map>
#include <string>
#include <type_traits>
#include <vector>

namespace pdec {

template <typename Struct>
class Record {
  static_assert(std::has_unique_object_representations_v<Struct>, "its padding needs a name");

 public:
  // The structure's pointers are then set with `point`.
  explicit Record(const Struct& plain) : plain_(plain) {}

  template <typename Member>
  Record& point(Member Struct::* member, llvm::Constant* target) {
    return point_at(bytes(&(plain_.*member)) - bytes(&plain_), target);
  }

  Record& point_at(std::size_t offset, llvm::Constant* target) {
    pointers_[offset] = target;
    return *this;
  }

  void append_to(std::vector<llvm::Constant*>& pieces, llvm::LLVMContext& context) const {
    std::size_t done = 0;
    const auto copy_up_to = [&](std::size_t end) {
      const llvm::StringRef data(bytes(&plain_) + done, end - done);
      if (!data.empty()) pieces.push_back(llvm::ConstantDataArray::getString(context, data, false));
    };
    for (const auto& [offset, target] : pointers_) {
      copy_up_to(offset);
      pieces.push_back(target);
      done = offset + sizeof(void*);
    }
    copy_up_to(sizeof(Struct));
  }

 private:
  template <typename Object>
  static const char* bytes(const Object* address) {
    return reinterpret_cast<const char*>(address);
  }

  Struct plain_;
  std::map<std::size_t, llvm::Constant*> pointers_;
};

inline llvm::GlobalVariable* constant_global(llvm::Module& module, llvm::Constant* value,
                                             const std::string& name) {
  // The module owns it.
  auto* global = new llvm::GlobalVariable(module, value->getType(), true,
                                          llvm::GlobalValue::PrivateLinkage, value, name);
  global->setAlignment(llvm::Align(alignof(void*)));
  return global;
}

inline llvm::GlobalVariable* constant_text(llvm::Module& module, const std::string& text) {
  return constant_global(module, llvm::ConstantDataArray::getString(module.getContext(), text),
                         "text");
}

template <typename Struct>
llvm::GlobalVariable* constant_array(llvm::Module& module,
                                     const std::vector<Record<Struct>>& records,
                                     const std::string& name) {
  std::vector<llvm::Constant*> pieces;
  for (const Record<Struct>& record : records) record.append_to(pieces, module.getContext());
  return constant_global(module, llvm::ConstantStruct::getAnon(module.getContext(), pieces, true),
                         name);
}

}  // namespace pdec
