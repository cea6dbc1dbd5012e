#include "stats_tool/plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/numeric.hpp"
#include "base/text.hpp"

namespace ens::cli {
namespace {

constexpr std::string_view kGridColour = "#e3e6ea";
constexpr std::string_view kAxisColour = "#57606a";

/// Returns a line between two points that are given in percent.
std::string line_svg(Point from, Point to, std::string_view colour,
                     std::string_view attributes = "") {
  return fmt::format(
      R"(<line x1="{:.2f}%" y1="{:.2f}%" x2="{:.2f}%" y2="{:.2f}%" stroke="{}" {}/>)", from.x,
      from.y, to.x, to.y, colour, attributes);
}

/// Returns `text` at a point that is given in percent.
std::string text_svg(Point at, std::string_view text, std::string_view attributes) {
  return fmt::format(R"(<text x="{:.2f}%" y="{:.2f}%" {}>{}</text>)", at.x, at.y, attributes,
                     escape_markup(text));
}

/// Paths cannot have percentages, so they go in an inner SVG that stretches 100 units to the area.
std::string stretched(const std::string& path) {
  return R"(<svg viewBox="0 0 100 100" preserveAspectRatio="none" overflow="visible">)" + path +
         "</svg>";
}

/// Returns a label of at most six characters for a round `number`.
std::string tick_label(double number, double spacing) {
  if (spacing < 1 || number < 0) return fmt::format("{:g}", number);
  return spacing >= 10'000 ? with_si_prefix(number) : with_commas(std::llround(number));
}

/// Returns the least of 1, 2 and 5 times a power of ten that is at least `number`.
double round_up_to_1_2_5(double number) {
  const double decade = std::pow(10, std::floor(std::log10(number)));
  for (const double digit : {1, 2, 5}) {
    if (digit * decade >= number) return digit * decade;
  }
  return 10 * decade;
}

std::string power_of_ten(int exponent) {
  return exponent >= -2 && exponent <= 4 ? fmt::format("{}", std::pow(10, exponent))
                                         : fmt::format("1e{}", exponent);
}

}  // namespace

std::string escape_markup(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    switch (c) {
      case '<': escaped += "&lt;"; break;
      case '>': escaped += "&gt;"; break;
      case '&': escaped += "&amp;"; break;
      case '"': escaped += "&quot;"; break;
      default: escaped += c;
    }
  }
  return escaped;
}

Axis Axis::linear(std::string title, double low, double high, double min_spacing) {
  constexpr double kMaxIntervals = 7;
  const double step =
      round_up_to_1_2_5(std::max(std::abs(high - low) / kMaxIntervals, min_spacing));
  Axis axis{std::move(title), low, high, {}};
  for (auto i = std::llround(std::ceil(std::min(low, high) / step));
       to_double(i) * step <= std::max(low, high); ++i) {
    const double at = to_double(i) * step;
    axis.ticks.push_back({at, tick_label(at, step)});
  }
  return axis;
}

Axis Axis::logarithmic(std::string title, double low, double high) {
  Axis axis = linear(std::move(title), low, high, 1);
  for (Tick& tick : axis.ticks) tick.label = power_of_ten(static_cast<int>(std::lround(tick.at)));
  return axis;
}

Plot::Plot(std::string title, Axis x, Axis y, double height)
    : title_(std::move(title)), x_(std::move(x)), y_(std::move(y)), height_(height) {}

Point Plot::in_percent(Point point) const {
  const auto percent = [](const Axis& axis, double value) {
    return 100 * std::clamp((value - axis.low) / (axis.high - axis.low), 0.0, 1.0);
  };
  return {percent(x_, point.x), 100 - percent(y_, point.y)};
}

