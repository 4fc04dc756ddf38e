#include "physics/kinetic/mesh.hpp"

#include <algorithm>
#include <cmath>

namespace knudsen::kinetic {
namespace {

/// The distances in ln r of the element edges next to one wall, from the wall itself on.
std::vector<double> graded_offsets(double free_path, double span, const Resolution& resolution) {
  const double reach = std::min(resolution.widest_element, span / 2.5);
  std::vector<double> offsets{0, resolution.wall_element * std::min(free_path, reach)};
  while (offsets.back() * resolution.growth < reach) offsets.push_back(offsets.back() * resolution.growth);
  return offsets;
}

std::vector<double> element_edges(double outer_radius, double free_path, const Resolution& resolution) {
  const double span = std::log(outer_radius);
  std::vector<double> edges = graded_offsets(free_path, span, resolution);
  const std::vector<double> outer = graded_offsets(free_path / outer_radius, span, resolution);
  const double start = edges.back();
  const double middle = span - outer.back() - start;
  const int count = static_cast<int>(std::ceil(middle / std::min(resolution.widest_element, span / 2)));
  for (int i = 1; i < count; ++i) edges.push_back(start + middle * i / count);
  for (std::size_t i = outer.size(); i-- > 0;) edges.push_back(span - outer[i]);
  for (double& edge : edges) edge = std::exp(edge);
  return edges;
}

/// Lagrange polynomials in ln r.
struct Shapes {
  std::vector<double> value;
  std::vector<double> slope;  // by r

  explicit Shapes(std::size_t degree) : value(degree + 1), slope(degree + 1) {}

  void evaluate(double inner, double outer, double r) {
    const double step = std::log(outer / inner) / static_cast<double>(value.size() - 1);
    const double position = std::log(r / inner) / step;
    for (std::size_t i = 0; i < value.size(); ++i) {
      value[i] = 1;
      slope[i] = 0;
      for (std::size_t j = 0; j < value.size(); ++j) {
        if (j == i) continue;
        const double per_step = 1 / (static_cast<double>(i) - static_cast<double>(j));
        const double factor = (position - static_cast<double>(j)) * per_step;
        slope[i] = slope[i] * factor + value[i] * per_step;
        value[i] *= factor;
      }
      slope[i] /= r * step;
    }
  }
};

class ChordTracer {
 public:
  ChordTracer(Mesh& mesh, const Symmetry& symmetry, const std::vector<double>& edges)
      : mesh_(mesh),
        symmetry_(symmetry),
        edges_(edges),
        along_(uniform_rule(2 * mesh.degree + 1)),
        source_(mesh.degree),
        own_(mesh.degree) {
    for (const SpeedGroup& group : mesh.speeds) {
      for (std::size_t k = 0; k < moment_count; ++k) {
        for (std::size_t l = 0; l < moment_count; ++l) {
          if ((k == heat_flow) == (l == heat_flow))
            speed_means_[k][l] += group.weight * group.factors[k] * group.factors[l];
        }
      }
    }
  }

  /// Also adds the chord's share to the mesh's overlap.
  Chord trace(const Ray& ray, std::size_t first_element) {
    const double distance = ray.distance;
    const std::size_t first_node = first_element * mesh_.degree;
    const std::size_t nodes = mesh_.radii.size() - first_node;
    Chord chord{.weight = ray.weight,
                .first_node = first_node,
                .mass = {nodes, mesh_.degree + 1},
                .stiffness = {nodes, mesh_.degree + 1},
                .load = {nodes, (2 * mesh_.degree + 1) * moment_count}};
    const auto path_to = [&](double r) { return std::sqrt((r - distance) * (r + distance)); };
    for (std::size_t element = first_element; element + 1 < edges_.size(); ++element) {
      const double inner = std::max(edges_[element], distance);
      const double outer = edges_[element + 1];
      const double start = path_to(inner);
      const double length = path_to(outer) - start;
      for (const auto& [at, share] : along_) {
        const double s = start + at * length;  // times the slant
        const double r = std::sqrt(s * s + distance * distance);
        source_.evaluate(edges_[element], outer, r);
        own_.evaluate(inner, outer, r);
        add_point(chord, element * mesh_.degree, ray.slant * s / r, share * length / ray.slant);
      }
    }
    return chord;
  }

 private:
  void add_point(Chord& chord, std::size_t node, double mu, double ds) {
    const auto angular = symmetry_.angular_factors(mu);
    for (std::size_t i = 0; i <= mesh_.degree; ++i) {
      const std::size_t row = node - chord.first_node + i;
      double* load = chord.load[row] + (unknown_at(node, 0) - chord.first_load(row));
      const double v = own_.value[i] * ds;
      const double dv = own_.slope[i] * mu * ds;
      for (std::size_t j = i; j <= mesh_.degree; ++j) {
        chord.mass[row][j - i] += v * own_.value[j];
        chord.stiffness[row][j - i] += dv * own_.slope[j] * mu;
      }
      for (std::size_t j = 0; j <= mesh_.degree; ++j) {
        const double product = chord.weight * ds * source_.value[i] * source_.value[j];
        for (std::size_t k = 0; k < moment_count; ++k) {
          load[j * moment_count + k] += (k == heat_flow ? dv : v) * angular[k] * source_.value[j];
          double* overlap = mesh_.overlap[unknown_at(node + i, k)] + unknown_at(node + j, 0);
          for (std::size_t l = 0; l < moment_count; ++l) {
            overlap[l] += product * angular[k] * angular[l] * speed_means_[k][l];
          }
        }
      }
    }
  }

  Mesh& mesh_;
  const Symmetry& symmetry_;
  const std::vector<double>& edges_;
  GaussRule along_;
  std::array<std::array<double, moment_count>, moment_count> speed_means_{};
  Shapes source_;  // on the whole element
  Shapes own_;     // on the part of it that the chord reaches
};

std::vector<double> node_radii(const std::vector<double>& edges, std::size_t degree) {
  std::vector<double> radii;
  for (std::size_t element = 0; element + 1 < edges.size(); ++element) {
    for (std::size_t i = 0; i < degree; ++i) {
      const double share = static_cast<double>(i) / static_cast<double>(degree);
      radii.push_back(edges[element] * std::pow(edges[element + 1] / edges[element], share));
    }
  }
  radii.push_back(edges.back());
  return radii;
}

}  // namespace

Mesh make_mesh(const Symmetry& symmetry, double outer_radius, double free_path,
               const Resolution& resolution) {
  const std::vector<double> edges = element_edges(outer_radius, free_path, resolution);
  Mesh mesh{.degree = resolution.degree,
            .radii = node_radii(edges, resolution.degree),
            .speeds = symmetry.speeds(resolution.speeds)};
  mesh.overlap = {mesh.unknowns(), mesh.unknowns()};
  ChordTracer tracer(mesh, symmetry, edges);

  // The edge of the heater's shadow, where the distribution jumps, divides the two families.
  for (const Ray& ray : symmetry.heater_rays(resolution.heater_chords)) {
    mesh.heater_chords.push_back(tracer.trace(ray, 0));
  }
  for (std::size_t element = 0; element + 1 < edges.size(); ++element) {
    for (const Ray& ray :
         symmetry.passing_rays(resolution.passing_chords, edges[element], edges[element + 1])) {
      mesh.passing_chords.push_back(tracer.trace(ray, element));
    }
  }
  return mesh;
}

}  // namespace knudsen::kinetic
