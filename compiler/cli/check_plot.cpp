#include "compiler/cli/check_plot.h"

#include <algorithm>

#include "compiler/check/accuracy/spectrum.h"
#include "formats/pending_file.h"
#include "runner/plot/figure.h"

namespace pdec {
namespace {

using Spectra = std::vector<check::Spectrum>;

Panel empty_panel(const Spectra& spectra, std::string name) {
  const std::vector<double>& wavenumbers = spectra.front().wavenumbers;
  return {.horizontal = {"wavenumber × spacing", {wavenumbers.front(), wavenumbers.back()}, true},
          .vertical = {std::move(name)}};
}

// Scales the panel to hold `shown` and its curves, but nothing beyond ±`bound`: a factor near zero
// has a diffusivity without limit, which would flatten the rest.
void fit(Panel& panel, Extent shown, double bound) {
  for (const Curve& curve : panel.curves) shown.include(curve.values);
  shown = Extent{std::max(shown.low, -bound), std::min(shown.high, bound)}.drawable();
  panel.vertical.extent = {shown.at_share(-0.04), shown.at_share(1.04)};
}

Panel factor_panel(const Spectra& spectra) {
  const bool is_signed = std::ranges::all_of(spectra, &check::Spectrum::is_signed);
  Panel panel = empty_panel(spectra, is_signed ? "amplification factor" : "|amplification factor|");
  for (std::size_t index = 0; index < spectra.size(); ++index) {
    const check::Spectrum& own = spectra[index];
    const std::string name = spectra.size() == 1 ? "scheme" : own.direction;
    Curve& curve = panel.curves.emplace_back(
        Curve{name, own.wavenumbers, own.factors, colour_of_curve(index)});
    for (double& factor : curve.values) factor = is_signed ? factor : std::abs(factor);
    panel.curves.push_back({"", own.wavenumbers, own.exact_factors, colour_of_curve(index), true});
  }
  if (!spectra.front().exact_factors.empty())
    panel.curves.push_back({.name = "exact", .colour = {90, 90, 90}, .is_dashed = true});
  fit(panel, {0, 1}, 3);
  return panel;
}

// Where the equation has no diffusion, the scheme's own is shown.
Panel diffusivity_panel(const Spectra& spectra) {
  const bool has_diffusion = std::ranges::any_of(
      spectra, [](const check::Spectrum& own) { return own.exact_diffusivities.front() != 0; });
  Panel panel = empty_panel(
      spectra, has_diffusion ? "numerical / true diffusivity" : "numerical diffusivity");
  for (std::size_t index = 0; index < spectra.size(); ++index) {
    const check::Spectrum& own = spectra[index];
    Curve& curve = panel.curves.emplace_back(
        Curve{"", own.wavenumbers, own.diffusivities, colour_of_curve(index)});
    for (std::size_t wave = 0; wave < curve.values.size(); ++wave) {
      if (has_diffusion) {
        curve.values[wave] /= own.exact_diffusivities[wave];
      } else if (std::abs(std::abs(own.factors[wave]) - own.exact_factors[wave]) < 1e-12) {
        curve.values[wave] = 0;  // or the panel would be scaled to show rounding errors
      }
    }
  }
  fit(panel, {0, has_diffusion ? 1.0 : 0.0}, has_diffusion ? 2 : HUGE_VAL);
  return panel;
}

}  // namespace

void write_check_plot(const std::filesystem::path& path, const check::Subject& subject) {
  const Spectra spectra = check::spectra_of(subject);
  if (!subject.solver.ranks().is_first()) return;
  formats::make_folder(path.parent_path());
  std::vector<Panel> panels = {factor_panel(spectra)};
  if (!subject.is_steady()) panels.push_back(diffusivity_panel(spectra));
  write_figure(path, panels);
}

}  // namespace pdec
