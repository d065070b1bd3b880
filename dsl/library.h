// The standard schemes, which are embedded from lib/schemes.pde.
#pragma once

#include <set>
#include <string_view>

#include "dsl/program.h"

namespace pdec {

std::string_view library_text();
const syntax::File& library_syntax();
SchemeTable library_schemes();

// Reports a name that is given twice.
std::set<std::string> distinct_names(const std::vector<syntax::Definition>& definitions);

// Its `first` statement, or null.
const syntax::First* first_of(const syntax::Scheme& scheme);

// Adds a scheme, hiding any other of its name.
void define_scheme(SchemeTable& table, const syntax::Scheme& scheme);

// The scheme that `call` names, after checking the names of its arguments.
std::shared_ptr<const SchemeDefinition> find_scheme(const SchemeTable& table,
                                                    const syntax::SchemeCall& call);

}  // namespace pdec
