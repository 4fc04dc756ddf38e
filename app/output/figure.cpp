#include "app/output/figure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "app/output/output.hpp"
#include "base/encoding.hpp"
#include "base/error.hpp"
#include "base/files.hpp"
#include "base/subprocess.hpp"
#include "base/text.hpp"
#include "tables/write/csv.hpp"

namespace knudsen {
namespace {

// Okabe and Ito's palette, without its yellow, then four more, and markers that differ in print too.
constexpr std::array figure_colours{"#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9",
                                    "#000000", "#882255", "#999933", "#332288", "#888888"};
constexpr std::array figure_markers{7, 5, 9, 13, 11, 6, 4, 8};

// In inches, for type of 8 pt.
constexpr double letter_width = 0.063;
constexpr double line_height = 0.14;

/// In double quotes, since gnuplot misreads '' between single ones. It would run what stands in backticks.
std::string gnuplot_string(std::string_view text) {
  std::string quoted = replace_all(replace_all(text, "\\", "\\\\"), "\"", "\\0042");
  return '"' + replace_all(quoted, "`", "\\140") + '"';
}

/// gnuplot copies these into an SVG, where XML forbids them. U+2060 has no width.
std::string drawable(std::string_view text) {
  std::string shown = replace_all(printable(valid_utf8(text)), "]]>", "]]\u2060>");
  shown = replace_all(shown, "&#", "&\u2060#");
  return replace_all(replace_all(shown, "\xEF\xBF\xBE", "\uFFFD"), "\xEF\xBF\xBF", "\uFFFD");
}

double drawn_width(std::string_view text) {
  return letter_width * static_cast<double>(character_count(text));
}

std::string axis_title(const Axis& axis) {
  return gnuplot_string(axis.unit.empty() ? axis.label : fmt::format("{} ({})", axis.label, axis.unit));
}

std::string axis_settings(char name, const Axis& axis) {
  const auto limit = [](const std::optional<double>& value) {
    return value ? fmt::format("{}", *value) : "*";
  };
  return fmt::format("{}set logscale {}\nset {}range [{}:{}] noextend\n", axis.log ? "" : "un", name, name,
                     limit(axis.min), limit(axis.max));
}

/// One row per point, numbered by curve. The text comes last, so gnuplot never has to parse it.
std::string figure_csv(const Figure& figure) {
  const auto cell = [](std::string_view text) { return csv_text(printable(valid_utf8(text))); };
  const auto quantity = [&](const Axis& axis) {
    return cell(axis.label) + "," + cell(axis.unit.empty() ? "1" : axis.unit);
  };
  std::string csv = "curve,x,y,u,label,x_quantity,x_unit,y_quantity,y_unit,category,source,simulated\n";
  int number = 0;
  for (const auto& panel : figure.panels) {
    for (const auto& curve : panel.curves) {
      ++number;
      const std::string names = join({cell(curve.label), quantity(figure.x), quantity(panel.y)}, ",");
      for (std::size_t i = 0; i < curve.x.size(); ++i) {
        const Category category =
            figure.categories.empty()
                ? Category()
                : figure.categories.at(static_cast<std::size_t>(std::lround(curve.x[i])));
        csv += fmt::format("{},{:.9g},{:.9g},{:.6g},{},{},{},{:d}\n", number, curve.x[i], curve.y[i],
                           curve.u.empty() ? 0 : curve.u[i], names, cell(category.name),
                           cell(category.source), figure.simulated);
      }
    }
  }
  return csv;
}

std::string curve_clause(const Curve& curve, int number, bool sideways) {
  const auto index = static_cast<std::size_t>(curve.colour);
  const std::string marker = fmt::format("pt {} ps dot", figure_markers.at(index % figure_markers.size()));
  const std::string x = fmt::format("($1=={} ? $2 : NaN)", number);
  std::string columns = sideways ? "3:" + x : x + ":3";
  std::string style;
  switch (curve.style) {
    case Curve::Style::points:
      if (!curve.u.empty()) columns += ":4";
      style = (curve.u.empty() ? "points " : sideways ? "xerrorbars " : "yerrorbars ") + marker;
      break;
    case Curve::Style::line:
      style = "lines";
      break;
    case Curve::Style::dashed:
      style = "lines dt 2";
      break;
    case Curve::Style::band:
      columns = x + ":($3-$4):($3+$4)";
      style = "filledcurves fs transparent solid 0.25 noborder";
      break;
    case Curve::Style::bars:
      columns = fmt::format("($3/2):{}:($3/2):($4/2)", x);
      style = "boxxyerror fs solid 0.9 noborder";
      break;
  }
  return fmt::format("data using {} with {} lc rgb '{}'", columns, style,
                     figure_colours.at(index % figure_colours.size()));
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
    script += fmt::format("set label {} at {:.9g}, graph 0.97 right rotate offset 0.9,0 front noenhanced\n",
                          gnuplot_string(drawable(mark.label)), mark.x);
  }
  return script;
}

struct Tics {
  std::string settings;
  double width;  // of their labels
};

/// Round values, at most `most` steps. gnuplot's own would crowd so small a panel.
Tics value_tics(char name, const Panel& panel, double most) {
  double low = panel.y.min.value_or(panel.zero_line ? 0 : HUGE_VAL);
  double high = panel.y.max.value_or(panel.zero_line ? 0 : -HUGE_VAL);
  for (const Curve& curve : panel.curves) {
    for (std::size_t i = 0; i < curve.y.size(); ++i) {
      const double u = curve.u.empty() || curve.style == Curve::Style::bars ? 0 : curve.u[i];
      low = std::min(low, curve.y[i] - u);
      high = std::max(high, curve.y[i] + u);
    }
  }
  const double least_step = (high - low) / most;
  const double largest = std::max(std::abs(low), std::abs(high));
  if (panel.y.log || !(least_step > 1e-6 && largest < 1e6))
    return {fmt::format("set {0}tics autofreq\nset format {0} '%h'\n", name), 8 * letter_width};
  double step = std::pow(10, std::floor(std::log10(least_step)));
  step *= least_step > 5 * step ? 10 : least_step > 2 * step ? 5 : 2;
  const int decimals = std::max(0, static_cast<int>(std::ceil(-std::log10(step) - 1e-9)));
  return {fmt::format("set {0}tics {1:g}\nset format {0} '%.{2}f'\n", name, step, decimals),
          drawn_width(fmt::format("{:.{}f}", low < -step / 2 ? -largest : largest, decimals))};
}

/// A source stands in grey below its category's name.
Tics category_tics(const std::vector<Category>& categories) {
  Tics tics{fmt::format("set yrange [{}:-0.6]\nset ytics 1 scale 0\nset format y ''\n"
                        "set grid ytics lc rgb '#dddddd' lt 1 lw 0.5\n",
                        static_cast<double>(categories.size()) - 0.4),
            0};
  const auto add = [&](std::string_view text, double y, std::string_view colour) {
    tics.settings += fmt::format("set label {} at graph -0.02, first {} right noenhanced tc rgb '{}'\n",
                                 gnuplot_string(drawable(text)), y, colour);
    tics.width = std::clamp(drawn_width(text), tics.width, 2.0);
  };
  double row = 0;
  for (const auto& [name, source] : categories) {
    add(name, source.empty() ? row : row - 0.2, "black");
    if (!source.empty()) add(source, row + 0.2, "#666666");
    ++row;
  }
  return tics;
}

/// Lays a figure out in inches, from the top down: its heading, its legend, its panels.
class FigureScript {
 public:
  explicit FigureScript(const Figure& figure) : figure_(figure) {
    double widest_entry = 0;
    std::set<std::string> entries;
    for (const Panel& panel : figure.panels) {
      height_ += panel.height;
      left_ = std::max(left_, tics_of(panel).width + (sideways() ? 0.1 : 0.3));
      for (const Curve& curve : panel.curves) {
        if (!curve.label.empty()) entries.insert(entry_of(curve));
        widest_entry = std::max(widest_entry, drawn_width(entry_of(curve)));
      }
    }
    entry_width_ = widest_entry + 0.27;
    columns_ = std::max<std::size_t>(1, static_cast<std::size_t>((figure.width - 0.05) / entry_width_));
    columns_ = std::clamp<std::size_t>(entries.size(), 1, columns_);
    entry_width_ =
        std::clamp((figure.width - 0.05) / static_cast<double>(columns_), entry_width_, entry_width_ + 0.12);
    const std::size_t rows = heading_rows() + (entries.size() + columns_ - 1) / columns_;
    above_ = 0.08 + line_height * static_cast<double>(rows);
    height_ += above_ + 0.38;
  }

