#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace cardioid {

std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);
/// The trimmed pieces between separators. Empty pieces are kept.
std::vector<std::string_view> split(std::string_view text, char separator);
/// The pieces between runs of blanks.
std::vector<std::string_view> words_of(std::string_view text);
/// How many line ends the text holds.
std::int64_t count_lines(std::string_view text);
std::string join(const std::vector<std::string_view>& words, std::string_view separator = ", ");

/// A user's text in quotes for a message: cut short, and with nothing in it that a terminal would act on.
std::string quote(std::string_view text);
/// The same without the quotes.
std::string printable(std::string_view text);
/// In quotes, but whole.
std::string quote_path(std::string_view path);

/// "unknown `what` 'word'", then the nearest choice if one is close, or else all of them if they are few.
std::string unknown_word(std::string_view what, std::string_view word, const std::vector<std::string_view>& choices);

bool is_utf8(std::string_view text);

/// The `name` of every row of a table.
template <class Table>
std::vector<std::string_view> names_of(const Table& table) {
  std::vector<std::string_view> names;
  names.reserve(table.size());
  for (const auto& row : table) names.emplace_back(row.name);
  return names;
}

}  // namespace cardioid
