// The works that a report may cite, each with only those details that have been confirmed.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <string>
#include <string_view>
#include <vector>

namespace knudsen {

namespace work {
inline constexpr std::string_view yamaguchi =
    "Yamaguchi, Hosoi, Matsuda and Niimi, “Measurement of conductive heat transfer through rarefied binary "
    "gas mixtures”";
inline constexpr std::string_view trott_2010 =
    "Trott, Torczynski, Gallis, Rader and Castaneda, “Determination of thermal accommodation coefficients "
    "from heat transfer measurements between parallel plates” (2010). One rounded value for most of the "
    "surfaces tested, from the abstract";
inline constexpr std::string_view trott_2011 =
    "Trott et al., Rev. Sci. Instrum. 82, 035120 (2011), and Sandia report SAND2005-6084. Ranges as quoted "
    "by others";
inline constexpr std::string_view raines =
    "Raines, Phys. Rev. 56, 691 (1939). Values at 273 K, from the abstract";
inline constexpr std::string_view takaishi = "Takaishi and Sensui, Trans. Faraday Soc. 59, 2503 (1963)";
inline constexpr std::string_view mccormack = "McCormack, Phys. Fluids 16, 2095 (1973)";
inline constexpr std::string_view mason =
    "Mason and Saxena, Phys. Fluids 1, 361 (1958), doi:10.1063/1.1724352";
inline constexpr std::string_view wilke = "Wilke, J. Chem. Phys. 18, 517 (1950), doi:10.1063/1.1747673";
inline constexpr std::string_view gum =
    "JCGM 100:2008, “Evaluation of measurement data — Guide to the expression of uncertainty in measurement”";
}  // namespace work

/// Numbers the works as they are first cited.
struct Citations {
  std::vector<std::string_view> works;

  /// "[2]"
  std::string operator()(std::string_view cited) {
    auto found = std::find(works.begin(), works.end(), cited);
    if (found == works.end()) found = works.insert(found, cited);
    return fmt::format("[{}]", found - works.begin() + 1);
  }
};

/// A range of plausibility: a surface's state matters more than its material.
struct LiteratureAlpha {
  std::string_view gas;
  std::string_view surface;
  double alpha;
  double half_range;  // the stated uncertainty or half the quoted range; 0 if there is neither
  std::string_view authors;
  std::string_view source;
};

inline constexpr std::array<LiteratureAlpha, 9> literature_alphas{{
    {"He", "Pt foil", 0.2838, 0, "Yamaguchi et al.", work::yamaguchi},
    {"He", "various", 0.45, 0, "Trott et al. 2010", work::trott_2010},
    {"He", "steel", 0.41, 0.05, "Trott et al. 2011", work::trott_2011},
    {"He", "cleaned steel", 0.345, 0.035, "Trott et al. 2011", work::trott_2011},
    {"He", "gas-covered Ni", 0.360, 0.012, "Raines 1939", work::raines},
    {"He", "gas-free Ni", 0.071, 0.004, "Raines 1939", work::raines},
    {"Ar", "Pt foil", 0.8492, 0, "Yamaguchi et al.", work::yamaguchi},
    {"Ar", "various", 0.95, 0, "Trott et al. 2010", work::trott_2010},
    {"N2", "various", 0.85, 0, "Trott et al. 2010", work::trott_2010},
}};

}  // namespace knudsen
