#include "suite/corpus.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include <worstcase/error.hpp>
#include <worstcase/formats/files.hpp>
#include <worstcase/formats/text.hpp>

namespace worstcase {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t most_nights = 365;

std::vector<fs::path> json_files(const fs::path& folder) {
  std::vector<fs::path> files;
  std::error_code error;
  for (fs::directory_iterator next(folder, error), end; next != end; next.increment(error)) {
    const fs::path& file = next->path();
    if (file.extension() == ".json" && !file.filename().string().starts_with('.')) {
      files.push_back(file);
    }
  }
  if (error && error != std::errc::no_such_file_or_directory) {
    throw JobError(fmt::format("cannot read {}: {}", folder.string(), error.message()));
  }
  std::sort(files.begin(), files.end());
  return files;
}

/// Returns false if the file is damaged. One that another run has just pruned is not.
template <class Take>
bool read_into(Corpus& corpus, const fs::path& file, Take take) {
  std::error_code ignored;
  try {
    if (fs::is_other(file, ignored)) refuse_at(file.string(), 0, "it is no regular file");
    take(read_file(file));
  } catch (const InputError& error) {
    if (!fs::exists(fs::symlink_status(file, ignored))) return true;
    corpus.damage.emplace_back(error.what());
    return false;
  }
  return true;
}

/// A change may come from a journal on the disk, and must stay within its folder even so.
fs::path path_within(const fs::path& folder, const fs::path& file) {
  const bool within = file.parent_path().empty() || file.parent_path() == "nights";
  if (within && file.extension() == ".json") return folder / file;
  throw JobError(fmt::format("{} is no file of a corpus", excerpt(file.string())));
}

/// Removes what write_file left behind when its process was killed.
void sweep_drafts(const fs::path& folder) {
  const auto long_ago = fs::file_time_type::clock::now() - std::chrono::minutes(10);
  std::error_code error;
  for (fs::directory_iterator next(folder, error), end; next != end; next.increment(error)) {
    const bool draft = next->path().filename().string().starts_with(".draft-");
    if (draft && next->last_write_time(error) < long_ago) fs::remove(next->path(), error);
  }
}

/// The mean relative difference of the entries (Canberra's distance), from 0 to 1. Unlike a norm,
/// it tells inputs apart by their small entries too.
double distance(std::span<const double> a, std::span<const double> b) {
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    const double size = std::max(std::abs(a[i]), std::abs(b[i]));
    if (size == 0) continue;
    sum += std::abs(a[i] / size - b[i] / size) / (std::abs(a[i]) / size + std::abs(b[i]) / size);
  }
  return sum / static_cast<double>(a.size());
}

}  // namespace

std::vector<const StoredNight*> Corpus::heads() const {
  std::set<std::string> superseded;
  for (const StoredNight& stored : nights) {
    superseded.insert(stored.night.after.begin(), stored.night.after.end());
  }
  std::vector<const StoredNight*> found;
  for (const StoredNight& stored : nights) {
    if (!superseded.contains(stored.id)) found.push_back(&stored);
  }
  return found;
}

std::string file_stem(const std::string& name) {
  std::string stem = name;
  for (char& c : stem) {
    const bool mark = &c != stem.data() && std::string_view("._=+-").find(c) != std::string::npos;
    if (std::isalnum(static_cast<unsigned char>(c)) == 0 && !mark) c = '_';
  }
  const std::string lower = lower_case(name);
  const bool reserved = lower == "summary" || lower == "index" || lower.starts_with("shard-");
  return stem == name && !reserved ? stem : fmt::format("_{}-{:.8}", stem, digest(name));
}

std::string file_of(const Entry& entry) {
  return fmt::format("{}{}{}.json", entry.finding, entry.finding.empty() ? "" : "-",
                     digest_of(entry.inputs));
}

Corpus read_corpus(const fs::path& folder) {
  Corpus corpus{folder};
  // A run writes its record after its inputs, so in this order no record is seen without them.
  for (const fs::path& file : json_files(folder / "nights")) {
    const bool whole = read_into(corpus, file, [&](const std::string& bytes) {
      corpus.nights.push_back({file.stem().string(), parse_night(bytes, file.string())});
    });
    corpus.damaged_night = corpus.damaged_night || !whole;
  }
  std::stable_sort(corpus.nights.begin(), corpus.nights.end(), [](const auto& a, const auto& b) {
    return std::tie(a.night.number, a.night.run.time) < std::tie(b.night.number, b.night.run.time);
  });
  for (const fs::path& file : json_files(folder)) {
    const std::string name = file.filename().string();
    const bool whole = read_into(corpus, file, [&](const std::string& bytes) {
      corpus.entries.push_back({name, parse_entry(bytes, file.string())});
    });
    corpus.damaged_finding = corpus.damaged_finding || (!whole && name.find('-') != name.npos);
  }
  return corpus;
}

void add_night(const Corpus& corpus, Night night, CorpusChange& change) {
  night.number = corpus.nights.empty() ? 1 : corpus.nights.back().night.number + 1;
  for (const StoredNight* head : corpus.heads()) night.after.push_back(head->id);
  std::string json = to_json(night);
  std::string file = fmt::format("nights/{:05}-{}.json", night.number, digest(json));
  change.added.emplace_back(std::move(file), std::move(json));
  for (std::size_t i = 0; i + most_nights <= corpus.nights.size(); ++i) {
    change.removed.push_back(fmt::format("nights/{}.json", corpus.nights[i].id));
  }
}

void commit(const fs::path& folder, const CorpusChange& change) {
  if (change.added.empty()) return;
  std::error_code ignored;
  for (const auto& [name, json] : change.added) {
    // A file of that name has that content, or else is damaged and stays for its owner to see.
    const fs::path file = path_within(folder, name);
    if (!fs::exists(file, ignored)) write_file(file, json);
  }
  for (const std::string& name : change.removed) fs::remove(path_within(folder, name), ignored);
  sweep_drafts(folder);
  sweep_drafts(folder / "nights");
}

std::vector<std::size_t> diverse(std::span<const std::span<const double>> points,
                                 std::size_t count) {
  constexpr double near_copy = 0.01;
  const bool all = points.size() <= count;
  std::vector<std::size_t> chosen;
  std::vector<double> apart(points.size(), HUGE_VAL);  // From the nearest that has been chosen.
  while (chosen.size() < std::min(count, points.size())) {
    if (all) {
      chosen.push_back(chosen.size());
      continue;
    }
    auto next = std::find_if(apart.begin(), apart.end(), [](double d) { return d > near_copy; });
    if (2 * chosen.size() >= count || next == apart.end()) {
      next = std::max_element(apart.begin(), apart.end());
    }
    chosen.push_back(next - apart.begin());
    *next = -1;
    for (std::size_t i = 0; i < points.size(); ++i) {
      if (apart[i] > 0) apart[i] = std::min(apart[i], distance(points[i], points[chosen.back()]));
    }
  }
  return chosen;
}

}  // namespace worstcase
