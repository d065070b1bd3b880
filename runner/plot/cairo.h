// Cairo's functions. It is loaded when the first picture needs it: that takes longer than many a
// run, and a built executable that draws nothing should not depend on it.
#pragma once

#include <cairo-svg.h>
#include <cairo.h>

namespace pdec {

class CairoFunction {
 public:
  explicit CairoFunction(const char* name);

  template <typename Function>
  operator Function*() const {
    return reinterpret_cast<Function*>(address_);
  }

 private:
  void* address_;
};

// NOLINTNEXTLINE(bugprone-macro-parentheses): it declares a member of that name
#define PDEC_FROM_CAIRO(name) decltype(&cairo_##name) name = CairoFunction("cairo_" #name)

struct Cairo {
  PDEC_FROM_CAIRO(clip);
  PDEC_FROM_CAIRO(create);
  PDEC_FROM_CAIRO(destroy);
  PDEC_FROM_CAIRO(image_surface_create);
  PDEC_FROM_CAIRO(image_surface_get_data);
  PDEC_FROM_CAIRO(line_to);
  PDEC_FROM_CAIRO(move_to);
  PDEC_FROM_CAIRO(new_path);
  PDEC_FROM_CAIRO(paint);
  PDEC_FROM_CAIRO(rectangle);
  PDEC_FROM_CAIRO(restore);
  PDEC_FROM_CAIRO(rotate);
  PDEC_FROM_CAIRO(save);
  PDEC_FROM_CAIRO(scale);
  PDEC_FROM_CAIRO(select_font_face);
  PDEC_FROM_CAIRO(set_dash);
  PDEC_FROM_CAIRO(set_font_size);
  PDEC_FROM_CAIRO(set_line_cap);
  PDEC_FROM_CAIRO(set_line_join);
  PDEC_FROM_CAIRO(set_line_width);
  PDEC_FROM_CAIRO(set_source_rgba);
  PDEC_FROM_CAIRO(set_source_surface);
  PDEC_FROM_CAIRO(show_text);
  PDEC_FROM_CAIRO(status);
  PDEC_FROM_CAIRO(status_to_string);
  PDEC_FROM_CAIRO(stroke);
  PDEC_FROM_CAIRO(surface_destroy);
  PDEC_FROM_CAIRO(surface_finish);
  PDEC_FROM_CAIRO(surface_mark_dirty);
  PDEC_FROM_CAIRO(surface_set_device_scale);
  PDEC_FROM_CAIRO(surface_status);
  PDEC_FROM_CAIRO(surface_write_to_png_stream);
  PDEC_FROM_CAIRO(svg_surface_create_for_stream);
  PDEC_FROM_CAIRO(text_extents);
  PDEC_FROM_CAIRO(translate);
};

#undef PDEC_FROM_CAIRO

// It throws a FileError if the library is not installed.
const Cairo& cairo();

}  // namespace pdec
