#include "formats/npy.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstring>
#include <map>

#include "formats/checksum.h"

namespace pdec::formats {
namespace {

constexpr std::string_view magic = "\x93NUMPY";

using Decoder = double (*)(const char* bytes);

template <typename Number>
double decoded(const char* bytes) {
  Number value;
  std::memcpy(&value, bytes, sizeof value);
  return static_cast<double>(value);
}

double decoded_half(const char* bytes) {
  const auto bits = static_cast<unsigned>(decoded<std::uint16_t>(bytes));
  const int exponent = static_cast<int>(bits >> 10 & 0x1F);
  const unsigned fraction = bits & 0x3FF;
  if (exponent == 0x1F) return NAN;
  const double size =
      exponent == 0 ? std::ldexp(fraction, -24) : std::ldexp(fraction + 0x400, exponent - 25);
  return bits >> 15 != 0 ? -size : size;
}

struct Header {
  Decoder decode = nullptr;
  std::int64_t item_size = 0;
  bool is_swapped = false;
  bool is_first_axis_fastest = false;
  Shape shape;
  std::int64_t size = 0;
};

class HeaderReader {
 public:
  explicit HeaderReader(const InputFile& file) : file_(file) {}

  Header read() && {
    const auto version = static_cast<unsigned char>(file_.text(magic.size(), 1).front());
    if (version < 1 || version > 3)
      throw read_failure(file_.path(),
                         fmt::format("its .npy version is {}, and not 1 to 3", version));
    const std::string length = file_.text(magic.size() + 2, version == 1 ? 2 : 4);
    const auto bytes = static_cast<std::int64_t>(from_little_endian(length));
    text_ = file_.text(std::ssize(magic) + 2 + std::ssize(length), bytes);
    header_.size = std::ssize(magic) + 2 + std::ssize(length) + bytes;
    read_type();
    const std::string_view order = after("fortran_order");
    if (!order.starts_with("True") && !order.starts_with("False")) throw damaged();
    header_.is_first_axis_fastest = order.starts_with("True");
    read_shape();
    return std::move(header_);
  }

 private:
  FileError damaged() const { return read_failure(file_.path(), "its .npy header is damaged"); }

  std::string_view after(std::string_view key) const {
    const std::size_t at = text_.find(key);
    const std::size_t value =
        at == std::string::npos ? at : text_.find_first_not_of("'\": ", at + key.size());
    if (value == std::string::npos) throw damaged();
    return std::string_view(text_).substr(value);
  }

  void read_type() {
    const std::map<std::string_view, Decoder> decoders = {
        {"b1", decoded<std::uint8_t>},
        {"i1", decoded<std::int8_t>},
        {"i2", decoded<std::int16_t>},
        {"i4", decoded<std::int32_t>},
        {"i8", decoded<std::int64_t>},
        {"u1", decoded<std::uint8_t>},
        {"u2", decoded<std::uint16_t>},
        {"u4", decoded<std::uint32_t>},
        {"u8", decoded<std::uint64_t>},
        {"f2", decoded_half},
        {"f4", decoded<float>},
        {"f8", decoded<double>},
        {sizeof(long double) == 16 ? "f16" : "f12", decoded<long double>}};
    std::string_view type = after("descr");
    type = type.substr(0, std::min<std::size_t>(type.find_first_of("'\""), 12));
    const std::string_view code =
        type.substr(std::min(type.find_first_not_of("<>|="), type.size()));
    const auto found = decoders.find(code);
    if (found == decoders.end()) {
      throw read_failure(file_.path(),
                         type.starts_with('[')
                             ? "it holds records, and not real numbers"
                             : fmt::format("its type is '{}', and not one of real numbers", type),
                         "save it as numpy.save(name, values.astype(float))");
    }
    header_.decode = found->second;
    header_.item_size = std::stoi(std::string(code.substr(1)));
    header_.is_swapped = type.starts_with(std::endian::native == std::endian::little ? '>' : '<');
  }

