#pragma once

#include <fmt/format.h>

#include "base/subprocess.hpp"
#include "base/text.hpp"
#include "tests/support/paths.hpp"

namespace knudsen::test {

/// pdflatex's complaints about a file of `dir` as the body of an article; empty if it has none.
inline std::string latex_faults(const TempDir& dir, std::string_view file) {
  dir.write("paper.tex", fmt::format("\\documentclass{{article}}\\usepackage{{booktabs,siunitx,amsmath}}\n"
                                     "\\begin{{document}}\\input{{{}}}\\end{{document}}\n",
                                     file));
  const auto outcome = run_subprocess(
      {"pdflatex", "-interaction=nonstopmode", "-draftmode", "-no-shell-escape", "paper.tex"}, dir.path());
  if (!outcome) return "pdflatex is missing; run scripts/install-deps.sh test";
  std::string faults = outcome->exit_code == 0 ? "" : "pdflatex failed\n";
  const std::string log = slurp(dir / "paper.log");
  for (const std::string_view line : split(log, '\n')) {
    for (const std::string_view fault :
         {"! ", "Overfull", "Missing character", "LaTeX Warning: Float too large"}) {
      if (line.starts_with(fault)) faults.append(line).append("\n");
    }
  }
  return faults;
}

}  // namespace knudsen::test
