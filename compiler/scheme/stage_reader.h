// Runs the statements of one block of a scheme, and so collects the stages of a step.
#pragma once

#include "compiler/scheme/scheme_scope.h"
#include "compiler/scheme/step.h"

namespace pdec {

class StageReader {
 public:
  // `method` names the scheme in errors. `other_name` is `prev`, `velocity`, or empty.
  StageReader(const SchemeScope& scope, Decider decider, const Method& method,
              const std::string& other_name);

  // `owner` is where a missing `next` is reported.
  Step read(const std::vector<syntax::SchemeStatement>& block, const syntax::Word& owner);

  // Where the block first names its other layer.
  const std::optional<Span>& use_of_other_layer() const { return scope_.use_of_other_layer(); }

 private:
  void run_block(const std::vector<syntax::SchemeStatement>& block);
  void run_statement(const syntax::Needs& needs);
  void run_statement(const syntax::First& /*first*/) {}  // it is a step of its own
  void run_statement(const syntax::Loop& loop);
  void run_statement(const syntax::Equality& equality);
  std::string only_unknown(const std::vector<syntax::Word>& unknowns, const Span& span) const;
  Expr with_plain_arguments(Expr e, Expr unknown, const Span& span);
  Expr helper(Expr value, const Span& span);
  void give_constants_stages(Stage& stage);
  bool depends_on_unknown(Expr e) const;
  void complete(StageId id);

  SchemeScope scope_;
  Resolver resolver_;
  const Method& method_;
  Step step_;
  StageId latest_ = current_layer;  // of those that the text names
  // Of the stage that is being read: the helpers that hold its unknown.
  std::vector<StageId> inner_;
  long loop_rounds_ = 0;
};

}  // namespace pdec
