// The mixing comparison and the global fit as text and as JSON.
#pragma once

#include "analysis/compare/explanation.hpp"
#include "app/output/output.hpp"

namespace knudsen {

Json mixing_json(const Comparison& comparison);
/// The verdict, and what it allows for and leaves out.
std::vector<std::string> verdict_lines(const Comparison& comparison);
/// The table, A and the verdict to stdout; the warnings to stderr.
void print_mixing(const Comparison& comparison);

Json explanation_json(std::span<const MundaneCause> causes);
void print_explanation(std::span<const MundaneCause> causes);

void print_joint_fit(const JointFit& joint, std::span<const RunFit> fits);

}  // namespace knudsen
