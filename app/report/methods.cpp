#include "app/report/methods.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/refit/transient_runs.hpp"
#include "app/report/markup.hpp"
#include "app/report/wording.hpp"
#include "base/text.hpp"
#include "fitting/alpha/mixture_wall.hpp"
#include "fitting/reduction/reduction.hpp"
#include "physics/kinetic/kinetic.hpp"

namespace knudsen {
namespace {

using Sentences = std::vector<std::string>;

std::string in_mm(double length) { return fmt::format("{:.4g}\u00A0mm", length * 1e3); }

template <typename Has>
bool any_point(const RunFit& fit, Has has) {
  return std::ranges::any_of(fit.data.points, has);
}

std::string shape_sentence(const Geometry& geometry) {
  const std::string inner = "$R_{H}$\u00A0=\u00A0" + in_mm(geometry.r_hot);
  const std::string outer = "$R_{C}$\u00A0=\u00A0" + in_mm(geometry.r_cold);
  switch (geometry.shape) {
    case Shape::flat:
      return fmt::format(
          "The heater is a flat plate of {:g} × {:g} × {} at the centre of a sphere of radius {}. The "
          "sphere of equal area has {}.",
          geometry.size[0] * 1e3, geometry.size[1] * 1e3, in_mm(geometry.size[2]), outer, inner);
    case Shape::wire:
      return fmt::format("The heater is a wire of radius {}{} on the axis of a tube of radius {}.", inner,
                         geometry.length ? " and length $ℓ$\u00A0=\u00A0" + in_mm(*geometry.length) : "",
                         outer);
    case Shape::plates:
      return fmt::format(
          "The heater is one of two parallel plates, $d$\u00A0=\u00A0{} apart; its edges and back are "
          "taken to lose no heat to the gas.",
          in_mm(geometry.gap()));
    default:
      return fmt::format("The heater is {}a sphere of radius {} in a concentric sphere of radius {}.",
                         geometry.shape_stated ? "" : "taken to be ", inner, outer);
  }
}

std::string temperature_sentence(const ReportSeries& series) {
  const auto range = [&](double Conditions::*temperature) {
    std::set<double> values;
    for (const RunFit& fit : series.fits) values.insert(fit.fit.conditions.*temperature);
    return span_text(fmt::format("{:.1f}", *values.begin()), fmt::format("{:.1f}", *values.rbegin()));
  };
  return fmt::format(
      "The heater was at $T_{{H}}$\u00A0=\u00A0{}\u00A0K and the wall at $T_{{C}}$\u00A0=\u00A0{}\u00A0K.",
      range(&Conditions::t_hot), range(&Conditions::t_cold));
}

Sentences apparatus_sentences(const RunFit& fit, Citations& cite) {
  const Geometry& geometry = fit.data.geometry;
  Sentences text{shape_sentence(geometry)};
  if (fit.run.reference_geometry)
    text.push_back(fmt::format("These sizes are those of the reference rig {}, as none were stated.",
                               cite(work::yamaguchi)));
  if (geometry.area_known)
    text.push_back(
        fmt::format("The heater's area is $A_{{H}}$\u00A0=\u00A0{:.5g}\u00A0mm².", geometry.area * 1e6));
  text.push_back(geometry.like_walls
                     ? "The cold plate is taken to have the heater's $α$, so $α_{C} = α$."
                     : fmt::format("The cold wall's accommodation coefficient is taken as $α_{{C}} = {:g}$.",
                                   fit.setup.alpha_wall));

  return text;
}

std::string origin_sentence(const RunFit& fit, const RunWindows& taken) {
  if (taken.transient) {
    return "The pressure was stepped without waiting for a steady state. The heater's power was fitted with "
           "two first-order lags behind the pressure, and each point is the steady power that this response "
           "implies.";
  }
  if (taken.windows.empty()) return "The points were imported from a table.";
  return fit.run.origin == RunOrigin::acquired
             ? "The pressure was stepped, and each point is the mean of the samples after a wait for a "
               "steady state."
             : "Each point is the mean over a plateau of an imported record.";
}

Sentences flux_sentences(const RunFit& fit, const RunWindows& taken) {
  const bool electrical = any_point(fit, [](const Point& point) { return point.voltage.has_value(); });
  const bool has_vacuum = any_point(fit, [](const Point& point) { return point.baseline.has_value(); });
  if (!has_vacuum && !fit.run.baseline_unknown) return {"The heat flux $q$ is as the data gave it."};
  const double leads = fit.setup.rig.lead_resistance;
  Sentences text{fmt::format(
      "The heat flux is $q = (P − P_{{0}})/A_{{H}}$, where $P$ is the heater's power{}{} and "
      "$P_{{0}}$ its power in vacuum.",
      electrical ? ", from its voltage and current," : "",
      electrical && leads > 0 ? fmt::format(" less the loss in leads of {:g}\u00A0Ω,", leads) : "")};
  if (std::ranges::count(taken.windows, Window::Kind::baseline, &Window::kind) > 0) {
    text.emplace_back(
        "$P_{0}$ and the manometer's zero come from the run's baselines in vacuum, interpolated in time "
        "where there are two, and $P_{0}$ is scaled to each point's temperatures.");
  } else {
    text.emplace_back(has_vacuum ? "$P_{0}$, and any zero of the manometer, came with the data."
                                 : "$P_{0}$ was not measured.");
  }
  if (const auto conductivity = fit.data.geometry.wire_conductivity) {
    text.push_back(fmt::format(
        "Both powers are first freed of the conduction to the wire's ends, by solving $P = H ℓ ΔT/(1 − "
        "tanh(z)/z)$ with $z = (ℓ/2) √(H/(k_{{w}} S))$ for the sideways loss $H$ per length and kelvin; $S$ "
        "is the wire's section, and its conductivity $k_{{w}}$ is {:g}\u00A0W/(m\u00A0K).",
        *conductivity));
  }
  return text;
}

std::string thermometry_sentence(const RunFit& fit) {
  if (fit.setup.t_hot) return "$T_{H}$ is a stated value.";
  const auto& calibration = fit.setup.rig.calibration;
  const auto from_resistance = [&](const Point& point) {
    if (!point.voltage || !point.current) return false;
    const double resistance =
        heater_state(*point.voltage, *point.current, fit.setup.rig.lead_resistance).resistance;
    return std::abs(calibration->temperature(resistance) - point.t_hot) < 1e-6;
  };
  if (!calibration || !(fit.run.origin == RunOrigin::acquired || any_point(fit, from_resistance)))
    return "$T_{H}$ is as the data gave it.";
  return fmt::format("$T_{{H}}$ follows from the heater's resistance, by a calibration at {} temperatures.",
                     calibration->points().size());
}

std::string transpiration_sentence(const RunFit& fit, Citations& cite) {
  if (!corrects_transpiration(fit.data.points)) return "No correction for thermal transpiration was applied.";
  const auto head = fit.setup.head();
  if (!head) return "The pressures came already corrected for thermal transpiration.";
  return fmt::format(
      "The pressures are corrected for thermal transpiration {}, for a manometer at {:g}\u00A0K on a tube "
      "of {} bore.",
      cite(work::takaishi), head->temperature, in_mm(head->tube_diameter));
}

std::string composition_sentence(const RunFit& fit) {
  if (fit.run.gas.size() == 1) return {};
  if (!any_point(fit, [](const Point& point) { return !point.gas.empty(); }))
    return "A mixture's composition is the nominal one.";
  if (fit.run.samples == 0) return "A mixture's composition is as the data gave it.";
  return has_pumping_speeds(fit.run.gas, fit.setup.rig.pumping_speeds())
             ? "A mixture's composition follows from each gas's measured flow over its pumping speed."
             : "A mixture's composition is taken to be the ratio of the measured flows.";
}

Sentences point_sentences(Database& db, const ReportSeries& series, const RunFit& fit, Citations& cite) {
  const RunWindows taken = fit.run.samples > 0 ? windows_in_force(db, fit.run.id) : RunWindows();
  Sentences text{fit.run.simulated ? "The data are simulated." : "", origin_sentence(fit, taken)};
  for (std::string& sentence : flux_sentences(fit, taken)) text.push_back(std::move(sentence));
  // A pure gas says what a mixture beside it says, so that the two can share a paragraph.
  const auto mixture = std::ranges::find_if(series.fits, [&](const RunFit& other) {
    return other.run.gas.size() > 1 && other.run.origin == fit.run.origin;
  });
  const bool borrows = fit.run.gas.size() == 1 && mixture != series.fits.end();
  text.insert(text.end(),
              {temperature_sentence(series), thermometry_sentence(fit), transpiration_sentence(fit, cite),
               composition_sentence(borrows ? *mixture : fit)});
  return text;
}

std::string length_sentence(const Geometry& geometry) {
  if (geometry.curvature() == 0) return "Between plates, $L = d$.";
  if (geometry.curvature() == 1) return "For the wire, $L = R_{H} ln(R_{C}/R_{H})$.";
  return "For the spheres, $L = R_{H} (1 − R_{H}/R_{C})$.";
}

Sentences interpolation_sentences(const RunFit& fit, Citations& cite) {
  Sentences text{length_sentence(fit.data.geometry)};
  if (fit.data.geometry.shape == Shape::flat)
    text.emplace_back("The flat plate counts as the sphere of equal area.");
  if (fit.options.conductivity != ConductivityLaw::published) {
    text.emplace_back("$κ$ is a power of $T$ that matches Chapman–Enskog theory at 300\u00A0K.");
    return text;
  }
  text.emplace_back("$κ$ is taken as a power of $T$.");
  for (const auto& [species, fraction] : fit.run.gas) {
    text.push_back(species->name == "He" || species->name == "Ar"
                       ? fmt::format("For He and Ar the laws are those of {}.", cite(work::yamaguchi))
                       : fmt::format("For {} it follows tabulated values ({}).", gas_name({{species, 1}}),
                                     replace_all(species->source, "c_p", "heat capacity")));
  }
  if (fit.run.gas.size() > 1)
    text.push_back(fmt::format("A mixture's $κ$ is by Mason and Saxena's rule {}.", cite(work::mason)));
  return text;
}

Sentences kinetic_sentences(const RunFit& fit) {
  const Shape shape = fit.data.geometry.shape;
  Sentences text{shape == Shape::flat
                     ? "For the flat plate it is solved between spheres, and the gas's resistance, "
                       "$1/q − 1/q_{FM}$, is scaled by a factor from three-dimensional solutions."
                 : shape == Shape::wire   ? "It is solved between coaxial cylinders."
                 : shape == Shape::plates ? "It is solved between infinite plates."
                                          : "It is solved between concentric spheres."};
  if (std::ranges::any_of(fit.run.gas, [](const Component& part) { return !part.species->monatomic; }))
    text.emplace_back(
        "A polyatomic gas takes the monatomic solution at the same ratio of the free-molecular to the "
        "continuum flux.");
  return text;
}

std::string alpha_ratio_sentence(const RunFit& fit) {
  const Composition& gas = fit.run.gas;
  const bool divided =
      fit.options.model == Model::kinetic || wall_needs_alpha_ratio(fit.data.geometry, fit.setup.alpha_wall);
  if (gas.size() == 1 || !divided) return {};
  const std::vector<double> alphas =
      split_effective_alpha({.gas = gas, .t_cold = fit.fit.conditions.t_cold}, 1, fit.options.pure_alphas);
  Sentences names;
  Sentences ratios;
  for (std::size_t i = 0; i < gas.size(); ++i) {
    names.push_back(gas_name({{gas[i].species, 1}}));
    ratios.push_back(fmt::format("{:.3g}", alphas[i] / alphas[0]));
  }
  return fmt::format("In the {}, the $α$ of {} in their mixtures are held in the ratio {}.",
                     model_title(fit.options.model), listed(names), join(ratios, "\u00A0:\u00A0"));
}

Sentences fitting_sentences(const RunFit& fit) {
  const FitOptions& options = fit.options;
  const Weights weights = fit.fit.weights;
  return {weights == Weights::measured
              ? "The points are weighted by their measured uncertainties in $q$ and $p$, and the "
                "standard error grows by the root of the reduced $χ^{2}$ where that exceeds 1."
          : weights == Weights::relative
              ? "The points are weighted as if their errors were in proportion to $q$."
              : "The points have equal weights.",
          options.robust ? "Huber's loss limits the influence of outliers." : "",
          options.p_max ? fmt::format("Points above {:g}\u00A0Pa are left out.", *options.p_max) : "",
          fit.fit.baseline ? "A constant power $P_{fit}$ is fitted along with $α$." : "",
          fit.fit.gas_resistance
              ? "A factor $m$ on the gas's resistance, $1/q − 1/q_{FM}$, is fitted along with $α$."
              : ""};
}

class MethodsWriter {
 public:
  MethodsWriter(const Report& report, Citations& cite) : report_(report), cite_(cite) {
    for (const ReportSeries& series : report.series) {
      for (const RunFit& fit : series.fits) {
        models_.insert(fit.options.model);
        if (fit.model_bias) compares_models_ = true;
      }
    }
  }

