#include "stats_tool/records.hpp"

#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "base/numeric.hpp"
#include "base/text.hpp"
#include "io/csv.hpp"
#include "stats_tool/summary.hpp"

namespace ens::cli {
namespace {

using Json = nlohmann::ordered_json;

/// Returns `offset` as a number, or as a string of digits if it exceeds 64 bits.
Json json_of(const Integer& offset) {
  return offset.fits_ulong_p() ? Json(offset.get_ui()) : Json(offset.get_str());
}

Json json_of(const stats::Region& region) {
  return {{"seeds", seeds_text(region)},
          {"offset", json_of(region.offset)},
          {"window", region.window()},
          {"seeding", name_of(region.source.seeding)},
          {"places", region.positions()}};
}

Json json_of(const stats::StringsTask& task) {
  Json json = {{"of", task.kind == KeyKind::bytes      ? "bytes"
                      : task.kind == KeyKind::parities ? "parity"
                                                       : "value"},
               {"length", task.length}};
  json.update(json_of(task.region));
  return json;
}

/// Returns bytes in hex, parities as bits, one value as a number, and two values as a list.
Json json_of(const stats::StringsTask& task, std::uint64_t key) {
  if (task.kind == KeyKind::whole)
    return task.length == 1 ? Json(key) : Json{key >> 32, key & kMaxU32};
  return task.kind == KeyKind::bytes ? to_hex(task.string_of(key)) : task.string_of(key);
}

Json json_of(const stats::StringsTask& task, const std::vector<std::uint64_t>& keys) {
  Json strings = Json::array();
  for (const std::uint64_t key : keys) strings.push_back(json_of(task, key));
  return strings;
}

Json json_of(const stats::StringsTask& task, const std::vector<stats::Occurrence>& occurrences) {
  const std::string name = json_of(task)["of"];
  Json list = Json::array();
  for (const auto& [key, seed, offset] : occurrences)
    list.push_back({{name, json_of(task, key)}, {"seed", seed}, {"offset", json_of(offset)}});
  return list;
}

/// Returns the `hex` and `string` cells of a CSV row.
std::string csv_string(const stats::StringsTask& task, std::uint64_t key) {
  const std::string text = task.string_of(key);
  return (task.kind == KeyKind::bytes ? to_hex(text) : "") + "," + to_csv_text(escape(text));
}

void add_test(Json& json, const stats::ChiSquare& test) {
  json["chi_square"] = test.statistic;
  json["degrees_of_freedom"] = test.degrees_of_freedom;
  json["p_value"] = test.p_value;
}

const char* verdict_name(stats::Conclusion conclusion) {
  switch (conclusion) {
    case stats::Conclusion::differs: return "differs";
    case stats::Conclusion::consistent: return "consistent";
    case stats::Conclusion::too_few_positions: break;
  }
  return "too few places";
}

void add_verdict(Json& json, const stats::Verdict& verdict, bool is_approximate) {
  json["verdict"] = verdict_name(verdict.conclusion);
  json["p_corrected"] = verdict.p_value;
  json["enough_places"] = verdict.has_enough_positions();
  json["approximate"] = is_approximate;
}

void add_overlaps(Json& json, const stats::Overlaps& overlaps, const Integer& first_offset) {
  json["overlaps"] = Json::array();
  for (const stats::Overlap& overlap : overlaps.longest) {
    json["overlaps"].push_back(
        {{"seed", overlap.seed},
         {"offset", json_of(Integer(first_offset + overlap.offset))},
         {"other_seed", overlap.other_seed},
         {"other_offset", json_of(Integer(first_offset + overlap.other_offset))},
         {"length", overlap.length}});
  }
  json["overlaps_exhaustive"] = overlaps.is_exhaustive;
}

/// Returns the text of `object` with a last member, `positions`, which lists `position_at(i)` for
/// each i below `count`. As one tree, that list would take several times the memory of its text.
template <class PositionAt>
std::string with_positions(const Json& object, std::size_t count, const PositionAt& position_at) {
  std::string text = object.dump();
  text.pop_back();
  text += R"(,"positions":[)";
  for (std::size_t i = 0; i < count; ++i)
    text.append(i == 0 ? "" : ",").append(position_at(i).dump());
  text += "]}\n";
  return text;
}

}  // namespace

std::string to_json(const CoverageFindings& findings) {
  const auto& [task, coverage, fit] = findings;
  Json json = json_of(task);
  json["covered"] = coverage.covered;
  json["total"] = nullptr;
  json["expected"] = fit.ideal.covered();
  json["expected_deviation"] = fit.ideal.covered_deviation();
  json["lambda"] = fit.ideal.lambda();
  add_test(json, fit.uniformity);
  json["poisson_fit"] = nullptr;
  if (fit.poisson) add_test(json["poisson_fit"], *fit.poisson);
  json["repeats"] = fit.repeats;
  json["expected_repeats"] = fit.ideal.repeats();
  add_verdict(json, fit.verdict, fit.is_approximate);
  // An ordered object's operator[] is a linear search, so the members are appended directly.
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
                              {"expected", fit.ideal.with_window(to_double(window)).covered()}});
  }
  json["missing"] = json_of(task, coverage.missing);
  if (task.needs_sorting()) {
    json["commonest"]["places"] = json_of(task, coverage.commonest_occurrences);
    add_overlaps(json, coverage.overlaps, task.region.offset);
  }
  for (const auto& [length, printed] : coverage.shorter) {
    Json shorter = {{"length", length},
                    {"covered", stats::covered_by(printed)},
                    {"expected", fit.ideal.with_length(length).covered()}};
    for (const auto& [times, strings] : printed)
      shorter["multiplicity"][std::to_string(times)] = strings;
    json["shorter"].push_back(std::move(shorter));
  }
  // The total may be 2^64, which the JSON library could hold only as a rounded number.
  constexpr std::string_view kNoTotal = R"("total":null)";
  std::string text = json.dump() + "\n";
  return text.replace(text.find(kNoTotal), kNoTotal.size(),
                      R"("total":)" + task.all_strings().get_str());
}

