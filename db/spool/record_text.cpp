// A record in the spool: [its index in the variant, its members].
#include "db/spool/record.hpp"
#include "model/json_fields.hpp"
#include "model/setup/geometry_text.hpp"

namespace knudsen {
namespace {

void spooled_fields(OpenRun& open, auto field) {
  Run& run = open.run;
  field("id", run.id);
  field("started", run.started);
  field("campaign", run.campaign);
  field("position", run.position);
  field("repeat", run.repeat);
  field("simulated", run.simulated);
  field("gas", run.gas);
  field("surface", run.surface);
  field("r_hot", run.geometry.r_hot);
  field("r_cold", run.geometry.r_cold);
  field("area", run.geometry.area);
  field("reference_geometry", run.reference_geometry);
  field("rig", run.rig);
  field("plan", run.plan);
}

void spooled_fields(Sample& sample, auto field) {
  field("c", sample.channel);
  field("t", sample.time);
  field("v", sample.value);
  field("r", sample.raw);
}

void spooled_fields(Window& window, auto field) {
  field("kind", window.kind);
  field("index", window.index);
  field("start", window.start);
  field("end", window.end);
  field("target_pressure", window.target_pressure);
  field("direction", window.direction);
  field("settled", window.settled);
  field("segment", window.segment);
}

void spooled_fields(Event& event, auto field) {
  field("time", event.time);
  field("kind", event.kind);
  field("message", event.message);
  field("utc", event.utc);
}

void spooled_fields(InstrumentIdentity& instrument, auto field) {
  field("name", instrument.name);
  field("driver", instrument.driver);
  field("identity", instrument.identity);
}

void spooled_fields(Point& point, auto field) {
  field("index", point.index);
  field("p", point.p);
  field("q", point.q);
  field("u_p", point.u_p);
  field("u_q", point.u_q);
  field("t_hot", point.t_hot);
  field("t_cold", point.t_cold);
  field("gas", point.gas);
  field("u_fraction", point.u_fraction);
  field("voltage", point.voltage);
  field("current", point.current);
  field("baseline", point.baseline);
  field("u_baseline", point.u_baseline);
  field("u_zero", point.u_zero);
  field("transpiration", point.transpiration);
  field("direction", point.direction);
  field("settled", point.settled);
}

void spooled_fields(ExcludedPoint& excluded, auto field) {
  field("point", excluded.point);
  field("reason", excluded.reason);
}

void spooled_fields(RunOutcome& outcome, auto field) {
  field("status", outcome.status);
  field("reason", outcome.reason);
}

template <typename T>
Json spool_out(T& value) {
  Json object;
  spooled_fields(value, FieldWriter{object});
  return object;
}

template <typename T>
Json spool_out(std::vector<T>& values) {
  Json list = Json::array();
  for (T& value : values) list.push_back(spool_out(value));
  return list;
}

Json spool_out(OpenRun& open) {
  Json object = spool_out<OpenRun>(open);
  add_recorded_shape(object, open.run.geometry);
  return object;
}

Json spool_out(ProvisionalPoints& taken) { return spool_out(taken.points); }

template <typename T>
void spool_in(const Json& object, T& value) {
  spooled_fields(value, FieldReader{object});
}

template <typename T>
void spool_in(const Json& list, std::vector<T>& values) {
  for (const Json& entry : list) spool_in(entry, values.emplace_back());
}

void spool_in(const Json& object, OpenRun& open) {
  spool_in<OpenRun>(object, open);
  take_recorded_shape(object, open.run.geometry);
}

void spool_in(const Json& list, ProvisionalPoints& taken) { spool_in(list, taken.points); }

template <std::size_t Index = 0>
std::optional<Record> record_of_kind(std::size_t kind, const Json& members) {
  if constexpr (Index == std::variant_size_v<Record>) {
    return std::nullopt;
  } else {
    if (kind != Index) return record_of_kind<Index + 1>(kind, members);
    std::variant_alternative_t<Index, Record> value;
    spool_in(members, value);
    return value;
  }
}

}  // namespace

std::string encode_record(const Record& record) {
  const Json members = std::visit([](auto value) { return spool_out(value); }, record);
  return json_text(Json::array({record.index(), members}));
}

std::optional<Record> decode_record(std::string_view line) {
  try {
    const Json entry = Json::parse(line);
    return record_of_kind(entry.at(0).get<std::size_t>(), entry.at(1));
  } catch (const std::exception&) {
    return std::nullopt;
  }
}

}  // namespace knudsen
