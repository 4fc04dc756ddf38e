#include "tests/drivers/stand_ins.hpp"

#include <algorithm>
#include <cmath>

namespace knudsen::test {
namespace {

StandIn scpi_stand_in(const std::string& driver, const std::string& identity, const std::string& input) {
  return {{.driver = driver, .options = {{"send_terminator", "\n"}}, .inputs = {{input}}},
          "\n",
          "\r\n",
          {{"*IDN?", identity}, {"SYST:ERR?", R"(+0,"No error")"}, {"READ?", "-1.05123456E-01"}},
          "READ?",
          "+7.00000000E+00",
          -0.105123456};
}

StandIn mks946_stand_in(const std::string& driver) {
  return {{.driver = driver, .inputs = {{"1", Dimension::pressure}}},
          ";FF",
          ";FF",
          {{"@253U?", "@253ACKPASCAL"}, {"@253SN?", "@253ACK1106031428"}, {"@253PR1?", "@253ACK1.051E-2"}},
          "@253PR1?",
          "@253ACK7.000E+0",
          0.01051};
}

std::vector<StandIn> list_stand_ins() {
  const Input gauge{.dimension = Dimension::pressure};
  const Input probe{.dimension = Dimension::temperature};
  // clang-format off
  std::vector<StandIn> all = {
      {{.driver = "alicat", .options = {{"flow_unit", "sccm"}}, .flow_units = {{"A"}}}, "\r", "\r",
       {{"A", "A +014.62 +021.89 +012.41 +012.48 +012.50 He"}, {"AVE", "?"}, {"A??M*", "?"}, {"A??D*", "?"},
        {"AFPF 5", "?"}, {"AS0", "A +014.62 +021.89 +012.41 +012.48 +000.00 He"}},
       "A", "B +014.62 +021.89 +070.00 +070.00 +070.00 Ar", 12.48 * 1.68875e-3},
      scpi_stand_in("keysight-34401a", "HEWLETT-PACKARD,34401A,0,11-5-2", ""),
      scpi_stand_in("keysight-34970a", "HEWLETT-PACKARD,34970A,0,13-2-2", "101"),
      scpi_stand_in("keithley-2000", "KEITHLEY INSTRUMENTS INC.,MODEL 2000,1234567,A08 /A02", ""),
      scpi_stand_in("keithley-2700", "KEITHLEY INSTRUMENTS INC.,MODEL 2700,1234567,B09 /A02", "101"),
      scpi_stand_in("scpi", "ACME,DMM 5,17,1.0", ""),
      {{.driver = "mks-pr4000b", .inputs = {gauge}}, "\r", "\r",
       {{"?ID", "PR42 0104 12345"}, {"?RG1", "13.332,6"}, {"AV1", "+1.2345"}}, "AV1", "+7.0000", 1.2345},
      mks946_stand_in("mks-946"),
      mks946_stand_in("mks-937b"),
      {{.driver = "pfeiffer-tpg", .inputs = {gauge}}, "\r\n", "\r\n",
       {{"PNR", "302-510-A"}, {"TID", "CMR,noSEn"}, {"UNI", "0"}, {"PR1", "0,+1.2340E-02"}},
       "PR1", "0,+7.0000E-02", 1.234, true},
      {{.driver = "julabo", .inputs = {probe}}, "\r", "\r\n",
       {{"status", "03 REMOTE START"}, {"version", "JULABO CF31"}, {"in_sp_06", "0"}, {"in_pv_00", "25.13"}},
       "in_pv_00", "70.00", 298.28},
      {{.driver = "lauda", .inputs = {probe}}, "\r\n", "\r\n",
       {{"STATUS", "0"}, {"TYPE", "ECO"}, {"IN_PV_00", "125.13"}}, "IN_PV_00", "070.00", 398.28},
      {{.driver = "line", .options = {{"query", "p"}, {"unit", "Pa"}}, .inputs = {gauge}}, "\r", "\r\n",
       {{"p", "10.51e-3 Off"}}, "p", "70.00e-3 Off", 0.01051},
  };
  // clang-format on
  for (StandIn& each : all) {
    each.settings.name = "device";
    each.settings.port = "/dev/stand-in";
  }
  return all;
}

}  // namespace

std::string StandIn::answer(const std::string& command) const {
  const auto found = replies.find(command);
  return found == replies.end() ? "" : found->second + reply_end;
}

const std::vector<StandIn>& stand_ins() {
  static const std::vector<StandIn> all = list_stand_ins();
  return all;
}

const StandIn& stand_in(std::string_view driver) {
  return *std::find_if(stand_ins().begin(), stand_ins().end(),
                       [driver](const StandIn& each) { return each.settings.driver == driver; });
}

double measure(Instrument& instrument) {
  const auto& units = instrument.settings().flow_units;
  if (!units.empty()) return instrument.flow_control()->read_flow(units.front().id).flow;
  return instrument.read().at(0).value.value_or(NAN);
}

}  // namespace knudsen::test
