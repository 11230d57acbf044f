#include "addon/table_functions.h"

#include <algorithm>
#include <limits>
#include <memory>

#include "addon/arguments.h"
#include "algorithms/background_job.h"
#include "algorithms/background_tally.h"
#include "algorithms/scan_rows.h"
#include "algorithms/spell_numbers.h"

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

// Leaves the first `length` of every `stride` items, with no gaps.
template <typename Item>
void close_gaps(std::vector<Item>& items, size_t runs, size_t length, size_t stride) {
  for (size_t run = 1; run < runs && length < stride; ++run) {
    const Item* first = items.data() + run * stride;
    std::copy(first, first + length, items.data() + run * length);
  }
  items.resize(runs * length);
  if (length + length / 8 < stride) {
    items.shrink_to_fit();
  }
}

// An array that owns the items, which are not copied.
template <typename Item>
Napi::Value hand_over(Napi::Env env, std::vector<Item> items) {
  auto owned = std::make_shared<std::vector<Item>>(std::move(items));
  const auto release = [owned](Napi::Env, void*) {};
  const size_t bytes = owned->size() * sizeof(Item);
  const auto buffer = Napi::ArrayBuffer::New(env, owned->data(), bytes, release);
  return Napi::TypedArrayOf<Item>::New(env, owned->size(), buffer, 0);
}

// As scan_text, on another thread.
class ScanObject : public Napi::ObjectWrap<ScanObject> {
 public:
  explicit ScanObject(const Napi::CallbackInfo& info)
      : ObjectWrap(info), text_(info[0].As<Napi::String>().Utf16Value()) {
    const auto separator = static_cast<char16_t>(read_count(info[1], 0xFFFF));
    const int32_t width = read_count(info[2], std::numeric_limits<int32_t>::max());
    scanning_.start([this, separator, width] {
      rows_ = scan_rows(text_, separator, width);
      if (rows_) {
        close_gaps(rows_->numbers, width, rows_->row_count, rows_->column_stride);
        close_gaps(rows_->codes, width, rows_->row_count, rows_->column_stride);
      }
    });
  }

  static Napi::Function define(Napi::Env env) {
    return DefineClass(env, "Scan", {InstanceMethod("finish", &ScanObject::finish)});
  }

 private:
  Napi::Value finish(const Napi::CallbackInfo& info) {
    const Napi::Env env = info.Env();
    scanning_.wait();
    std::u16string().swap(text_);
    std::optional<ScannedRows> rows = std::exchange(rows_, std::nullopt);
    if (!rows) {
      return env.Undefined();
    }
    Napi::Object result = Napi::Object::New(env);
    result.Set("numbers", hand_over(env, std::move(rows->numbers)));
    result.Set("codes", hand_over(env, std::move(rows->codes)));
    result.Set("words", copy_runs(env, rows->words, 1, rows->words.size(), 0));
    result.Set("lines", copy_runs(env, rows->lines, 1, rows->lines.size(), 0));
    return result;
  }

  std::u16string text_;
  std::optional<ScannedRows> rows_;
  // Last, so that its destructor waits while the others still exist.
  BackgroundJob scanning_;
};

class TallyObject : public Napi::ObjectWrap<TallyObject> {
 public:
  using ObjectWrap::ObjectWrap;

  static Napi::Function define(Napi::Env env) {
    return DefineClass(
        env, "Tally",
        {InstanceMethod("add", &TallyObject::add), InstanceMethod("read", &TallyObject::read)});
  }

 private:
  void add(const Napi::CallbackInfo& info) {
    const std::span<double> values = read_doubles(info[0]);
    const double times = info[1].As<Napi::Number>().DoubleValue();
    const int32_t most_exact = read_count(info[2], std::numeric_limits<int32_t>::max());
    const double largest_group = info[3].As<Napi::Number>().DoubleValue();
    tally_.add({values.begin(), values.end()}, times, most_exact, largest_group);
  }

  Napi::Value read(const Napi::CallbackInfo& info) {
    const BackgroundTally::Result& merged = tally_.result();
    auto pairs = Napi::Float64Array::New(info.Env(), 2 * merged.tally.size());
    double* next = pairs.Data();
    for (const TallyEntry& entry : merged.tally) {
      *next++ = entry.value;
      *next++ = entry.count;
    }
    Napi::Object result = Napi::Object::New(info.Env());
    result.Set("pairs", pairs);
    result.Set("isExact", merged.is_exact);
    return result;
  }

  BackgroundTally tally_;
};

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
  exports.Set("Scan", ScanObject::define(env));
  exports.Set("spellNumbers", Napi::Function::New(env, spell_column));
  exports.Set("Tally", TallyObject::define(env));
}

}  // namespace lathe::addon