  void heading(std::string_view text) { html_ += html_element("h3", text); }

  /// One paragraph for each set of runs that `describe` tells the same of.
  template <typename Describe>
  void describe_runs(Describe describe) {
    RunStatements statements;
    for (const ReportSeries& series : report_.series) {
      for (const RunFit& fit : series.fits) {
        Sentences text = describe(series, fit);
        std::erase(text, "");
        statements.add(join(text, " "), fit.run.id);
      }
    }
    for (const std::string& line : statements.lines(true)) paragraph(line);
  }

  void describe_fit() {
    heading("Fit");
    paragraph(
        "Each run's $α$ is found by least squares on $q$ against $p$, with each point at its own "
        "temperatures and composition.");
    describe_runs([](const ReportSeries&, const RunFit& fit) { return fitting_sentences(fit); });
    paragraph(of_model(std::nullopt, [](const RunFit& fit) { return Sentences{alpha_ratio_sentence(fit)}; }));
  }

  void describe_models() {
    heading("Heat flux");
    paragraph("Without collisions, a gas at the pressure $p$ carries the flux");
    equation("q_{FM} = (α′/8) p (ΔT/T_{C}) Σ x_i v_i (γ_i + 1)/(γ_i − 1),");
    paragraph(
        "where $ΔT = T_{H} − T_{C}$, and each species has the mole fraction $x_i$, the ratio of heat "
        "capacities $γ_i$, the mass $m_i$ and the mean speed $v_i = √(8 k_{B} T_{C}/(π m_i))$. " +
        wall_sentence());
    if (models_.contains(Model::free_molecular)) paragraph("The free-molecular model takes $q = q_{FM}$.");
    if (models_.contains(Model::sherman)) {
      paragraph(
          fmt::format("The $1/q$ model is Sherman's interpolation, as used in {}, between that and "
                      "conduction in the continuum,",
                      cite_(work::yamaguchi)));
      equation("1/q = 1/q_{FM} + 1/q_{C},\u2003q_{C} = (1/L) ∫ κ(T) dT,");
      paragraph(
          "with the conductivity $κ$ integrated from $T_{C}$ to $T_{H}$. " +
          of_model(Model::sherman, [&](const RunFit& fit) { return interpolation_sentences(fit, cite_); }));
    }
    if (!models_.contains(Model::kinetic) && !compares_models_) return;
    paragraph(fmt::format(
        "The kinetic model{} solves McCormack's linearised kinetic equation {}, which is the S-model for "
        "one gas, with walls that reflect a share $α$ diffusely and the rest specularly. Its conductivity is "
        "the first Chapman–Enskog approximation, and an interpolation allows for the finite $ΔT$. {}",
        models_.contains(Model::kinetic) ? "" : ", which serves here only as a check,",
        cite_(work::mccormack), of_model(Model::kinetic, kinetic_sentences)));
  }