  std::string text(const std::string& name) {
    std::string script = fmt::format(
        "# Edit at will, then run gnuplot on this file from its folder.\n"
        "name = {}\ndata = './' . name . '.csv'\n"
        "do for [kind in 'svg pdf'] {{\nreset\nset encoding utf8\n"
        "if (kind eq 'svg') {{ set terminal svg size {:.0f},{:.0f} dynamic font 'sans-serif,11' background "
        "'white'; dot = 0.5 }}\n"
        "if (kind eq 'pdf') {{ set terminal pdfcairo size {:.2f}in,{:.2f}in font 'sans-serif,12' lw 0.8; dot "
        "= 0.42 }}\n"
        "set output './' . name . '.' . kind\n"
        "set datafile separator comma\nset datafile missing NaN\nset datafile columnheaders\n"
        "set key Left reverse samplen 1 noautotitle\nset tics scale 0.6\nset xtics offset 0,0.3\nset "
        "errorbars small\n"
        "set pointintervalbox 0.001\nset offsets graph 0.03, graph 0.03, {}\n"
        "set multiplot\nset lmargin at screen {:.4f}\nset rmargin at screen {:.4f}\n",
        gnuplot_string(name), figure_.width * 100, height_ * 100, figure_.width, height_,
        sideways() ? "0, 0" : "graph 0.06, graph 0.06", left_ / figure_.width, right() / figure_.width);
    if (!figure_.title.empty()) {
      script += fmt::format("set label {} at {} noenhanced\n", gnuplot_string(drawable(figure_.title)),
                            place(0.1, 0.1));
    }
    if (figure_.simulated)
      script += fmt::format("set label 'SIMULATED' at {} right tc rgb '#D55E00'\n", place(right(), 0.1));
    if (!sideways())
      script += "set format x ''\n" + axis_settings('x', figure_.x) + backdrop_settings(figure_);
    double top = above_;
    for (const Panel& panel : figure_.panels) {
      script += panel_text(panel, top);
      top += panel.height;
    }
    return script + "unset multiplot\nunset output\n}\n";
  }