  void read_shape() {
    constexpr std::size_t most_axes = 32;
    std::string_view rest = after("shape");
    if (!rest.starts_with('(')) throw damaged();
    while (true) {
      rest.remove_prefix(std::min(rest.find_first_not_of("(, L"), rest.size()));
      if (rest.starts_with(')')) return;
      std::int64_t extent = 0;
      const auto [end, error] = std::from_chars(rest.data(), rest.data() + rest.size(), extent);
      if (error != std::errc() || extent < 0 || header_.shape.size() == most_axes) throw damaged();
      header_.shape.push_back(extent);
      rest.remove_prefix(end - rest.data());
    }
  }

  const InputFile& file_;
  std::string text_;
  Header header_;
};

void check_size(const Header& header, const InputFile& file) {
  if (std::ranges::count(header.shape, 0) > 0)
    throw read_failure(file.path(), "it holds no numbers");
  auto claimed = static_cast<double>(header.item_size);
  for (const std::int64_t extent : header.shape) claimed *= static_cast<double>(extent);
  const std::int64_t held = file.size() - header.size;
  if (claimed == static_cast<double>(held)) return;
  throw read_failure(file.path(),
                     fmt::format("its header claims {} values in {:g} bytes, but it holds {} bytes",
                                 shape_text(header.shape), claimed, held));
}

// Of the value that the file has in this place.
std::int64_t position_of(std::int64_t place, const Header& header) {
  if (!header.is_first_axis_fastest) return place;
  std::int64_t position = 0;
  for (const std::int64_t extent : header.shape) {
    position = position * extent + place % extent;
    place /= extent;
  }
  return position;
}

bool is_as_in_memory(const Header& header) {
  return header.decode == decoded<double> && !header.is_swapped && !header.is_first_axis_fastest &&
         header.size % header.item_size == 0;
}

std::vector<double> decoded_values(const Header& header, const InputFile& file) {
  constexpr std::int64_t items_at_once = 1 << 15;
  const std::int64_t count = count_of(header.shape);
  std::vector<double> values(count);
  for (std::int64_t first = 0; first < count; first += items_at_once) {
    const std::int64_t items = std::min(items_at_once, count - first);
    std::string bytes = file.text(header.size + first * header.item_size, items * header.item_size);
    for (std::int64_t index = 0; index < items; ++index) {
      char* item = &bytes[index * header.item_size];
      if (header.is_swapped) std::reverse(item, item + header.item_size);
      values[position_of(first + index, header)] = header.decode(item);
    }
  }
  return values;
}

void check_finite(const Gridded& array, const InputFile& file) {
  const double* bad = nullptr;
  array.for_each_piece([&](std::span<const double> piece) {
    const auto found =
        std::ranges::find_if(piece, [](double value) { return !std::isfinite(value); });
    if (bad == nullptr && found != piece.end()) bad = &*found;
  });
  if (bad == nullptr) return;
  Shape index = array.shape;
  std::int64_t position = bad - array.numbers().data();
  for (std::size_t axis = index.size(); axis-- > 0; position /= array.shape[axis])
    index[axis] = position % array.shape[axis];
  throw read_failure(file.path(),
                     fmt::format("the value at [{}] is not finite", fmt::join(index, ", ")));
}

}  // namespace

bool is_npy(const InputFile& file) {
  return file.size() >= std::ssize(magic) && file.text(0, magic.size()) == magic;
}

Gridded read_npy(const InputFile& file, Holding holding) {
  const Header header = HeaderReader(file).read();
  check_size(header, file);
  Gridded array{header.shape};
  if (holding == Holding::Mapped && is_as_in_memory(header)) {
    const std::shared_ptr<const char> bytes = file.mapped();
    array.mapped = {bytes, reinterpret_cast<const double*>(bytes.get() + header.size)};
  } else {
    array.values = decoded_values(header, file);
  }
  check_finite(array, file);
  return array;
}

std::string npy_header(const Shape& shape) {
  constexpr std::size_t alignment = 64;
  constexpr std::size_t before = magic.size() + 4;
  std::string text = fmt::format("{{'descr': '{}f8', 'fortran_order': False, 'shape': ({}{}), }}",
                                 std::endian::native == std::endian::little ? '<' : '>',
                                 fmt::join(shape, ", "), shape.size() == 1 ? "," : "");
  text.resize((before + text.size() + alignment) / alignment * alignment - before, ' ');
  text.back() = '\n';
  return std::string(magic) + little_endian(1, 2) + little_endian(text.size(), 2) + text;
}

}  // namespace pdec::formats