std::string to_json(const CoveringFindings& findings) {
  const auto& [task, covering, fit] = findings;
  const stats::IdealCovering& ideal = fit.ideal;
  Json json = json_of(task);
  json.erase("places");
  json["window"] = covering.window;
  json["total"] = task.last_key() + 1;
  json["expected_window"] = ideal.window();
  json["expected_deviation"] = ideal.deviation();
  json["chance_within"] = fit.tails.at_most;
  json["chance_at_least"] = fit.tails.at_least;
  add_verdict(json, fit.verdict, /*is_approximate=*/true);
  for (const auto& [window, missing] : covering.missing) {
    json["growth"].push_back({{"window", window},
                              {"covered", task.last_key() + 1 - missing},
                              {"missing", missing},
                              {"expected_missing", ideal.missing_at(to_double(window))}});
  }
  json["last_count"] = covering.last_count;
  json["last"] = json_of(task, covering.last);
  return json.dump() + "\n";
}

std::string to_json(const BiasFindings& findings) {
  const stats::Region& region = findings.region;
  Json json = {{"length", findings.columns.size()}};
  json.update(json_of(region));
  json["expected_count"] = to_double(region.positions()) / 256;
  json["expected_odd"] = to_double(region.positions()) / 2;
  add_verdict(json, findings.fit.verdict, !findings.fit.verdict.has_enough_positions());
  return with_positions(json, findings.columns.size(), [&](std::size_t i) {
    const stats::Column& column = findings.columns[i];
    const stats::ColumnFit& fit = findings.fit.columns[i];
    Json position = {{"position", i}, {"counts", column.counts}, {"odd", column.odd}};
    add_test(position, fit.bytes);
    position["p_corrected"] = fit.bytes_adjusted;
    position["parity_p_value"] = fit.parity.p_value;
    position["parity_p_corrected"] = fit.parity_adjusted;
    return position;
  });
}

std::string to_json(const NeighboursFindings& findings) {
  const stats::NeighboursTask& task = findings.task;
  Json json = {{"length", task.length}, {"distance", task.distance}};
  json.update(json_of(task.region));
  json.erase("window");
  json.erase("places");
  json["pairs"] = task.pairs();
  add_verdict(json, findings.fit.verdict, !findings.fit.verdict.has_enough_positions());
  return with_positions(json, task.length, [&](std::size_t i) {
    const stats::NeighbourFit& fit = findings.fit.columns[i];
    return Json{{"position", i},
                {"correlation", fit.correlation ? Json(*fit.correlation) : Json()},
                {"differing", findings.columns[i].differing},
                {"p_value", fit.p_value()},
                {"p_corrected", fit.p_corrected}};
  });
}