 private:
  static std::string entry_of(const Curve& curve) {
    return drawable(curve.legend.empty() ? curve.label : curve.legend);
  }
  [[nodiscard]] bool sideways() const { return !figure_.categories.empty(); }
  [[nodiscard]] std::size_t heading_rows() const {
    return figure_.simulated || !figure_.title.empty() ? 1 : 0;
  }
  [[nodiscard]] double right() const { return figure_.width - 0.13; }
  [[nodiscard]] Tics tics_of(const Panel& panel) const {
    return sideways() ? category_tics(figure_.categories) : value_tics('y', panel, 2.5 + 2.2 * panel.height);
  }
  [[nodiscard]] std::string place(double from_left, double from_top) const {
    return fmt::format("screen {:.4f}, screen {:.4f}", from_left / figure_.width, 1 - from_top / height_);
  }

  /// Nothing for a curve without a label, or with one that the legend has already.
  std::string legend_entry(const Curve& curve) {
    if (curve.label.empty() || !named_.insert(entry_of(curve)).second) return {};
    const std::size_t row = heading_rows() + (named_.size() - 1) / columns_;
    const std::size_t column = (named_.size() - 1) % columns_;
    const double first = std::clamp(figure_.width - entry_width_ * static_cast<double>(columns_), 0.0, left_);
    return fmt::format(" title {} at {} noenhanced", gnuplot_string(entry_of(curve)),
                       place(first + 0.25 + entry_width_ * static_cast<double>(column),
                             0.1 + line_height * static_cast<double>(row)));
  }

  std::string panel_text(const Panel& panel, double top) {
    const bool last = &panel == &figure_.panels.back();
    const double bottom = top + panel.height - (last ? 0 : 0.07);
    std::string script = fmt::format("set tmargin at screen {:.4f}\nset bmargin at screen {:.4f}\n{}",
                                     1 - top / height_, 1 - bottom / height_, tics_of(panel).settings);
    if (sideways()) {
      script += axis_settings('x', panel.y) + value_tics('x', panel, 5.5).settings;
    } else {
      script += axis_settings('y', panel.y) + (last ? "set format x '%h'\n" : "");
      // Not a ylabel or an xlabel, whose place depends on the tics and on the terminal.
      script += fmt::format("set label {} at {} center rotate\n", axis_title(panel.y),
                            place(0.09, (top + bottom) / 2));
    }
    if (last)
      script += fmt::format("set label {} at {} center\n", axis_title(sideways() ? panel.y : figure_.x),
                            place((left_ + right()) / 2, height_ - 0.11));
    script +=
        panel.zero_line ? "set yrange [*<0:0<*]\nset xzeroaxis lt 1 lc rgb 'black'\n" : "unset xzeroaxis\n";
    std::vector<std::string> clauses;
    clauses.reserve(panel.curves.size());
    for (const Curve& curve : panel.curves)
      clauses.push_back(curve_clause(curve, ++curves_, sideways()) + legend_entry(curve));
    script += "plot " + join(clauses, ", \\\n     ") + "\n";
    // The later panels take the first one's x range, and no labels.
    return last ? script : script + "unset label\nset xrange [GPVAL_X_MIN:GPVAL_X_MAX]\n";
  }

  const Figure& figure_;
  double height_ = 0;
  double left_ = 0;
  double above_ = 0;
  double entry_width_ = 0;
  std::size_t columns_ = 1;  // of the legend
  std::set<std::string> named_;
  int curves_ = 0;
};

}  // namespace

void write_figure(const Figure& figure, const std::filesystem::path& stem) {
  const std::string name = stem.filename();
  if (name.empty() || printable(name) != name)
    throw InputError("a figure needs a file name of printable characters");
  write_file(stem.string() + ".csv", figure_csv(figure));
  write_file(stem.string() + ".gp", FigureScript(figure).text(name));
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
