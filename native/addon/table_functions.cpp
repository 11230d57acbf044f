#include "addon/table_functions.h"

#include <algorithm>
#include <limits>

#include "addon/arguments.h"
#include "algorithms/scan_rows.h"
#include "algorithms/spell_numbers.h"
#include "algorithms/tally.h"

namespace lathe::addon {
namespace {

std::span<double> read_doubles(const Napi::Value& value) {
  if (!value.IsTypedArray() ||
      value.As<Napi::TypedArray>().TypedArrayType() != napi_float64_array) {
    refuse("a Float64Array", "another value");
  }
  auto array = value.As<Napi::Float64Array>();
  return {array.Data(), array.ElementLength()};
}

int32_t read_count(const Napi::Value& value, int64_t most) {
  const int64_t count = read_integer(value);
  if (count < 0 || count > most) {
    refuse("a number from 0 to " + std::to_string(most), std::to_string(count));
  }
  return static_cast<int32_t>(count);
}

// The first `length` of every `stride` items, `runs` times.
template <typename Item>
Napi::Value copy_runs(Napi::Env env, const std::vector<Item>& items, size_t runs, size_t length,
                      size_t stride) {
  auto array = Napi::TypedArrayOf<Item>::New(env, runs * length);
  for (size_t run = 0; run < runs; ++run) {
    std::copy_n(items.data() + run * stride, length, array.Data() + run * length);
  }
  return array;
}

Napi::Value scan_text(const Napi::CallbackInfo& info) {
  const Napi::Env env = info.Env();
  const std::u16string text = info[0].As<Napi::String>().Utf16Value();
  const auto separator = static_cast<char16_t>(read_count(info[1], 0xFFFF));
  const int32_t width = read_count(info[2], std::numeric_limits<int32_t>::max());
  const std::optional<ScannedRows> rows = scan_rows(text, separator, width);
  if (!rows) {
    return env.Undefined();
  }
  Napi::Object result = Napi::Object::New(env);
  result.Set("numbers", copy_runs(env, rows->numbers, width, rows->row_count, rows->column_stride));
  result.Set("codes", copy_runs(env, rows->codes, width, rows->row_count, rows->column_stride));
  result.Set("words", copy_runs(env, rows->words, 1, rows->words.size(), 0));
  result.Set("lines", copy_runs(env, rows->lines, 1, rows->lines.size(), 0));
  return result;
}

Napi::Value update_tally(const Napi::CallbackInfo& info) {
  const std::span<double> room = read_doubles(info[0]);
  const std::span<TallyEntry> entries(reinterpret_cast<TallyEntry*>(room.data()), room.size() / 2);
  const int32_t size = read_count(info[1], static_cast<int64_t>(entries.size()));
  const std::span<double> values = read_doubles(info[2]);
  if (size + values.size() > entries.size()) {
    refuse("room in the tally for every value", "less");
  }
  const double times = info[3].As<Napi::Number>().DoubleValue();
  const int32_t most_exact = read_count(info[4], std::numeric_limits<int32_t>::max());
  const double largest_group = info[5].As<Napi::Number>().DoubleValue();
  Tally tally = add_to_tally(entries.first(size), values, times);
  const bool is_exact = tally.size() <= static_cast<size_t>(most_exact);
  if (!is_exact) {
    compress_tally(tally, largest_group);
  }
  std::copy(tally.begin(), tally.end(), entries.begin());
  Napi::Object result = Napi::Object::New(info.Env());
  result.Set("size", tally.size());
  result.Set("isExact", is_exact);
  return result;
}

Napi::Value spell_column(const Napi::CallbackInfo& info) {
  std::optional<std::string> text;
  if (info[0].IsTypedArray() &&
      info[0].As<Napi::TypedArray>().TypedArrayType() == napi_float32_array) {
    const auto array = info[0].As<Napi::Float32Array>();
    text = spell_numbers(std::span<const float>(array.Data(), array.ElementLength()));
  } else {
    text = spell_numbers(read_doubles(info[0]));
  }
  return text ? Napi::String::New(info.Env(), *text) : info.Env().Undefined();
}

}  // namespace

void export_table_functions(Napi::Env env, Napi::Object exports) {
  exports.Set("scanRows", Napi::Function::New(env, scan_text));
  exports.Set("spellNumbers", Napi::Function::New(env, spell_column));
  exports.Set("addToTally", Napi::Function::New(env, update_tally));
}

}  // namespace lathe::addon