void Plot::add_boxes(const std::vector<Box>& boxes, std::string_view colour) {
  std::string outline;
  for (const Box& box : boxes) {
    const Point a = in_percent(box.corner);
    const Point b = in_percent(box.opposite);
    outline += fmt::format("M{0:.2f} {1:.2f}H{2:.2f}V{3:.2f}H{0:.2f}z", a.x, a.y, b.x, b.y);
  }
  marks_ += stretched(
      fmt::format(R"(<path shape-rendering="crispEdges" fill="{}" d="{}"/>)", colour, outline));
}

void Plot::add_line(const std::vector<Point>& points, std::string_view colour) {
  std::string corners;
  for (const Point point : points)
    corners += fmt::format("{:.2f},{:.2f} ", in_percent(point).x, in_percent(point).y);
  marks_ += stretched(fmt::format(R"(<polyline fill="none" stroke="{}" stroke-width="2" )"
                                  R"(vector-effect="non-scaling-stroke" points="{}"/>)",
                                  colour, corners));
}

void Plot::add_circles(const std::vector<Point>& points, const std::string& group_attributes,
                       double radius) {
  marks_ += "<g " + group_attributes + ">";
  for (const Point point : points) {
    marks_ += fmt::format(R"(<circle cx="{:.2f}%" cy="{:.2f}%" r="{}"/>)", in_percent(point).x,
                          in_percent(point).y, radius);
  }
  marks_ += "</g>";
}

void Plot::add_dots(const std::vector<Point>& points, std::string_view colour) {
  add_circles(points, fmt::format(R"(fill="{}")", colour), points.size() > 64 ? 2 : 3.5);
}

void Plot::add_rings(const std::vector<Point>& points, std::string_view colour) {
  add_circles(points, fmt::format(R"(fill="none" stroke="{}" stroke-width="2")", colour), 6);
}

void Plot::add_level(double y, std::string_view colour) {
  marks_ += line_svg(in_percent({x_.low, y}), in_percent({x_.high, y}), colour,
                     R"(stroke-width="1.5" stroke-dasharray="6 4")");
}

void Plot::add_legend(const std::string& text, std::string_view colour) {
  legend_ +=
      fmt::format(R"(<span><i style="background:{}"></i>{}</span>)", colour, escape_markup(text));
}

std::string Plot::axes_svg() const {
  std::string svg;
  for (const Tick& tick : y_.ticks) {
    const Point at = in_percent({x_.low, tick.at});
    svg += line_svg(at, {100, at.y}, kGridColour) +
           text_svg(at, tick.label, R"(dx="-7" dy="4" text-anchor="end")");
  }
  // A label that would collide with the one before it on a phone shows only on a wide screen.
  constexpr double kPhonePercentPerCharacter = 2.9;
  double free_from = -HUGE_VAL;
  for (const Tick& tick : x_.ticks) {
    const Point at = in_percent({tick.at, y_.low});
    const double half_width = to_double(tick.label.size() + 1) * kPhonePercentPerCharacter / 2;
    const bool fits_a_phone = at.x - half_width >= free_from;
    if (fits_a_phone) free_from = at.x + half_width;
    svg += (fits_a_phone ? "<g>" : R"(<g class="wide">)") +
           line_svg(at, {at.x, at.y + 500 / height_}, kAxisColour) +
           text_svg(at, tick.label, R"(dy="19" text-anchor="middle")") + "</g>";
  }
  return svg + text_svg({50, 100}, x_.title, R"(dy="39" text-anchor="middle")") +
         text_svg({0, 0}, y_.title, R"(dx="-48" dy="-14")");
}

std::string Plot::html(const std::string& caption) const {
  return fmt::format(
      "<figure><h2>{0}</h2><div class=\"legend\">{1}</div>\n"
      R"(<svg xmlns="http://www.w3.org/2000/svg" role="img" height="{2}"><title>{0}</title>)"
      "{3}{4}{5}</svg>\n<figcaption>{6}</figcaption></figure>\n",
      escape_markup(title_), legend_, height_, axes_svg(), marks_,
      line_svg({0, 100}, {100, 100}, kAxisColour), escape_markup(caption));
}

}  // namespace ens::cli
