// A table of α against composition: x_<gas> columns, alpha, and optionally u_alpha, T_hot and T_cold.
#pragma once

#include "analysis/import/options.hpp"

namespace knudsen {

struct AlphaRow {
  int line = 0;
  Composition gas;
  double alpha = 0;
  std::optional<double> u_alpha;  // in every row or in none
  std::optional<double> t_hot;    // K
  std::optional<double> t_cold;
  bool simulated = false;
};

struct AlphaTable {
  std::vector<AlphaRow> rows;
  std::vector<std::string> notes;
  std::vector<std::string> warnings;
};

/// Throws InputError, naming the file, line and column.
AlphaTable read_alpha_table(TableSource source, const TableOptions& options = {});

}  // namespace knudsen