std::string to_csv(const CoverageFindings& findings) {
  const auto& [task, coverage, fit] = findings;
  std::string csv = "measure,at,observed,expected,p_value,hex,string\n";
  csv += fmt::format("total,,{},,,,\ncovered,,{},{},,,\n", task.all_strings().get_str(),
                     coverage.covered, fit.ideal.covered());
  const auto add_chi_square = [&](const char* name, const stats::ChiSquare& test) {
    csv += fmt::format("{},,{},{},{},,\n", name, test.statistic, test.degrees_of_freedom,
                       test.p_value);
  };
  add_chi_square("chi_square", fit.uniformity);
  if (fit.poisson) add_chi_square("poisson_fit", *fit.poisson);
  for (const auto& [times, strings] : coverage.multiplicity) {
    csv += fmt::format("multiplicity,{},{},{},,,\n", times, strings,
                       fit.ideal.strings_printed(times, times));
  }
  for (const auto& [window, covered] : coverage.growth) {
    csv += fmt::format("growth,{},{},{},,,\n", window, covered,
                       fit.ideal.with_window(to_double(window)).covered());
  }
  const auto add_strings = [&](const char* name, const stats::Extreme& strings) {
    for (const std::uint64_t key : strings.keys) {
      csv += fmt::format("{},,{},{},,{}\n", name, strings.times, findings.fit.ideal.lambda(),
                         csv_string(findings.task, key));
    }
  };
  add_strings("rarest", coverage.rarest);
  add_strings("commonest", coverage.commonest);
  add_strings("missing", {0, coverage.missing});
  for (const auto& [key, seed, offset] : coverage.commonest_occurrences)
    csv +=
        fmt::format("commonest_seed,{},{},,,{}\n", offset.get_str(), seed, csv_string(task, key));
  for (const auto& [length, printed] : coverage.shorter) {
    csv += fmt::format("shorter,{},{},{},,,\n", length, stats::covered_by(printed),
                       fit.ideal.with_length(length).covered());
  }
  csv += fmt::format("repeats,,{},{},{},,\n", fit.repeats, fit.ideal.repeats(),
                     fit.repeats_p_value ? fmt::format("{}", *fit.repeats_p_value) : "");
  return csv;
}

std::string to_csv(const CoveringFindings& findings) {
  const auto& [task, covering, fit] = findings;
  const stats::IdealCovering& ideal = fit.ideal;
  std::string csv = "measure,at,observed,expected,hex,string\n";
  csv += fmt::format("window,,{},{},,\n", covering.window, ideal.window());
  for (const auto& [window, missing] : covering.missing)
    csv +=
        fmt::format("missing,{},{},{},,\n", window, missing, ideal.missing_at(to_double(window)));
  for (const auto& [key, seed, offset] : covering.last)
    csv += fmt::format("last_seed,{},{},,{}\n", offset.get_str(), seed, csv_string(task, key));
  return csv;
}

std::string to_csv(const BiasFindings& findings) {
  std::string csv = "position,chi_square,p_value,p_corrected,odd,parity_p_value,parity_p_corrected";
  for (unsigned byte = 0; byte < 256; ++byte) csv += fmt::format(",count_{:02x}", byte);
  for (std::size_t i = 0; i < findings.columns.size(); ++i) {
    const stats::ColumnFit& fit = findings.fit.columns[i];
    csv += fmt::format("\n{},{},{},{},{},{},{},{}", i, fit.bytes.statistic, fit.bytes.p_value,
                       fit.bytes_adjusted, findings.columns[i].odd, fit.parity.p_value,
                       fit.parity_adjusted, fmt::join(findings.columns[i].counts, ","));
  }
  return csv + "\n";
}

std::string to_csv(const NeighboursFindings& findings) {
  std::string csv = "position,pairs,correlation,p_value,p_corrected";
  for (unsigned bit = 0; bit < 32; ++bit) csv += fmt::format(",differing_{}", bit);
  for (std::size_t i = 0; i < findings.columns.size(); ++i) {
    const stats::NeighbourFit& fit = findings.fit.columns[i];
    csv += fmt::format("\n{},{},{},{},{},{}", i, findings.columns[i].pairs,
                       fit.correlation ? fmt::format("{}", *fit.correlation) : "", fit.p_value(),
                       fit.p_corrected, fmt::join(findings.columns[i].differing, ","));
  }
  return csv + "\n";
}

}  // namespace ens::cli
