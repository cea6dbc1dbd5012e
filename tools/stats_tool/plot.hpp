// SVG plots for an HTML page, which fit any width and keep their text at its natural size.
//
// An SVG that is scaled as a whole has unreadable text on a phone. So a plot has no view box: its
// element is just the plot area, marks are placed at percentages of that, and the labels overflow
// into margins that the page's style sheet (report.cpp) leaves for them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ens::cli {

/// Escapes `text` so that it stays text in HTML and SVG.
std::string escape_markup(std::string_view text);

struct Tick {
  double at;
  std::string label;
};

struct Axis {
  std::string title;
  double low, high;  ///< The values at the left or bottom end, and at the other end.
  std::vector<Tick> ticks{};

  /// Returns an axis with ticks at round numbers, at least `min_spacing` apart.
  static Axis linear(std::string title, double low, double high, double min_spacing = 0);

  /// Returns an axis for values that are given as base-10 logarithms, as `low` and `high` are.
  static Axis logarithmic(std::string title, double low, double high);
};

struct Point {
  double x, y;
};

struct Box {
  Point corner, opposite;
};

/// Collects marks, whose coordinates are in the units of the axes.
class Plot {
 public:
  /// `height` is that of the plot area, in CSS pixels.
  Plot(std::string title, Axis x, Axis y, double height = 260);

  void add_boxes(const std::vector<Box>& boxes, std::string_view colour);
  void add_line(const std::vector<Point>& points, std::string_view colour);
  void add_dots(const std::vector<Point>& points, std::string_view colour);

  /// Draws hollow circles, through which a dot at the same point stays visible.
  void add_rings(const std::vector<Point>& points, std::string_view colour);

  /// Draws a dashed line across the plot at `y`.
  void add_level(double y, std::string_view colour);

  void add_legend(const std::string& text, std::string_view colour);

  /// Returns a `figure` element with the title, the legend, the plot and `caption`.
  [[nodiscard]] std::string html(const std::string& caption) const;

 private:
  /// Converts to percentages of the plot area from its top left, and clips to that area.
  [[nodiscard]] Point in_percent(Point point) const;
  [[nodiscard]] std::string axes_svg() const;
  void add_circles(const std::vector<Point>& points, const std::string& group_attributes,
                   double radius);

  std::string title_;
  Axis x_, y_;
  double height_;
  std::string marks_, legend_;
};

}  // namespace ens::cli
