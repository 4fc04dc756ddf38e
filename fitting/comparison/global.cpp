#include "fitting/comparison/global.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "base/error.hpp"
#include "fitting/alpha/least_squares.hpp"
#include "physics/kinetic/kinetic.hpp"

namespace knudsen {
namespace {

/// One run's residuals as a function of the species' α.
class MemberModel {
 public:
  MemberModel(const GlobalMember& member, const std::vector<const Species*>& species, bool weighted)
      : fit_(member.fit), species_(&species) {
    const FitOptions& options = *member.options;
    for (const FittedPoint& point : fit_->points) {
      conditions_.push_back(point_conditions(*member.data, member.data->points[point.position], options));
      shares_.push_back(mixing_weights(conditions_.back().gas, conditions_.back().t_cold));
      factors_.push_back(std::sqrt(point.robust_weight) / (weighted ? point.sigma : 1));
    }
    if (options.model == Model::kinetic) kinetic_.emplace(fit_->conditions, highest_pressure(*fit_));
  }

  /// Measured minus fitted, in W/m². A free baseline is linear, so it is solved for here.
  void residuals(std::span<const double> alphas, std::span<double> out) const {
    double weight = 0;
    double offset = 0;
    for (std::size_t i = 0; i < out.size(); ++i) {
      out[i] = fit_->points[i].q - flux(i, alphas);
      weight += factors_[i] * factors_[i];
      offset += factors_[i] * factors_[i] * out[i];
    }
    if (!fit_->baseline) return;
    for (double& residual : out) residual -= offset / weight;
  }

  void weighted_residuals(std::span<const double> alphas, std::span<double> out) const {
    residuals(alphas, out);
    for (std::size_t i = 0; i < out.size(); ++i) out[i] *= factors_[i];
  }

 private:
  [[nodiscard]] double flux(std::size_t i, std::span<const double> alphas) const {
    const Conditions& conditions = conditions_[i];
    std::vector<double> own;
    for (const Component& component : conditions.gas) {
      const auto place = std::find(species_->begin(), species_->end(), component.species) - species_->begin();
      own.push_back(alphas[static_cast<std::size_t>(place)]);
      if (!(own.back() > 0)) return NAN;  // the solver then shortens its step
    }
    PointModel model = fit_->points[i].model;
    if (kinetic_ && model.p > 0) return kinetic_->flux(conditions, own, model.p).q;
    const WallResistance wall = wall_resistance(conditions.alpha_wall, conditions.geometry);
    double seen = 0;
    for (std::size_t s = 0; s < own.size(); ++s) {
      seen += shares_[i][s] * seen_alpha(own[s], wall);
    }
    model.wall = {};
    return model.flux(seen);
  }

  const AlphaFit* fit_;
  const std::vector<const Species*>* species_;
  std::vector<Conditions> conditions_;
  std::vector<std::vector<double>> shares_;
  std::vector<double> factors_;
  std::optional<KineticSurrogate> kinetic_;
};

[[noreturn]] void refuse_inseparable(std::size_t species) {
  throw InputError(
      fmt::format("these runs do not separate the α of their {} species; a global fit needs at "
                  "least {} independent compositions",
                  species, species));
}

std::vector<const Species*> separable_species(std::span<const GlobalMember> members) {
  std::set<const Species*> species;
  std::set<std::string> compositions;
  for (const GlobalMember& member : members) {
    for (const Component& component : member.fit->conditions.gas) species.insert(component.species);
    compositions.insert(format_composition(member.data->gas));
  }
  if (compositions.size() < species.size()) refuse_inseparable(species.size());
  return {species.begin(), species.end()};
}

GlobalResiduals member_residuals(const MemberModel& model, const AlphaFit& own, const GlobalFit& global,
                                 std::span<const double> alphas, std::size_t runs) {
  SpeciesValues named;
  for (std::size_t s = 0; s < alphas.size(); ++s) named[std::string(global.species[s]->name)] = alphas[s];
  GlobalResiduals run{.alpha = mixture_alpha(own.conditions.gas, named, own.conditions.t_cold),
                      .residuals = std::vector<double>(own.points.size())};
  model.residuals(alphas, run.residuals);
  for (const double residual : run.residuals) run.rms += residual * residual;
  run.rms = std::sqrt(run.rms / static_cast<double>(run.residuals.size()));
  const double t = std::abs(own.alpha - run.alpha) / std::max(own.u_alpha, 1e-4 * own.alpha);
  run.departs = 2 * student_survival(t, scatter_dof(own)) < false_alarm_rate / static_cast<double>(runs);
  return run;
}

}  // namespace

GlobalFit fit_global(std::span<const GlobalMember> members) {
  if (members.empty()) throw InputError("a global fit needs at least one run");
  GlobalFit global{.species = separable_species(members), .weights = members.front().fit->weights};
  double mean_alpha = 0;
  for (const GlobalMember& member : members) {
    if (member.fit->weights != global.weights) global.weights = Weights::none;
    global.dof += member.fit->dof + 1;
    mean_alpha += member.fit->alpha / static_cast<double>(members.size());
  }
  global.dof -= static_cast<int>(global.species.size());

  std::vector<MemberModel> models;
  models.reserve(members.size());  // the blocks point into it
  std::vector<ResidualBlock> blocks;
  for (const GlobalMember& member : members) {
    const MemberModel& model = models.emplace_back(member, global.species, global.weights != Weights::none);
    blocks.push_back({member.fit->points.size(), [&model](auto alphas, auto residuals) {
                        model.weighted_residuals(alphas, residuals);
                      }});
  }
  const auto solution = solve_least_squares(blocks, std::vector<double>(global.species.size(), mean_alpha));
  if (!solution) refuse_inseparable(global.species.size());

  global.chi2_reduced = solution->chi2() / global.dof;
  const double variance = std::max(global.chi2_reduced, global.weights == Weights::measured ? 1.0 : 0.0);
  global.covariance = solution->covariance;
  for (std::size_t s = 0; s < global.species.size(); ++s) {
    for (double& entry : global.covariance[s]) entry *= variance;
    global.alphas.push_back({solution->parameters[s], std::sqrt(global.covariance[s][s])});
  }
  for (std::size_t i = 0; i < members.size(); ++i) {
    global.runs.push_back(
        member_residuals(models[i], *members[i].fit, global, solution->parameters, members.size()));
  }
  return global;
}

}  // namespace knudsen
