#include "stats/records.hpp"

#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "base/number.hpp"
#include "base/text.hpp"
#include "io/csv.hpp"

namespace ens::cli {
namespace {

using Json = nlohmann::ordered_json;

Json json_of(const stats::Places& places) {
  return {{"seeds", seeds_text(places)},
          {"offset", places.offset.fits_ulong_p() ? Json(places.offset.get_ui())
                                                  : Json(places.offset.get_str())},
          {"window", places.space.window()},
          {"seeding", name_of(places.source.seeding)},
          {"places", places.positions()}};
}

Json json_of(const stats::CoverageTask& task, const std::vector<std::uint32_t>& keys) {
  Json strings = Json::array();
  for (const std::uint32_t key : keys) {
    strings.push_back(task.kind == KeyKind::bytes ? to_hex(task.string_of(key))
                                                  : task.string_of(key));
  }
  return strings;
}

void add_test(Json& json, const stats::ChiSquare& test) {
  json["chi_square"] = test.statistic;
  json["degrees_of_freedom"] = static_cast<std::uint64_t>(test.freedom);
  json["p_value"] = test.p_value;
}

}  // namespace

std::string to_json(const CoverageFindings& findings) {
  const auto& [task, coverage, fit] = findings;
  Json json = {{"of", task.kind == KeyKind::bytes ? "bytes" : "parity"}, {"length", task.length}};
  json.update(json_of(task.places));
  json["covered"] = coverage.covered;
  json["total"] = task.strings();
  json["expected"] = fit.ideal.covered();
  json["expected_deviation"] = fit.ideal.covered_deviation();
  json["lambda"] = fit.ideal.lambda();
  add_test(json, fit.uniformity);
  json["poisson_fit"] = nullptr;
  if (fit.poisson) add_test(json["poisson_fit"], *fit.poisson);
  json["enough_places"] = stats::judge(fit).has_enough_places;
  // Appended directly: adding by name would search all the members so far.
  Json::object_t observed;
  Json::object_t expected;
  for (const auto& [times, strings] : coverage.multiplicity) {
    observed.emplace_back(std::to_string(times), strings);
    expected.emplace_back(std::to_string(times), fit.ideal.strings_printed(times, times));
  }
  json["multiplicity"] = std::move(observed);
  json["expected_multiplicity"] = std::move(expected);
  for (const auto& [name, extreme] :
       {std::pair("rarest", &coverage.rarest), {"commonest", &coverage.commonest}}) {
    json[name] = {{"times", extreme->times}, {"strings", json_of(task, extreme->keys)}};
  }
  for (const auto& [window, covered] : coverage.growth) {
    json["growth"].push_back({{"window", window},
                              {"covered", covered},
                              {"expected", findings.ideal_at(real(window)).covered()}});
  }
  json["missing"] = json_of(task, coverage.missing);
  return json.dump() + "\n";
}

std::string to_json(const BiasFindings& findings) {
  const auto& [places, columns, fits] = findings;
  Json json = {{"length", columns.size()}};
  json.update(json_of(places));
  json["expected_count"] = real(places.positions()) / 256;
  json["expected_odd"] = real(places.positions()) / 2;
  json["enough_places"] = stats::judge(fits, places.positions()).has_enough_places;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    Json position = {{"position", i}, {"counts", columns[i].counts}, {"odd", columns[i].odd}};
    add_test(position, fits[i].bytes);
    position["p_corrected"] = fits[i].bytes_adjusted;
    position["parity_p_value"] = fits[i].parity.p_value;
    position["parity_p_corrected"] = fits[i].parity_adjusted;
    json["positions"].push_back(std::move(position));
  }
  return json.dump() + "\n";
}

std::string to_csv(const CoverageFindings& findings) {
  const auto& [task, coverage, fit] = findings;
  std::string csv = "measure,at,observed,expected,p_value,hex,string\n";
  csv += fmt::format("total,,{},,,,\ncovered,,{},{},,,\n", task.strings(), coverage.covered,
                     fit.ideal.covered());
  const auto add_chi_square = [&](const char* name, const stats::ChiSquare& test) {
    csv += fmt::format("{},,{},{},{},,\n", name, test.statistic, test.freedom, test.p_value);
  };
  add_chi_square("chi_square", fit.uniformity);
  if (fit.poisson) add_chi_square("poisson_fit", *fit.poisson);
  for (const auto& [times, strings] : coverage.multiplicity) {
    csv += fmt::format("multiplicity,{},{},{},,,\n", times, strings,
                       fit.ideal.strings_printed(times, times));
  }
  for (const auto& [window, covered] : coverage.growth) {
    csv += fmt::format("growth,{},{},{},,,\n", window, covered,
                       findings.ideal_at(real(window)).covered());
  }
  const auto add_strings = [&](const char* name, const stats::Extreme& strings) {
    for (const std::uint32_t key : strings.keys) {
      const std::string text = findings.task.string_of(key);
      csv += fmt::format("{},,{},{},,{},{}\n", name, strings.times, findings.fit.ideal.lambda(),
                         findings.task.kind == KeyKind::bytes ? to_hex(text) : "",
                         to_csv_text(escape(text)));
    }
  };
  add_strings("rarest", coverage.rarest);
  add_strings("commonest", coverage.commonest);
  add_strings("missing", {0, coverage.missing});
  return csv;
}

std::string to_csv(const BiasFindings& findings) {
  std::string csv = "position,chi_square,p_value,p_corrected,odd,parity_p_value,parity_p_corrected";
  for (unsigned byte = 0; byte < 256; ++byte) csv += fmt::format(",count_{:02x}", byte);
  for (std::size_t i = 0; i < findings.columns.size(); ++i) {
    const stats::ColumnFit& fit = findings.fits[i];
    csv += fmt::format("\n{},{},{},{},{},{},{},{}", i, fit.bytes.statistic, fit.bytes.p_value,
                       fit.bytes_adjusted, findings.columns[i].odd, fit.parity.p_value,
                       fit.parity_adjusted, fmt::join(findings.columns[i].counts, ","));
  }
  return csv + "\n";
}

}  // namespace ens::cli
