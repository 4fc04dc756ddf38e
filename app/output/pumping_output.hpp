// Measured pumping speeds, from the bench or from a campaign.
#pragma once

#include "base/json.hpp"
#include "fitting/reduction/pumping.hpp"

namespace knudsen {

/// pumping_speed{GAS} and u_pumping_speed{GAS}, in m³/s.
void add_pumping_json(Json& object, const MeasuredSpeeds& speeds);
/// "He is pumped at 120.0 ± 0.5 L/s.", for each.
std::vector<std::string> pumping_sentences(const MeasuredSpeeds& speeds);

}  // namespace knudsen
