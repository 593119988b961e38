#include <worstcase/formats/matrix_file.hpp>

#include <worstcase/formats/table.hpp>
#include <worstcase/formats/text.hpp>

#include "matrices/readers.hpp"

namespace worstcase {

Arrays parse_matrix_file(std::string_view bytes, std::string_view source) {
  const std::string text = decode_text(bytes, source);
  const std::string_view first = Lines(text, source).next().value_or("");
  if (is_market_banner(first)) return {{"", read_matrix_market(text, source)}};
  if (first.starts_with('[') || first.starts_with('{')) return read_json(text, source);
  return {{"", Table(text, source).matrix()}};
}

}  // namespace worstcase