  void describe_uncertainty() {
    heading("Uncertainty");
    paragraph(fmt::format(
        "Uncertainties are standard ones, after the GUM {}. Each input is moved by its uncertainty and the "
        "fit repeated. The changes of $α$ and the fit's standard error add in quadrature to the total "
        "$u_{{c}}$. Repeats are averaged, with the larger of their standard error and what their own errors "
        "imply; the errors that they share enter in full.",
        cite_(work::gum)));
  }

  void describe_mixing() {
    if (std::ranges::none_of(report_.series,
                             [](const ReportSeries& series) { return series.comparison.has_value(); }))
      return;
    heading("Mixtures");
    paragraph(fmt::format("If each species meets the surface as it would alone, a mixture has {}",
                          cite_(work::yamaguchi)));
    equation("α_{mix} = Σ w_i α_i / Σ w_i,\u2003w_i = (x_i/√m_i) (γ_i + 1)/(γ_i − 1),");
    paragraph(
        "where $α_i$ is the pure gas's. The ratio $α/α_{mix}$ is fitted with $1 + A x(1 − x)$; for more than "
        "two gases, $x(1 − x)$ stands for the sum of $x_i x_j$ over all pairs. The data are said to depart "
        "from the theory if $A$ exceeds, at the 95\u00A0% level, what the choice of model, differences in "
        "$T_{H}$ and drift could cause.");
  }

