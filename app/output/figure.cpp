#include "app/output/figure.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "base/error.hpp"
#include "base/files.hpp"
#include "base/subprocess.hpp"
#include "base/text.hpp"
#include "tables/write/csv.hpp"

namespace knudsen {
namespace {

// Okabe and Ito's palette, without its yellow, and filled markers that differ in print too.
constexpr std::array figure_colours{"#0072B2", "#D55E00", "#009E73", "#CC79A7",
                                    "#E69F00", "#56B4E9", "#000000"};
constexpr std::array figure_markers{7, 5, 9, 13, 11, 6, 4, 8};

/// Between single quotes gnuplot expands nothing: no backticks, macros or escapes.
std::string gnuplot_string(std::string_view text) {
  return "'" + replace_all(printable(text), "'", "''") + "'";
}

std::string axis_settings(char name, const Axis& axis) {
  const auto limit = [](const std::optional<double>& value) {
    return value ? fmt::format("{}", *value) : "*";
  };
  return fmt::format("{}set logscale {}\nset {}range [{}:{}] noextend\n", axis.log ? "" : "un", name, name,
                     limit(axis.min), limit(axis.max));
}

/// One row per point, numbered by curve. The label comes last, so gnuplot never has to parse it.
std::string figure_csv(const Figure& figure) {
  std::string csv = "curve,x,y,u,label\n";
  int number = 0;
  for (const auto& panel : figure.panels) {
    for (const auto& curve : panel.curves) {
      ++number;
      const std::string label = csv_text(printable(curve.label));
      for (std::size_t i = 0; i < curve.x.size(); ++i) {
        csv += fmt::format("{},{:.9g},{:.9g},{:.6g},{}\n", number, curve.x[i], curve.y[i],
                           curve.u.empty() ? 0 : curve.u[i], label);
      }
    }
  }
  return csv;
}

std::string curve_clause(const Curve& curve, int number) {
  const auto index = static_cast<std::size_t>(curve.colour);
  const std::string colour = fmt::format("lc rgb '{}'", figure_colours.at(index % figure_colours.size()));
  const std::string marker = fmt::format("pt {} ps 0.6", figure_markers.at(index % figure_markers.size()));
  std::string columns = "3";
  std::string style;
  switch (curve.style) {
    case Curve::Style::points:
      if (!curve.u.empty()) columns = "3:4";
      style = (curve.u.empty() ? "points " : "yerrorbars ") + marker;
      break;
    case Curve::Style::line:
      style = "lines lw 1.5";
      break;
    case Curve::Style::dashed:
      style = "lines lw 1.5 dt 2";
      break;
    case Curve::Style::band:
      columns = "($3-$4):($3+$4)";
      style = "filledcurves fs transparent solid 0.25 noborder";
      break;
    case Curve::Style::bars:
      if (!curve.u.empty()) columns = "3:4";
      style = "boxes fs solid 0.8 noborder";
      break;
  }
  return fmt::format(
      "data using ($1=={} ? $2 : NaN):{} with {} {} {}", number, columns, style, colour,
      curve.label.empty() ? "notitle" : "title " + gnuplot_string(curve.label) + " noenhanced");
}

std::string backdrop_settings(const Figure& figure) {
  std::string script;
  for (const auto& shade : figure.shades) {
    script += fmt::format(
        "set object rect from {:.9g}, graph 0 to {:.9g}, graph 1 behind fc rgb '{}' fs solid 0.2 noborder\n",
        shade.from, shade.to,
        figure_colours.at(static_cast<std::size_t>(shade.colour) % figure_colours.size()));
  }
  for (const auto& mark : figure.marks) {
    script += fmt::format(
        "set arrow from {0:.9g}, graph 0 to {0:.9g}, graph 1 nohead lc rgb '#666666' dt 3\n", mark.x);
    script += fmt::format(
        "set label {} at {:.9g}, graph 0.97 right rotate offset 0.8,0 font ',7' front noenhanced\n",
        gnuplot_string(mark.label), mark.x);
  }
  return script;
}

std::string bottom_axis_settings(const Figure& figure) {
  std::string script = fmt::format("set format x '%h'\nset xlabel {}\n", gnuplot_string(figure.x.label));
  std::vector<std::string> tics;
  for (const auto& name : figure.categories)
    tics.push_back(fmt::format("{} {}", gnuplot_string(name), tics.size()));
  if (!tics.empty())
    script += fmt::format("set xtics ({}) rotate by 35 right noenhanced scale 0\n", join(tics, ", "));
  return script;
}

struct FigureLayout {
  double width = 6.4;  // inches
  double height;
  double top;
  double bottom;
  double right;
};

FigureLayout layout_of(const Figure& figure) {
  std::size_t longest_label = 0;
  for (const auto& panel : figure.panels) {
    for (const auto& curve : panel.curves) longest_label = std::max(longest_label, curve.label.size());
  }
  const double legend =
      longest_label == 0 ? 0 : std::min(0.55 + 0.066 * static_cast<double>(longest_label), 3.0);
  const double width = 5.6 + legend;
  const double below = figure.categories.empty() ? 0.6 : 1.3;
  const double height = 3.4 + below + 0.7 * static_cast<double>(figure.panels.size() - 1);
  return {width, height, 1 - 0.4 / height, below / height, 5.4 / width};
}

std::string panel_script(const Figure& figure) {
  const FigureLayout layout = layout_of(figure);
  double total = 0;
  for (const auto& panel : figure.panels) total += panel.height;
  std::string script =
      fmt::format("set multiplot\nset lmargin at screen {:.4f}\nset rmargin at screen {:.4f}\n",
                  0.95 / layout.width, layout.right);
  script +=
      fmt::format("set label {} at screen {:.4f}, screen {:.4f} noenhanced\nset format x ''\nunset xlabel\n",
                  gnuplot_string(figure.title), 0.95 / layout.width, (1 + layout.top) / 2);
  script += axis_settings('x', figure.x) + backdrop_settings(figure);
  double top = layout.top;
  int number = 0;
  for (const auto& panel : figure.panels) {
    const bool last = &panel == &figure.panels.back();
    const double bottom = top - (layout.top - layout.bottom) * panel.height / total;
    if (last) script += bottom_axis_settings(figure);
    script += fmt::format(
        "set tmargin at screen {:.4f}\nset bmargin at screen {:.4f}\nset key at screen {:.4f}, screen "
        "{:.4f}\n",
        top, last ? bottom : bottom + 0.03, layout.right + 0.005, top);
    script += axis_settings('y', panel.y) + fmt::format("set ylabel {}\n", gnuplot_string(panel.y.label));
    std::vector<std::string> clauses;
    for (const auto& curve : panel.curves) clauses.push_back(curve_clause(curve, ++number));
    script += "plot " + join(clauses, ", \\\n     ") + "\n";
    // The later panels take the first one's x range, and no labels.
    if (!last) script += "unset label\nset xrange [GPVAL_X_MIN:GPVAL_X_MAX]\n";
    top = bottom;
  }
  return script + "unset multiplot\n";
}

std::string figure_script(const Figure& figure, const std::string& name) {
  const FigureLayout layout = layout_of(figure);
  return fmt::format(
      "# Edit at will, then run gnuplot on this file from its folder.\n"
      "name = {}\ndata = './' . name . '.csv'\n"
      "do for [kind in 'svg pdf'] {{\nreset\nset encoding utf8\n"
      "if (kind eq 'svg') {{ set terminal svg size {:.0f},{:.0f} dynamic font 'sans-serif,12' background "
      "'white' }}\n"
      "if (kind eq 'pdf') {{ set terminal pdfcairo size {:.2f}in,{:.2f}in font 'sans-serif,11' }}\n"
      "set output './' . name . '.' . kind\n"
      "set datafile separator comma\nset datafile missing NaN\nset datafile columnheaders\n"
      "set key left top Left reverse samplen 1.5 spacing 1.15\nset grid lc rgb '#dddddd' lt 1 lw 0.5\n"
      "set boxwidth 0.7\nset errorbars small\nset pointintervalbox 0\nset offsets graph 0.03, graph 0.03, "
      "graph 0.06, graph 0.06\n"
      "{}unset output\n}}\n",
      gnuplot_string(name), layout.width * 100, layout.height * 100, layout.width, layout.height,
      panel_script(figure));
}

}  // namespace

void write_figure(const Figure& figure, const std::filesystem::path& stem) {
  const std::string name = stem.filename();
  if (name.empty() || printable(name) != name)
    throw InputError("a figure needs a file name of printable characters");
  write_file(stem.string() + ".csv", figure_csv(figure));
  write_file(stem.string() + ".gp", figure_script(figure, name));
  const auto outcome =
      run_subprocess({"gnuplot", "./" + name + ".gp"}, std::filesystem::absolute(stem).parent_path());
  if (!outcome)
    throw std::runtime_error("gnuplot is needed to draw figures; install the package gnuplot-nox");
  if (outcome->exit_code != 0) {
    throw std::runtime_error(
        fmt::format("gnuplot could not draw {}.gp: {}", stem.string(), trim(outcome->output)));
  }
}

}  // namespace knudsen
