// Published α of pure gases, as ranges of plausibility: a surface's state matters more than its material.
#pragma once

#include <array>
#include <string_view>

namespace knudsen {

struct LiteratureAlpha {
  std::string_view gas;
  std::string_view surface;
  double alpha;
  double half_range;  // the stated uncertainty or half the quoted range; 0 if there is neither
  std::string_view source;
};

inline constexpr std::string_view yamaguchi_source =
    "Yamaguchi, Hosoi, Matsuda and Niimi, Measurement of conductive heat transfer through rarefied binary "
    "gas mixtures";
inline constexpr std::string_view trott_source =
    "Trott, Torczynski, Gallis, Rader and Castaneda 2010 (abstract; one rounded value for most of the "
    "surfaces tested)";
inline constexpr std::string_view raines_source = "Raines 1939, Phys. Rev. 56, 691 (abstract; at 273 K)";
inline constexpr std::string_view sandia_source =
    "Sandia report SAND2005-6084 and Trott et al. 2011, Rev. Sci. Instrum. 82, 035120 (ranges as quoted by "
    "others)";

inline constexpr std::array<LiteratureAlpha, 9> literature_alphas{{
    {"He", "Pt foil", 0.2838, 0, yamaguchi_source},
    {"He", "various", 0.45, 0, trott_source},
    {"He", "steel", 0.41, 0.05, sandia_source},
    {"He", "cleaned steel", 0.345, 0.035, sandia_source},
    {"He", "gas-covered Ni", 0.360, 0.012, raines_source},
    {"He", "gas-free Ni", 0.071, 0.004, raines_source},
    {"Ar", "Pt foil", 0.8492, 0, yamaguchi_source},
    {"Ar", "various", 0.95, 0, trott_source},
    {"N2", "various", 0.85, 0, trott_source},
}};

}  // namespace knudsen
