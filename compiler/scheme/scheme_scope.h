// The names that a scheme sees. A name that is none of them is a stage.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "compiler/scheme/instantiate.h"
#include "dsl/resolve_expression.h"

namespace pdec {

// Helper stages go before a new stage, so it has no number of its own until they have theirs.
inline Expr pending_stage(int position = 0) { return leaf(Op::Stage, -1 - position); }

struct SchemeSetting {
  ProblemShape problem;
  Expr step;                             // what its stages call dt
  Expr plain_step = make(Op::TimeStep);  // and its arguments
  bool inverts_mass = false;             // it is applied to M^-1 F
};

class SchemeScope : public Scope {
 public:
  explicit SchemeScope(const SchemeSetting& setting) : setting_(setting) {}

  const SchemeSetting& setting() const { return setting_; }
  const std::optional<Span>& use_of_other_layer() const { return use_of_other_layer_; }

  // With each OperatorNumber checked, and as this scheme sees it.
  Expr with_numbers_settled(Expr e, const Span& span) const;

  // Parameters and the indices of loops.
  void define_number(const syntax::Word& name, Expr value);
  void forget_number(const std::string& name) { numbers_.erase(name); }

  // Between these two calls, names that are not yet defined are collected as new stages.
  // The first of them is `pending_stage()`.
  void begin_stage() { is_in_stage_ = true; }
  std::vector<syntax::Word> end_stage();

  void define_stage(const std::string& name, StageId stage) { stages_[name] = stage; }
  std::optional<StageId> find_stage(const std::string& name) const;

  std::optional<Expr> value(const syntax::Word& name) override;
  std::optional<Expr> call(const syntax::Expression& call, Resolver& resolver) override;
  Expr index(const syntax::Expression& indexed, Resolver& resolver) override;
  std::vector<std::string> value_names() const override;
  std::vector<std::string> function_names() const override;

 private:
  std::optional<Expr> stage_named(const syntax::Word& name);
  Expr apply_right_side(const CallSyntax& call, Resolver& resolver) const;
  Expr apply_rate_operator(const CallSyntax& call, Resolver& resolver) const;
  int checked_part(Expr part, const Span& span) const;

  SchemeSetting setting_;
  std::map<std::string, Expr> numbers_;
  std::map<std::string, StageId> stages_ = {{"u", current_layer}};
  std::optional<Span> use_of_other_layer_;
  bool is_in_stage_ = false;
  std::vector<syntax::Word> new_stages_;
};

}  // namespace pdec
