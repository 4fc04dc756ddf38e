// Figures as values, drawn by gnuplot.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace knudsen {

struct Curve {
  enum class Style { points, line, dashed, band, bars };  // bars need categories

  std::string label;  // empty: not in the legend
  Style style = Style::points;
  int colour = 0;  // into a palette that suits colour-blind readers; it also picks the marker
  std::vector<double> x;
  std::vector<double> y;
  std::vector<double> u;  // optional: error bars, a band's half-width, or the bars' width
  std::string legend;     // drawn in place of the label, which the CSV keeps

  void add(double at, double value, std::optional<double> uncertainty = std::nullopt) {
    x.push_back(at);
    y.push_back(value);
    if (uncertainty) u.push_back(*uncertainty);
  }
};

struct Axis {
  std::string label;  // ours, never users' text: gnuplot's _ and ^ apply
  bool log = false;
  std::optional<double> min;
  std::optional<double> max;
  std::string unit;  // empty for a pure number
};

struct Panel {
  Axis y;
  std::vector<Curve> curves;
  double height = 2;  // inches
  bool zero_line = false;
};

struct Shade {
  double from;
  double to;
  int colour = 0;
};

struct Mark {
  double x;
  std::string label;
};

struct Category {
  std::string name;
  std::string source;  // of its values, drawn below the name
};

/// Panels are stacked and share the x axis. Titles and all labels but the axes' are plain text.
struct Figure {
  std::string title;
  Axis x;
  std::vector<Panel> panels;
  std::vector<Category> categories;  // for x = 0, 1, 2, ...; the one panel is then drawn on its side
  std::vector<Shade> shades;
  std::vector<Mark> marks;
  double width = 3.37;  // inches: one column of a journal
  bool simulated = false;
};

/// Writes STEM.csv and STEM.gp, and has gnuplot draw STEM.svg and STEM.pdf from them.
void write_figure(const Figure& figure, const std::filesystem::path& stem);

}  // namespace knudsen