  [[nodiscard]] const std::string& html() const { return html_; }

 private:
  void paragraph(std::string_view prose) { html_ += html_element("p", prose); }
  void equation(std::string_view formula) {
    html_ += fmt::format("<p class=\"equation\">{}<span>({})</span></p>\n",
                         html_prose(fmt::format("${}$", formula)), ++equations_);
  }

  /// Each sentence once. They name what they hold for.
  template <typename Describe>
  std::string of_model(std::optional<Model> model, Describe describe) const {
    Sentences text;
    for (const ReportSeries& series : report_.series) {
      for (const RunFit& fit : series.fits) {
        if (model && fit.options.model != model) continue;
        for (const std::string& sentence : describe(fit)) {
          if (!sentence.empty() && std::ranges::count(text, sentence) == 0) text.push_back(sentence);
        }
      }
    }
    return join(text, " ");
  }

  [[nodiscard]] std::string wall_sentence() const {
    return of_model(std::nullopt, [](const RunFit& fit) -> Sentences {
      const Geometry& geometry = fit.data.geometry;
      if (!geometry.like_walls && fit.setup.alpha_wall == 1)
        return {"With $α_{C} = 1$, $α′$ is the heater's $α$."};
      if (fit.options.model == Model::kinetic) return {"In the kinetic model, $1/α′ = 1/α + 1/α_{C} − 1$."};
      return {fmt::format("The cold wall enters as $1/α′ = 1/α + {}(1/α_{{C}} − 1)$.",
                          geometry.curvature() == 0   ? ""
                          : geometry.curvature() == 1 ? "(R_{H}/R_{C}) "
                                                      : "(R_{H}/R_{C})^{2} ")};
    });
  }

  const Report& report_;
  Citations& cite_;
  std::set<Model> models_;
  bool compares_models_ = false;
  int equations_ = 0;
  std::string html_;
};

}  // namespace

std::string methods_html(Database& db, const Report& report, Citations& cite) {
  MethodsWriter writer(report, cite);
  writer.heading("Apparatus");
  writer.describe_runs(
      [&](const ReportSeries&, const RunFit& fit) { return apparatus_sentences(fit, cite); });
  writer.heading("Points");
  writer.describe_runs(
      [&](const ReportSeries& series, const RunFit& fit) { return point_sentences(db, series, fit, cite); });
  writer.describe_models();
  writer.describe_fit();
  writer.describe_uncertainty();
  writer.describe_mixing();
  return writer.html();
}

}  // namespace knudsen
