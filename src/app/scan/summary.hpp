// What a scan reports of each member.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "app/scan/parameter_grid.hpp"

namespace vlaskew::scan {

using Summaries = std::map<std::size_t, MemberSummary>;

/// From the member's file, if it has one. A `failure` with a text marks it as failed, whatever the file says.
MemberSummary summarise(const ParameterGrid& grid, std::size_t member, const Notice& failure = {});
/// For a member that a stopped scan did not reach. It takes no time unless an earlier try left a file.
MemberSummary summarise_unvisited(const ParameterGrid& grid, std::size_t member);

std::string to_csv(const ParameterGrid& grid, const std::vector<MemberSummary>& members);
/// The rows of an earlier summary.csv whose members were complete, and whose files have not changed since.
Summaries read_complete_rows(const ParameterGrid& grid, const std::string& path);

/// Summaries as text, for passing between processes. `unpack` adds them to `summaries`.
std::string pack(const Summaries& summaries);
void unpack(const ParameterGrid& grid, const std::string& text, Summaries& summaries);

}  // namespace vlaskew::scan
