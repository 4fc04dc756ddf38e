// The flags that fit and mix share.
#pragma once

#include "analysis/compare/comparison.hpp"
#include "app/cli/command.hpp"
#include "app/options/setup_options.hpp"

namespace knudsen {

/// How a run is fitted, with the model's flags.
std::vector<Option> fit_options();
FitRequest read_fit_request(const Arguments& arguments);

/// --surface, --since, --until and --only. The command declares --gas itself if it filters by it.
std::vector<Option> filter_options();
RunFilter read_run_filter(const Arguments& arguments);

Option pool_option();
Pooling read_pooling(const Arguments& arguments);

/// Throws an InputError, "FLAG `why`", for the first of `options` that was given and is not in `except`.
void refuse_options(const Arguments& arguments, const std::vector<Option>& options, std::string_view why,
                    const std::vector<std::string>& except = {});

}  // namespace knudsen
