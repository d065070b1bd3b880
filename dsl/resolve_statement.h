// The statements that take more than a few lines to resolve. Only the resolver includes this.
#pragma once

#include "dsl/program_scope.h"

namespace pdec {

// A value that is fixed before the grid is built. `dt` is replaced by its formula.
Written resolve_constant(const syntax::Expression& syntax, std::string_view what,
                         ProgramScope& scope, Resolver& resolver);

void resolve_axis(const syntax::Axis& syntax, ProgramScope& scope, Resolver& resolver);
void resolve_time(const syntax::Time& syntax, std::optional<double> steps, ProgramScope& scope,
                  Resolver& resolver);

// `order` counts the boundary statements.
void resolve_boundary(const syntax::Boundary& syntax, int order, ProgramScope& scope,
                      Resolver& resolver);

FieldId resolve_field(const syntax::Word& name, ProgramScope& scope, const Resolver& resolver);

// The centre of a radius has a condition of its own, for symmetry.
void add_centres(Program& program);

// Reads the file, and returns the input's number. `arguments` are those of a table.
int add_input(const Input& input, const std::vector<std::string>& arguments, Program& program);
void resolve_input(const syntax::Input& syntax, ProgramScope& scope, Resolver& resolver);

void resolve_constraint(const syntax::Constraint& syntax, ProgramScope& scope, Resolver& resolver);
Event resolve_event(const syntax::Event& syntax, ProgramScope& scope, Resolver& resolver);

// These two are for when all fields are known. Each equation is its left side minus its right.
void assign_equations(const std::vector<Written>& equations, Program& program);
Part resolve_part(const Written& part, const Program& program);

Solve resolve_solve(const syntax::Solve& syntax, const SchemeTable& schemes, ProgramScope& scope,
                    Resolver& resolver);
Start resolve_start(const syntax::Start& syntax, const SchemeTable& schemes, ProgramScope& scope,
                    Resolver& resolver);

Assertion resolve_assertion(const syntax::Assert& syntax, Resolver& resolver);

OutputFile resolve_output(const syntax::Output& syntax, ProgramScope& scope, Resolver& resolver);

// Outside an event, `at` needs one number as its position on each axis.
void check_positions(Expr shown, const Program& program);

}  // namespace pdec
